"""One number as a person types it, in a flag or in a model file."""

import math
import re

from .spelling.numerals import numeral

_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6}


def typed_number(text: str) -> float:
    """The value of 0.4, 0,4, 4e-1, 40% or 2/5. A point is always a decimal mark."""
    if text.count("/") == 1:
        above, below = map(typed_number, text.split("/"))
        if below:
            return above / below
    try:
        return float(text)
    except ValueError:
        values = _values(text)
    if len(values) > 1:
        raise ValueError(f"{text!r} could be {values[0]:g} or {values[1]:g}. Write one of those")
    if not values:
        raise ValueError(f"{text!r} is not a number. Write it as 0.4, 40%, 2/5 or 4e-1")
    return values[0]


def typed_count(text: str) -> int:
    """The value of 100000, 100,000, 100 000, 1e5 or 100k."""
    if re.fullmatch(r"\s*[-+]?\d+(_\d+)*\s*", text):
        return int(text)  # exactly, however long a seed is
    digits, factor = (text[:-1], _MULTIPLES[text[-1]]) if text[-1:] in _MULTIPLES else (text, 1)
    values = [round(value * factor, 6) for value in _values(digits) if math.isfinite(value)]
    whole = [int(value) for value in values if value.is_integer() and "%" not in text]
    if len(whole) > 1 and "." in text:
        raise ValueError(f"{text!r} could be {whole[0]} or {whole[1]}. Write one of those")
    if not whole:
        raise ValueError(f"{text!r} is not a whole number. Write it as 100000, 100,000 or 1e5")
    # Nobody gives a count three decimals, so the comma of 100,000 parts thousands.
    return min(whole) if factor > 1 else max(whole)


def _values(text: str) -> list[float]:
    """What the text can mean, under either decimal mark."""
    found = numeral(text.strip())
    return sorted(set(found.values.values())) if found else []
