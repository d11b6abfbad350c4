"""Labels of size classes, such as "3", "10 à 19 salariés", "less than 5" and "50+"."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from . import vocabulary
from .dates import looks_like_date
from .numerals import numeral
from .vocabulary import folded, says, words


class Bounds(NamedTuple):
    """The smallest and the largest size of a class. An open class has no largest."""

    low: int
    high: int | None

    @property
    def top(self) -> float:
        return float("inf") if self.high is None else self.high

    def __str__(self) -> str:
        if self.high is None:
            return f"{self.low}+"
        return str(self.low) if self.low == self.high else f"{self.low}-{self.high}"


_NUMBER_WORDS = {
    value: words(spellings)
    for value, spellings in enumerate(
        [
            "zero no(?=_(?!of)[a-z]) none without sans aucune? pas_de ohne keine sin senza",
            "one single une? eine?r? un[oai] een 一(?=人)",
            "two deux zwei dos due twee 二(?=人)",
            "three trois drei tres tre drie 三(?=人)",
            "four quatre vier cuatro quattro 四(?=人)",
            "five cinq fue?nf cinco cinque vijf 五(?=人)",
            "six sechs seis sei zes 六(?=人)",
            "seven sept sieben siete sette 七(?=人)",
            "eight huit acht ocho otto 八(?=人)",
            "nine neuf neun nueve nove 九(?=人)",
            "ten dix zehn diez dieci 十(?=人)",
        ]
    )
}
_ALONE = words("alone lone seule?s? allein sol[oa] 単独 単身")
# Only known words are skipped: "couple with 2 children" and "5 to 9 years" are not sizes.
_FILLERS = [
    vocabulary.SUBJECT,
    _ALONE,
    words("man woman men women male female homme femme living vivant paid tatige componente"),
    words("private privat occupees? personale?s? werkzame"),
    words(
        "with of in from between avec de d' entre mit von zwischen con com desde da di tra が の"
    ),
]
_INTEGER = re.compile(r"(?<!\d)(?:[1-9]\d{0,2}(?:[ ,.']\d{3}){1,4}|\d{1,15})(?!\d)")

_TO = r"(?:-+|\.\.+|~|to|through|a|au|bis|hasta|tot|till?|do)"
_AND = r"(?:or|and|&|ou|et|oder|und|u|o|y|e|en|og|eller|i|a|lub|и|или|及)"
_MORE = (
    r"(?:\+|more|mo|over|above|up|greater|larger|higher|plus|mehr|mas|mes|mais|piu|oltre|meer|flere?"
    r"|wiecej|vice|более|以上|이상)"
)
_LESS = r"(?:less|fewer|under|below|moins|weniger|menos|meno|minder|以下|이하)"
_BELOW = rf"(?:<|lt|{_LESS}|lessthan|fewerthan|wenigerals|minderdan|unter|inferieure?a|менее)"
_ABOVE = (
    r"(?:>|gt|(?:more|greater)than|over|above|plus|mehrals|uber|mas|mais|piu|oltre|meerdan"
    r"|superieure?a|более)"
)
# A label with each number as N and no spaces → what to add to its first and last number to get the
# bounds. None leaves that end open.
_FORMS: dict[str, tuple[int | None, int | None]] = {
    rf"N|N{_TO}N|N{_AND}N|\[N[,;-]N\]": (0, 0),
    rf"N{_TO}?{_BELOW}N|\[N[,;-]N[\[)]": (0, -1),
    r"[\](]N[,;-]N\]": (1, 0),
    rf"N-?{_AND}?{_MORE}|Num": (0, None),
    r"(?:>=|ge|atleast|aumoins|apartir|ab|mindestens|almenos|almeno)N": (0, None),
    r"\[N[,;]\+?inf[\])\[]": (0, None),
    rf"{_ABOVE}N|\(N[,;]\+?inf[\])]": (1, None),
    rf"{_BELOW}N|N(?:未満|미만)": (None, -1),
    rf"N{_AND}?{_LESS}|(?:<=|le|upto|atmost|jusqu'a|auplus|bis|biszu|hasta|ate|finoa)N": (None, 0),
}
_RANGE_WORD = re.compile(rf"N|{_TO}|{_AND}|{_MORE}|{_BELOW}|{_ABOVE}|than|als|ge|le|=|m|未満|미만")
# Bounds the time that joining the pieces of series takes.
_MAX_RIVALS = 50


def bounds(text: str) -> Bounds | None:
    """The sizes that `text` stands for, or None if it is not a class. They may be out of order."""
    if found := numeral(text):
        # Sizes are whole, which settles "1,250". The table settles "1,000".
        size = max(found.values.values())
        whole = not found.percent and 0 <= size < 1e15 and size.is_integer()
        return Bounds(int(size), int(size)) if whole and text[0] != "+" else None
    return _parse(text)


def is_worded(text: str) -> bool:
    """Whether `text` is a class that could not be a weight, such as "1-4" or "2 persons"."""
    return numeral(text) is None and bounds(text) is not None


def is_date(text: str) -> bool:
    """Whether `text` is a date, such as a spreadsheet makes of "1-4" or "10-19"."""
    return looks_like_date(text) and not bounds(text)


def is_figure(text: str) -> bool:
    return bool(text and (numeral(text) or bounds(text) or looks_like_date(text)))


def _spelled_out(text: str) -> str:
    """`text` folded, with digits for number words and with compounds taken apart."""
    label = folded(re.sub(r"(?<=\d)_(?=\d)", "-", text) if text.isascii() else text).rstrip(".: ")
    label = re.sub(r"me[eh]rperso[a-z]+/?", "", label)
    label = re.sub("以上|以下|未満|이상|이하|미만", r" \g<0> ", label)
    label = re.sub(
        r"(?<=[a-z])(?=persoo?n|household|haushalt|huishoud|(?:or)?more(?!s))", " ", label
    )
    label = re.sub(r"(?<=[a-z+]) ?\(\d\)$", "", label)
    for value, spelling in _NUMBER_WORDS.items():
        label = spelling.sub(str(value), label)
    if _ALONE.search(label) and not re.search(r"\d", label):
        label = f"1 {label}"
    # The hyphen of "2-person household" is not that of a range.
    label = re.sub(r"-(?=[a-z])|(?<=[a-z])-(?!\s*\d)|(?<=[a-z])\.", " ", label)
    return re.sub(r"(?<=\d )of(?= meer| minder)", "or", label)


def _from_form(form: str, label: str) -> Bounds | None:
    numbers = [int(re.sub(r"\D", "", number)) for number in _INTEGER.findall(label)]
    for pattern, (to_low, to_high) in _FORMS.items():
        if re.fullmatch(pattern, form):
            return Bounds(
                int(numbers[0] + (to_high or 0) > 0) if to_low is None else numbers[0] + to_low,
                None if to_high is None else numbers[-1] + to_high,
            )
    return None


@lru_cache(maxsize=2**16)
def _parse(text: str) -> Bounds | None:
    named = r"(?:micro|very small|small|medium|large)[a-z -]*[(:](.+?)\)?"
    # "02: 5-9", "b) 5 to 9" and "GE6:6 persons or more" have a code in front.
    coded = r"(?:[A-Z\d_-]+: ?|\(?\w\) |[a-zA-Z]\. )(.*\D.*)"
    if inner := re.fullmatch(named, folded(text)) or re.fullmatch(coded, text):
        return None if re.fullmatch(r"[\d:]+", inner[1]) else bounds(inner[1])
    label = _spelled_out(text)
    form = _INTEGER.sub("N", label)
    if "N" not in form:
        return None
    for filler in _FILLERS:
        form = filler.sub(" ", form)
    return _from_form(form.replace(" ", ""), label)


@lru_cache(maxsize=2**12)
def _among_words(text: str) -> tuple[Bounds | None, str]:
    """The class in a label that may have other words too, and those words."""
    label = _spelled_out(text)
    found, other = bounds(text), ""
    if not found and not numeral(text):
        # In "2021: Tenure 2; 3 persons", the class is in the last part that has a number.
        parts = re.split(r"!!|[:;|](?!\d)|(?<![\d-])(?:19|20)[0-4]\d(?![\d-])", label)
        label = next((part for part in reversed(parts) if _INTEGER.search(part)), "")
        other = " ".join(part for part in parts if part != label)
    tokens = re.findall(r"N|[^\W\d_N]+|\.\.+|[-+<>=~&%]", _INTEGER.sub(" N ", label))
    is_lettered = bool(re.match(r"[a-z]\b", label))  # as in "e 20-49", where e is not "and"
    kept = [token for token in tokens[is_lettered:] if _RANGE_WORD.fullmatch(token)]
    # Short words and hyphens may also be those of the other words.
    for form in ("".join(kept), "".join(t for t in kept if len(t) > 2 or t in "N+<>=")):
        found = found or _from_form(form.strip("-"), label)
    if found == (0, 0) and not (bounds(text) or "0" in text):  # as in "No fixed address"
        found = None
    rest = " ".join([other, *(token for token in tokens if token not in kept)])
    stem = re.sub(r"s\b", "", vocabulary.PEOPLE.sub("person", rest))
    return found, stem


def series(labels: Sequence[str]) -> list[dict[int, Bounds]]:
    """The sets of classes that belong together among `labels`, each by position.

    Labels belong together if their other words are the same, or if one class goes on from the
    other. That is also what vouches for a class among unknown words, such as "Totalsize_7up".
    """
    by_stem: dict[str, list[dict[Bounds, int]]] = defaultdict(list)
    for at, text in enumerate(labels):
        span, stem = _among_words(text)
        if span and span.low <= span.top and not says(vocabulary.OTHER_QUANTITY, text):
            if not by_stem[stem] or span in by_stem[stem][-1]:
                by_stem[stem].append({})
            by_stem[stem][-1][span] = at
    pieces = [(stem, piece) for stem, pieces in by_stem.items() for piece in pieces]
    pieces.sort(key=lambda pair: min(span.low for span in pair[1]))
    # The joined pieces, by the size at which they would go on.
    ends: dict[float, list[tuple[str, dict[Bounds, int]]]] = defaultdict(list)
    for stem, piece in pieces:
        if before := ends[min(span.low for span in piece)]:
            place = min(piece.values())
            nearest = max(
                before[:_MAX_RIVALS],
                key=lambda b: (
                    SequenceMatcher(None, stem, b[0]).ratio(),
                    -abs(place - max(b[1].values())),
                ),
            )
            before.remove(nearest)
            piece = nearest[1] | piece
        ends[max(span.top for span in piece) + 1].append((stem, piece))
    found = []
    for _, classes in (pair for pairs in ends.values() for pair in pairs if len(pair[1]) > 1):
        known = all(bounds(labels[at]) for at in classes.values())
        if known or (min(span.low for span in classes) <= 2 and not gaps(classes)):
            found.append(
                dict(sorted((at, s) for s, at in (classes if known else _opened(classes)).items()))
            )
    return sorted(found, key=min)


def _opened(classes: dict[Bounds, int]) -> dict[Bounds, int]:
    """After "n500_999", a last class "n1000" is open."""
    *_, before, last = sorted(classes, key=lambda span: span.low)
    if before.low == before.top or last.low < last.top:
        return classes
    return {span._replace(high=None) if span == last else span: at for span, at in classes.items()}


def gaps(classes: Iterable[Bounds]) -> list[Bounds]:
    """The sizes between the classes that none of them holds."""
    found, reached = [], float("-inf")
    for before, after in pairwise(sorted(classes, key=lambda span: span.low)):
        reached = max(reached, before.top)
        if after.low > reached + 1:
            found.append(Bounds(int(reached) + 1, after.low - 1))
    return found


def look_like_ages(classes: Iterable[Bounds]) -> bool:
    """Whether these cover a life: year by year, in even bands of five or ten, or up to 65+."""
    spans = sorted(set(classes), key=lambda span: span.low)
    if len(spans) > 2 and spans[-1] in ((65, None), (85, None), (90, None)):
        return True
    even = sum(span.top - span.low in (4, 9) for span in spans) >= max(5, 0.7 * len(spans))
    yearly = len(spans) > 70 and [span.low for span in spans] == list(range(len(spans)))
    # Ages count from 0, so their first band never ends at 5 or 10 as 1-5 and 1-10 do.
    return (even or yearly) and spans[0] not in ((1, 5), (1, 10)) and 60 <= spans[-1].low <= 120
