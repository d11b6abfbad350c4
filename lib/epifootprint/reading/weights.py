"""A column of figures as numbers. The rest of the file settles one such as 1,104."""

import math
from collections.abc import Sequence

from .cells import Cell
from .spelling import vocabulary
from .spelling.numerals import decimal_marks, numeral
from .spelling.vocabulary import says
from .table import Table


def value(text: str, mark: str | None) -> float | None:
    if text.isdecimal():
        return float(text)
    found = numeral(text)
    return found.value(mark or ".") if found else None


def is_doubtful(text: str) -> bool:
    return not text.isdecimal() and (found := numeral(text)) is not None and found.ambiguous


def in_doubt(cell: Cell) -> ValueError:
    small, large = sorted(value(cell.text, mark) or 0 for mark in ".,")
    return ValueError(
        f"{cell} may be {large:.0f} or {small:g}, and the rest of the file does not tell "
        "which. Write the figures without thousands separators, or with a fourth decimal."
    )


def decimal_mark(
    weights: Sequence[str], totals: Sequence[str], header: str, table: Table
) -> str | None:
    """The decimal mark, from the strongest evidence that there is. None leaves it in doubt."""
    doubtful = list(filter(is_doubtful, set(weights)))
    if not doubtful and not any(map(is_doubtful, totals)):
        return "."
    marks = decimal_marks([*weights, *totals])
    if len(marks) == 1:
        return marks.pop()
    if not doubtful:
        # A total in doubt is larger than its whole parts.
        return _mark_of_sum(weights, totals) or ("," if "." in "".join(totals) else ".")
    written = {mark for mark in ".," for text in doubtful if mark in text}
    if marks or len(written) > 1:
        return None
    return _mark_of_sum(weights, totals) or _mark_of_file(weights, written.pop(), header, table)


def _mark_of_sum(weights: Sequence[str], totals: Sequence[str]) -> str | None:
    """The only mark under which the weights add up to their total, or failing one to 100."""

    def fits(mark: str) -> bool:
        found = sum(value(text, mark) or 0 for text in weights)
        stated = [value(text, mark) or 0 for text in totals] or [100]
        return any(math.isclose(found, total, rel_tol=1e-4) for total in [*stated, sum(stated)])

    fitting = list(filter(fits, ".,"))
    return fitting[0] if len(fitting) == 1 else None


def _mark_of_file(weights: Sequence[str], written: str, header: str, table: Table) -> str | None:
    """The decimal mark that the file suggests, where the doubtful weights are all `written` so."""
    as_decimal, as_groups = written, "," if written == "." else "."
    if says(vocabulary.PERCENT, header):
        return as_decimal
    # Only columns of figures count: "3.1" in a title or among codes is not a decimal.
    measured = [at for at in table.numeric if not says(vocabulary.CODE, table.names[at])]
    others = decimal_marks(text for at in measured for text in table.samples[at])
    if len(others) == 1:
        return others.pop()
    plain = [found for text in weights if not is_doubtful(text) and (found := value(text, "."))]
    separator = table.grid.separator
    # With a mark in every weight, both readings give the same distribution.
    if not plain:
        return "," if separator == ";" else "."
    # A comma-separated file has decimal points, unless 1.104 sits among hundreds.
    if separator == "," and max(plain) < (1000 if written == "," else 100):
        return "."
    # Counts: three digits after every mark, and no mark in the numbers below a thousand.
    counted = says(vocabulary.SUBJECT, header) or sum(map(is_doubtful, weights)) >= 3
    return as_groups if counted and 100 <= max(plain) < 1000 else None
