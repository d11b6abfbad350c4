"""Labels of size classes, such as "3", "10 à 19 salariés", "less than 5" and "50+"."""

import re
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary
from .cells import MAX_CELLS, Cell, Row
from .numerals import numeral
from .vocabulary import folded, words


class Bounds(NamedTuple):
    """The smallest and the largest size of a class. An open class has no largest."""

    low: int
    high: int | None


_NUMBER_WORDS = {
    value: words(spellings)
    for value, spellings in enumerate(
        [
            "zero no none without sans aucune? pas_de ohne keine sin senza",
            "one single une? eine?r? un[oa]",
            "two deux zwei dos due",
            "three trois drei tres tre",
            "four quatre vier cuatro quattro",
            "five cinq funf cinco cinque",
            "six sechs seis sei",
            "seven sept sieben siete sette",
            "eight huit acht ocho otto",
            "nine neuf neun nueve nove",
            "ten dix zehn diez dieci",
        ]
    )
}
_ALONE = words("alone seule?s? allein sol[oa]")
# Only known words are skipped: "couple with 2 children" and "5 to 9 years" are not sizes.
_FILLERS = [
    vocabulary.PEOPLE,
    vocabulary.STRUCTURES,
    vocabulary.SIZE,
    _ALONE,
    words("man woman men women male female homme femme living vivant paid tatige componente"),
    words("with of in from between avec de d' entre mit von zwischen con desde da di tra"),
]
_INTEGER = re.compile(r"(?<!\d)(?:[1-9]\d{0,2}(?:[ ,.']\d{3}){1,4}|\d{1,15})(?!\d)")

_TO = r"(?:-+|\.\.+|~|to|through|a|au|bis|hasta)"
_AND = r"(?:or|and|&|ou|et|oder|und|u|o|y|e)"
_MORE = r"(?:\+|more|over|above|up|greater|larger|higher|plus|mehr|mas|piu|oltre)"
_LESS = r"(?:less|fewer|under|below|moins|weniger|menos|meno)"
_BELOW = rf"(?:<|{_LESS}|lessthan|fewerthan|wenigerals|unter|inferieure?a)"
_ABOVE = r"(?:>|(?:more|greater)than|over|above|plus|mehrals|uber|mas|piu|oltre|superieure?a)"
# A label with each number as N and no spaces → what to add to its first and last number to get the
# bounds. None leaves that end open.
_FORMS: dict[str, tuple[int | None, int | None]] = {
    rf"N|N{_TO}N|N{_AND}N|\[N[,;-]N\]": (0, 0),
    rf"N{_TO}?{_BELOW}N|\[N[,;-]N[\[)]": (0, -1),
    r"[\](]N[,;-]N\]": (1, 0),
    rf"N{_AND}{_MORE}|N(?:\+|plus)": (0, None),
    r"(?:>=|atleast|aumoins|apartir|ab|mindestens|almenos|almeno)N": (0, None),
    r"\[N[,;]\+?inf[\])\[]": (0, None),
    rf"{_ABOVE}N|\(N[,;]\+?inf[\])]": (1, None),
    rf"{_BELOW}N": (None, -1),
    rf"N{_AND}{_LESS}|(?:<=|upto|atmost|jusqu'a|auplus|bis|biszu|hasta|finoa)N": (None, 0),
}

_MONTH = (
    r"(?:jan|ene|gen|fe[bv]|ma[rygi]|mrz|a[pvb]r|ju[nil]|giu|lug|aug|aou|ago|se[pt]|o[ckt]t|nov"
    r"|de[cz]|dic)"
)
_DATE = re.compile(
    rf"\d{{1,4}}[-/. ]+{_MONTH}[a-z]*\.?(?:[-/ ]+\d{{2,4}})?|{_MONTH}[a-z]*[-/. ]+\d{{1,4}}"
    r"|\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ t][\d:]+)?|\d{1,2}/\d{1,4}"
)


def bounds(cell: Cell | None) -> Bounds | None:
    """The sizes that `cell` stands for, or None if it is not a class. They may be out of order."""
    if cell is None or cell.kind == "date":
        return None
    if found := numeral(cell):
        # Sizes are whole, which settles "1,250". The table settles "1,000".
        size = max(found.values.values())
        whole = not found.percent and 0 <= size < 1e15 and size.is_integer()
        return Bounds(int(size), int(size)) if whole and cell.text[0] != "+" else None
    return _parse(cell.text)


def is_worded(cell: Cell | None) -> bool:
    """Whether `cell` is a class that could not be a weight, such as "1-4" or "2 persons"."""
    return bounds(cell) is not None and numeral(cell) is None


def is_date(cell: Cell) -> bool:
    """Whether `cell` looks like what a spreadsheet makes of "1-4" or "10-19"."""
    return cell.kind == "date" or bool(not bounds(cell) and _DATE.fullmatch(folded(cell.text)))


def is_label(cell: Cell | None) -> bool:
    """Whether `cell` is a class, or a date that once was one and deserves its own message."""
    return cell is not None and (bounds(cell) is not None or is_date(cell))


def is_entry(row: Row, size_at: int) -> bool:
    """Whether `row` has a label at `size_at` and a number elsewhere."""
    return is_label(row.get(size_at)) and any(numeral(row[at]) for at in row if at != size_at)


def holds_data(row: Row) -> bool:
    """Whether `row` is an entry for some choice of the column of sizes."""
    numbers = [at for at in row if numeral(row[at])]
    return bool(numbers) and any(is_label(row[at]) and numbers != [at] for at in row)


@lru_cache(maxsize=MAX_CELLS)
def _parse(text: str) -> Bounds | None:
    label = folded(text).rstrip(".: ")
    if named := re.fullmatch(r"(?:micro|very small|small|medium|large)[a-z -]*[(:](.+?)\)?", label):
        return _parse(named[1])
    label = re.sub(r"(?<=[a-z+]) ?\(\d\)$", "", label)
    for value, spelling in _NUMBER_WORDS.items():
        label = spelling.sub(str(value), label)
    if _ALONE.search(label) and not re.search(r"\d", label):
        label = f"1 {label}"
    # The hyphen of "2-person household" is not that of a range.
    label = re.sub(r"-(?=[a-z])|(?<=[a-z])-(?!\s*\d)|(?<=[a-z])\.", " ", label)
    numbers = [int(re.sub(r"\D", "", number)) for number in _INTEGER.findall(label)]
    if not numbers:
        return None
    form = _INTEGER.sub("N", label)
    for filler in _FILLERS:
        form = filler.sub(" ", form)
    form = form.replace(" ", "")
    for pattern, (to_low, to_high) in _FORMS.items():
        if re.fullmatch(pattern, form):
            return Bounds(
                int(numbers[0] + (to_high or 0) > 0) if to_low is None else numbers[0] + to_low,
                None if to_high is None else numbers[-1] + to_high,
            )
    return None
