"""Figures as numbers. One rule, for every kind of file, settles one such as 1,104."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from ..core.refusals import Refusal
from .cells import Cell
from .spelling import vocabulary
from .spelling.numerals import decimal_marks, numeral
from .spelling.vocabulary import says
from .table import Table

# Weights count only relative to each other. Rates are small, and counts mostly whole.
Kind = Literal["weights", "rates", "counts"]


def value(text: str, mark: str | None) -> float | None:
    if text.isdecimal():
        return float(text)
    found = numeral(text)
    return found.value(mark or ".") if found else None


def is_doubtful(text: str) -> bool:
    return not text.isdecimal() and (found := numeral(text)) is not None and found.ambiguous


def in_doubt(cell: Cell) -> Refusal:
    small, large = sorted(value(cell.text, mark) or 0 for mark in ".,")
    return Refusal(
        f"{cell} may be {large:.0f} or {small:g}, and the rest of the file does not tell which",
        "Write the figures without thousands separators, or with a fourth decimal.",
        kind="ambiguous",
    )


def decimal_mark(
    kind: Kind, figures: Sequence[str], table: Table, header: str = "", totals: Sequence[str] = ()
) -> str | None:
    """The decimal mark, from the strongest evidence that there is. None leaves it in doubt."""
    doubtful = list(filter(is_doubtful, set(figures)))
    if not doubtful and not any(map(is_doubtful, totals)):
        return "."
    marks = decimal_marks([*figures, *totals])
    if len(marks) == 1:
        return marks.pop()
    if not doubtful:
        # A total in doubt is larger than its whole parts.
        return _mark_of_sum(figures, totals) or ("," if "." in "".join(totals) else ".")
    if kind == "rates" and table.grid.separator == ",":
        return "."
    written = {mark for mark in ".," for text in doubtful if mark in text}
    if marks or len(written) > 1:
        return None
    by_sum = _mark_of_sum(figures, totals) if kind == "weights" else None
    return by_sum or _mark_of_file(kind, figures, written.pop(), header, table)


def _mark_of_sum(weights: Sequence[str], totals: Sequence[str]) -> str | None:
    """The only mark under which the weights add up to their total, or failing one to 100."""

    def fits(mark: str) -> bool:
        found = sum(value(text, mark) or 0 for text in weights)
        stated = [value(text, mark) or 0 for text in totals] or [100]
        return any(math.isclose(found, total, rel_tol=1e-4) for total in [*stated, sum(stated)])

    fitting = list(filter(fits, ".,"))
    return fitting[0] if len(fitting) == 1 else None


def _mark_of_file(
    kind: Kind, figures: Sequence[str], written: str, header: str, table: Table
) -> str | None:
    """The decimal mark that the file suggests, where the doubtful figures are all `written` so."""
    as_decimal, as_groups = written, "," if written == "." else "."
    separator = table.grid.separator
    if says(vocabulary.PERCENT, header):
        return as_decimal
    if kind == "rates":
        return as_decimal if written == "." or separator == ";" else None
    # Only columns of figures count: "3.1" in a title or among codes is not a decimal.
    measured = [at for at in table.numeric if not says(vocabulary.CODE, table.names[at])]
    others = decimal_marks(text for at in measured for text in table.samples[at])
    if len(others) == 1 and (kind == "weights" or as_groups in others):
        return others.pop()
    numbers = [(is_doubtful(t), found) for t in figures if (found := value(t, as_decimal))]
    plain = [number for doubtful, number in numbers if not doubtful]
    if not plain and kind == "weights":  # both readings give the same distribution
        return "," if separator == ";" else "."
    if not plain or (separator == "," == written and max(plain) < 1000):
        return "." if separator == "," else as_groups
    # In 28, 29.714, 31.571 the decimals go on from the whole number, and thousands would leap.
    steps = [(a, b) for (one, a), (other, b) in pairwise(numbers) if one != other]
    if statistics.median(max(abs(a / b), abs(b / a)) for a, b in steps) < 2.5 and kind == "counts":
        return as_decimal
    if separator == "," and max(plain) < 100 and kind == "weights":
        return "."
    # Three digits after every mark, and no mark in the numbers below a thousand.
    counted = kind == "counts" or says(vocabulary.SUBJECT, header) or len(numbers) - len(plain) > 2
    return as_groups if counted and 100 <= max(plain) < 1000 else None
