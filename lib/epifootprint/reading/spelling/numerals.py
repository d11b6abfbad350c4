"""Numbers as people write them: groups of digits, either decimal mark, percentages."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from ..cells import StoredNumber

_SPELLINGS = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?=[{mark}]?\d)"
        # Groups of three, or of two before the last as in India. A group never follows a zero.
        rf"(?P<whole>\d*|(?!0)\d{{1,3}}(?P<group>[ '{other}])(?:\d{{3}}(?P=group))*\d{{3}}"
        rf"|(?!0)\d{{1,2}}(?:[{other}]\d\d)+[{other}]\d{{3}})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>[eE][+-]?\d{{1,4}})?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN_SIGNS = str.maketrans("−–－’ʼ％．，", "---''%.,")
_FOOTNOTE = re.compile(r" ?(?:[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹]+|\([a-z]\)|\[[a-z0-9]\])$")
_GUARD = re.compile(r"""^(?:'(.+)|="(.+)")$""")
_MAX_LENGTH = 100


@dataclass(frozen=True, slots=True)
class Numeral:
    """A written number.

    Attributes:
        values: its value under each decimal mark, "." or ",", that can read it. "919" has two
            equal values, "0,5" has one, and "1,104" has two that differ.
        percent: whether it has a percent sign. The values are then already divided by 100.
    """

    values: dict[str, float]
    percent: bool

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1

    def value(self, mark: str = ".") -> float:
        """The value, where `mark` is the decimal mark in case of doubt."""
        return self.values.get(mark, next(iter(self.values.values())))


def numeral(text: str) -> Numeral | None:
    """The number that `text` is, or None if it is something else."""
    if not text or len(text) > _MAX_LENGTH:
        return None
    found = _parse(text)
    if found and isinstance(text, StoredNumber):
        return Numeral(dict.fromkeys(".,", found.value(".")), found.percent)
    return found


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that the typed numbers among `texts` prove to be in use."""
    numerals = (numeral(text) for text in set(texts) if not text.isdecimal())
    return {mark for n in numerals if n and len(n.values) == 1 for mark in n.values}


def unadorned(text: str) -> str:
    """`text` with plain spaces, and without a footnote call or a spreadsheet's text guard."""
    return _FOOTNOTE.sub("", _GUARD.sub(r"\1\2", " ".join(text.split())))


@lru_cache(maxsize=2**16)
def _parse(text: str) -> Numeral | None:
    if text.isdecimal():
        return Numeral(dict.fromkeys(".,", float(text)), percent=False)
    text = unadorned(text).translate(_PLAIN_SIGNS)
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    values = {}
    for mark, spelling in _SPELLINGS.items():
        if match := spelling.fullmatch(text):
            whole = re.sub(r"\D", "", match["whole"])
            plain = f"{match['sign']}{whole}.{match['fraction'] or 0}{match['exponent'] or ''}"
            # Decimal shifts the point exactly, so 36.7% is the float 0.367. Adding 0 turns -0 to 0.
            values[mark] = float(Decimal(plain).scaleb(-2) if percent else plain) + 0.0
    if len(values) == 2 and values["."] != values[","] and (percent or "e" in text.lower()):
        # Neither a percentage nor a mantissa reaches the thousands.
        values = {mark: value for mark, value in values.items() if mark in text}
    return Numeral(values, percent) if values else None
