"""The weights of a size table as numbers. The rest of the file settles a weight such as 1,104."""

import math

from . import vocabulary
from .cells import Cell, Grid
from .numerals import Numeral, decimal_marks, numeral
from .vocabulary import folded

# Leaves room to multiply by a size and to add up without overflow.
MAX_WEIGHT = 1e200


def read_weights(
    cells: list[Cell], totals: list[Cell], header: str, grid: Grid
) -> tuple[list[float], list[float]]:
    """The values of the weights `cells` and of their `totals`, which all hold numbers."""
    weights = {cell: found for cell in cells if (found := numeral(cell))}
    sums = [found for cell in totals if (found := numeral(cell))]
    _check(weights)
    mark = _decimal_mark(weights, totals, header, grid)
    # The total of percentages is often written without its sign.
    percent = any(weight.percent for weight in weights.values())
    return (
        [weights[cell].value(mark) for cell in cells],
        [total.value(mark) for total in sums if total.percent == percent],
    )


def _check(weights: dict[Cell, Numeral]) -> None:
    percentage = next((cell for cell, weight in weights.items() if weight.percent), None)
    for cell, weight in weights.items():
        if weight.value() < 0:
            raise ValueError(f"the weight in {cell} is negative. Write a count or a share.")
        if weight.value() > MAX_WEIGHT:
            raise ValueError(f"the weight in {cell} is too large. Write a count or a share.")
        if percentage and weight.value() and not weight.percent:
            raise ValueError(
                f"{percentage} is a percentage and {cell} is not. Write all the weights alike."
            )


def _decimal_mark(weights: dict[Cell, Numeral], totals: list[Cell], header: str, grid: Grid) -> str:
    """The decimal mark, from the strongest evidence that there is."""
    doubtful = [cell for cell, weight in weights.items() if weight.ambiguous]
    marks = decimal_marks([*weights, *totals])
    if not doubtful:
        return marks.pop() if len(marks) == 1 else _mark_of_sum(weights, totals) or "."
    written = {mark for mark in ".," for cell in doubtful if mark in cell.text}
    if len(marks) == 1:
        return marks.pop()
    if not marks and len(written) == 1:
        mark = _mark_of_sum(weights, totals) or _mark_of_file(weights, written.pop(), header, grid)
        if mark:
            return mark
    small, large = sorted(weights[doubtful[0]].values.values())
    raise ValueError(
        f"{doubtful[0]} may be {large:.0f} or {small:g}, and the rest of the file does not tell "
        "which. Write the weights without thousands separators, or with a fourth decimal."
    )


def _mark_of_sum(weights: dict[Cell, Numeral], totals: list[Cell]) -> str | None:
    """The only mark under which the weights add up to their total, or failing one to 100."""
    stated = [found for cell in totals if (found := numeral(cell))]
    fitting = [
        mark
        for mark in ".,"
        if any(
            math.isclose(sum(w.value(mark) for w in weights.values()), total, rel_tol=1e-4)
            for total in [found.value(mark) for found in stated] or [100]
        )
    ]
    return fitting[0] if len(fitting) == 1 else None


def _mark_of_file(
    weights: dict[Cell, Numeral], written: str, header: str, grid: Grid
) -> str | None:
    """The decimal mark that the file suggests, where the doubtful weights are all `written` so."""
    as_decimal, as_groups = written, "," if written == "." else "."
    if vocabulary.PERCENT.search(folded(header)):
        return as_decimal
    # Only the rows of the table count: "3.1" in a title is not a decimal.
    rows = {cell.row for cell in weights}
    others = decimal_marks(cell for row in grid.rows for cell in row.values() if cell.row in rows)
    if len(others) == 1:
        return others.pop()
    plain = [w.value() for w in weights.values() if not w.ambiguous and w.value()]
    # With a mark in every weight, both readings give the same distribution.
    if not plain:
        return "," if grid.separator == ";" else "."
    # A comma-separated file has decimal points, unless 1.104 sits among hundreds.
    if grid.separator == "," and max(plain) < (1000 if written == "," else 100):
        return "."
    # Counts: three digits after every mark, and no mark in the numbers below a thousand.
    marked = sum(weight.ambiguous for weight in weights.values())
    return as_groups if marked >= 3 and 100 <= max(plain) < 1000 else None
