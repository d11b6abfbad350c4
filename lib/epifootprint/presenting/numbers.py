"""Numbers as tables and sentences show them."""

import math
from collections.abc import Callable

from ..reading.phrases import rounded

MISSING = "–"
_WIDE = 0.3  # of the value
Shown = Callable[[float, int], str]  # of a value, and of its significant digits


def people(value: float, digits: int = 3) -> str:
    """Whole, and with so many significant digits at most."""
    return MISSING if math.isnan(value) else rounded(round(value), digits)


def short(value: float, digits: int) -> str:
    """For a terminal: 850, 8,500, 85k or 1.2M, as flags may be written too."""
    size = abs(float(f"{value:.{digits}g}"))
    if math.isnan(value) or size < 10_000:
        return people(value, digits)
    unit, letter = (1e3, "k") if size < 1e6 else (1e6, "M")
    return rounded(value / unit, digits) + letter


def tenths(value: float, _digits: int = 0) -> str:
    return MISSING if math.isnan(value) else f"{value:z.1f}".replace("-", "−")


def days(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return f"{round(value):,}" if value >= 100 else rounded(value, 3 if abs(value) >= 10 else 2)


def with_interval(value: float, low: float, high: float, *, shown: Shown = people) -> str:
    """Too few runs give no interval. The ends of a wide one have a digit less."""
    if math.isnan(low):
        return shown(value, 3)
    digits = 2 if high - low > _WIDE * abs(value) else 3
    return f"{shown(value, 3)} ({shown(low, digits)} to {shown(high, digits)})"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves "ICU admissions" as it is."""
    return text[:1].upper() + text[1:]
