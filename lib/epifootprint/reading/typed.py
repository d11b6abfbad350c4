"""One number as a person types it, in a flag, a config or a model file."""

import math
import re
from contextlib import suppress

from ..core import checks
from ..core.refusals import Refusal
from .phrases import quoted
from .spelling.numerals import numeral

_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6}


def read_number(text: str, whole: bool = False) -> float:
    """The value of 0.4, 0,4, 4e-1, 40%, 2/5 or 2.5k, in which a point is a decimal mark.

    If it must be `whole`, it is the integer that 100000, 100,000, 100 000, 1e5 or 100k stands for.
    """
    if not isinstance(text, str):
        raise checks.must_be("text", "a string", text)
    text = text.strip()
    if re.fullmatch(r"[-+]?\d+(_\d+)*", text) and whole:
        try:
            return int(text)  # exactly, however long a seed is
        except ValueError:
            raise Refusal(f"{quoted(text)} has too many digits", kind="too_large") from None
    if text.count("/") == 1 and not whole:
        above, below = map(read_number, text.split("/"))
        if below:
            return above / below
    digits, factor = (text[:-1], _MULTIPLES[text[-1]]) if text[-1:] in _MULTIPLES else (text, 1)
    found = numeral(digits.strip())
    values: list[float] = sorted({x * factor for x in found.values.values()}) if found else []
    if whole:
        values = [round(x) for x in values if math.isfinite(x) and round(x, 6) % 1 == 0]
        # Nobody gives a count three decimals, so the comma of 100,000 parts thousands.
        if "." not in text or "%" in text:
            values = [] if "%" in text else values[:1] if factor > 1 else values[-1:]
    else:
        with suppress(ValueError):
            return float(digits) * factor
    if len(values) > 1:
        raise Refusal(
            f"{text!r} could be {values[0]:g} or {values[1]:g}",
            "Write one of those",
            kind="ambiguous",
        )
    if not values:
        wanted = "whole number" if whole else "number"
        examples = "100000, 100k or 1e5" if whole else "0.4, 40% or 2/5"
        raise Refusal(f"{text!r} is not a {wanted}", f"Write it as {examples}", kind="invalid")
    return values[0]
