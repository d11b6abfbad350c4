"""Which column of a table holds the sizes, what classes it stands for, and whether it can."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto
from itertools import islice, pairwise

from ...core.notes import Note
from ..phrases import quoted
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, bounds, is_date, look_like_ages, series
from ..spelling.vocabulary import (
    YEAR,
    folded,
    heads_weights,
    is_bookkeeping,
    names_sizes,
    says,
    words,
)
from ..table import Table

# A column of names is not searched for classes beyond this many.
_MAX_LABELS = 3000
_ONLY_LOWER = words(
    "min(?:size|imum|im[ao])? lower low lo lb from start threshold at_least ab mindest[a-z]*",
    "untergrenze a_partir_de seuil desde vanaf",
)
_ONLY_UPPER = words("max(?:size|imum|im[ao])? upper high hi ub up_to at_most obergrenze")
_NO_BOUND = re.compile(r"|\+|-|na|nan|\+?inf(?:inity)?|none|null")


class Confidence(IntEnum):
    """How sure we are that a column, or a row of headers, holds sizes. The surest is read."""

    NONE = 0
    OTHER = auto()  # ages, years, codes
    NUMBERS = auto()  # whole numbers that nothing explains
    PEOPLE = auto()  # 1, 2, 3… under "persons"
    UNREADABLE = auto()  # headed as sizes, yet with few of them
    BARE_HEADERS = auto()  # 1, 2, 3+ across the header
    NAMED = auto()  # whole numbers under "size"
    CLASSES = auto()  # 1-4, 5-9
    HEADERS_OF_PEOPLE = auto()
    NAMED_CLASSES = auto()  # 1-4, 5-9 under "size", or bounds under "min" and "max"
    CLASSES_OF_PEOPLE = auto()  # 1 person, 2 persons
    NAMED_CLASSES_OF_PEOPLE = auto()
    HEADERS_OF_SIZE = auto()


@dataclass
class SizeColumn:
    """A column with the class that each of its labels stands for.

    If it holds lower bounds, `upper` may be the column of the upper ones. A label then joins both.
    """

    at: int
    classes: dict[str, Bounds]
    confidence: Confidence = Confidence.NAMED_CLASSES
    upper: int | None = None
    ages: set[str] = field(default_factory=set)  # labels of another subject, among the classes
    rivals: list[int] = field(default_factory=list)  # columns that would do as well
    warnings: list[Note] = field(default_factory=list)

    @property
    def has_words(self) -> bool:
        """Whether the labels are more than plain numbers, as "1-4" and "2 persons" are."""
        return self.upper is not None or not all(map(numeral, self.classes))

    @property
    def counts_from(self) -> int | None:
        """0 or 1, if the sizes are all the numbers from there to the largest."""
        lows = {span.low for span in self.classes.values()}
        first = min(lows, default=0)
        return first if first <= 1 < len(lows) == max(lows) - first + 1 else None

    def is_named(self, table: Table) -> bool:
        return self.confidence >= Confidence.NAMED or says(vocabulary.PEOPLE, table.names[self.at])


def find_size_column(table: Table, name: str | None) -> SizeColumn | None:
    """The column that `name` gives, or else the one that is most like sizes."""
    if name is not None:
        found = _read(table, table.find("size_column", name), trusted=True)
    else:
        columns = [_read(table, at, names_sizes(table.names[at])) for at in table.positions]
        if (best := max(each.confidence for each in columns)) == Confidence.NONE:
            return None
        alike = [each for each in columns if each.confidence == best]
        # Beside "size", the column "classes" counts those of a school.
        alike = [each for each in alike if folded(table.names[each.at]) != "classes"] or alike
        found, kinds = alike[0], {frozenset(each.classes.values()) for each in alike}
        if len(kinds) > 1 and best >= Confidence.NAMED:
            found.rivals = [each.at for each in alike]
    labels = dict.fromkeys(table.column(found.at))
    known = {text: span for text in labels if (span := bounds(text))} | found.classes
    found.classes = {text: span for text, span in known.items() if text not in found.ages}
    # Among 1.000, 2.000 and 3.000 the zeros are decimals. Next to 999 they make a thousand.
    if all(re.fullmatch(r"\d+[.,]000", text) for text in found.classes):
        found.classes = {text: Bounds(int(text[:-4]), int(text[:-4])) for text in found.classes}
    return _with_upper_bounds(table, found, name is not None)


def _read(table: Table, at: int, trusted: bool) -> SizeColumn:
    """The classes among a column's first labels. If `trusted`, unknown words are no obstacle."""
    texts = table.samples[at] if at in table.numeric else filter(None, table.column(at))
    labels = list(islice(dict.fromkeys(texts), _MAX_LABELS))
    column = SizeColumn(at, {text: span for text in labels if (span := bounds(text))})
    worded = [text for text in labels if not (numeral(text) or is_date(text) or ";" in text)]
    for found in series(worded[: _MAX_LABELS // 10]):
        spans = {worded[n]: span for n, span in found.items()}
        spoken = says(vocabulary.SUBJECT, worded[min(found)])
        if look_like_ages(spans.values()) and len(column.classes.keys() - spans.keys()) > 1:
            column.ages |= spans.keys()
        elif trusted or spoken or spans.keys() & column.classes.keys():
            column.classes |= spans
    column.confidence = _confidence(table, column, labels)
    return column


def _confidence(table: Table, column: SizeColumn, labels: list[str]) -> Confidence:
    header, classes = table.names[column.at], column.classes
    named, peopled = names_sizes(header) or folded(header) == "k", says(vocabulary.PEOPLE, header)
    worded = [text for text in classes if not numeral(text)]
    dates = sum(map(is_date, labels)) if classes or named else 0
    # An unreadable label or two must not hand the role to a column of weights.
    if len(worded) < 2 and 3 * (len(classes) + dates) < max(len(labels), 1):
        return Confidence.UNREADABLE if named and labels else Confidence.NONE
    if says(vocabulary.OTHER_QUANTITY, header):
        return Confidence.OTHER
    if sum(says(vocabulary.PEOPLE, text) for text in worded) > 1:
        return Confidence.NAMED_CLASSES_OF_PEOPLE if named else Confidence.CLASSES_OF_PEOPLE
    if (
        len(worded) > 1
        and 2 * len(worded) >= len(classes)
        and (named or not is_bookkeeping(header))
    ):
        return Confidence.NAMED_CLASSES if named or peopled else Confidence.CLASSES
    identifies = not named and all(span.low >= 10_000 for span in classes.values())
    if identifies or is_clerical(table, column.at):
        return Confidence.OTHER
    if named:
        return Confidence.NAMED
    counts_up = sorted({span.low for span in classes.values()})[:2] in ([0, 1], [1, 2])
    has_rivals = len(table.names) > 2 or worded
    return Confidence.PEOPLE if peopled and counts_up and has_rivals else Confidence.NUMBERS


def is_clerical(table: Table, at: int) -> bool:
    """Whether a column holds codes, years, or the numbers that pandas and R give to rows."""
    texts = table.samples[at]
    unnamed = bool(table.header) and not table.names[at] and at + 1 in table.numeric[:-1]
    numbered = unnamed and texts[:2] == ["0", "1"]
    years = all(map(YEAR.fullmatch, texts)) and not names_sizes(table.names[at])
    return numbered or years or is_bookkeeping(table.names[at])


def _with_upper_bounds(table: Table, column: SizeColumn, given: bool) -> SizeColumn:
    """`column`, or the pair of columns such as "from" and "to" that holds the classes instead."""
    pair = _named_pair(table)
    if not (pair and (column.at in pair or (column.confidence < Confidence.NAMED and not given))):
        pair = (column.at, column.at + 1) if _bounds_follow(table, column) else None
    if pair:
        classes: dict[str, Bounds] = {}
        for low, high in set(zip(*map(table.column, pair), strict=True)):
            label = pair_label(low, high)
            classes |= {label: span} if numeral(low) and (span := bounds(label)) else {}
        return SizeColumn(pair[0], classes, upper=pair[1])
    header, ends = table.names[column.at], sorted({span.low for span in column.classes.values()})
    if column.has_words or not ends:
        return column
    if says(_ONLY_LOWER, header):
        spans = [*(Bounds(low, after - 1) for low, after in pairwise(ends)), Bounds(ends[-1], None)]
        rule = "lower bounds: each class is taken to end below the next, and the last to be open"
    elif says(_ONLY_UPPER, header):
        spans = [Bounds(min(before + 1, high), high) for before, high in pairwise([0, *ends])]
        rule = "upper bounds: each class is taken to start above the one before"
    else:
        return column
    by_end = dict(zip(ends, spans, strict=True))
    classes = {text: by_end[span.low] for text, span in column.classes.items()}
    warning = Note("assumed", f"{quoted(header)} holds {rule}.")
    return SizeColumn(column.at, classes, warnings=[warning])


def pair_label(low: str, high: str) -> str:
    low, high = (re.sub(r"\.0$", "", text) for text in (low, high))
    return f"{low}+" if _NO_BOUND.fullmatch(high.casefold()) else f"{low}-{high}"


def _named_pair(table: Table) -> tuple[int, int] | None:
    """Two columns whose headers differ only in a word such as "min" and "max"."""

    def rest(word: re.Pattern[str], header: str) -> str | None:
        text = vocabulary.SUBJECT.sub("", re.sub("^(min|max)(?!im)", r"\1 ", folded(header)))
        return word.sub("", text, count=1).replace(" ", "") if word.search(text) else None

    uppers = {rest(vocabulary.UPPER_BOUND, name): at for at, name in enumerate(table.names)}
    for at in table.numeric:
        stem = rest(vocabulary.LOWER_BOUND, table.names[at])
        is_other = stem is None or says(vocabulary.OTHER_QUANTITY, table.names[at])
        if not is_other and uppers.get(stem, at) != at:
            return at, uppers[stem]
    return None


def _bounds_follow(table: Table, column: SizeColumn) -> bool:
    """Whether each number of the next column is where this one goes on, as in 1,4 then 5,9."""
    at = column.at + 1
    if column.has_words or at not in table.numeric or says(vocabulary.AMOUNT, table.names[at]):
        return False
    rows = set(zip(table.column(column.at), table.column(at), strict=True))
    spans = sorted(
        (column.classes[low].low, span.low if (span := bounds(high)) else -1)
        for low, high in rows
        if low in column.classes
    )
    steps = [after[0] - before[1] for before, after in pairwise(spans)]
    wide = any(high > low + (not any(steps)) for low, high in spans[:-1])
    # Two rows follow on by chance, unless both are wide.
    enough = len(spans) > 2 or all(high > low + 2 for low, high in spans)
    # Classes may have gaps, but then something else must show that these are no weights.
    vouched = 2 * steps.count(1) > len(steps) or any(each > at for each in table.numeric)
    between = not heads_weights(table.names[at]) and all(
        low <= high < after for (low, high), (after, _) in pairwise(spans)
    )
    return enough and wide and (set(steps) in ({0}, {1}) or (between and vouched))


def has_names(table: Table, column: SizeColumn, rows: Sequence[int]) -> bool:
    """Whether words before the sizes, or next to them, give each row a name of its own."""
    worded = (at for at in table.positions[: column.at + 2] if at not in table.numeric)
    return any(len({table.grid.rows[row][at] for row in rows}) == len(rows) > 2 for at in worded)


def columns_of_its_table(table: Table, column: SizeColumn, given: bool) -> range:
    """The columns of the table that `column` belongs to, where several stand side by side."""

    def starts_table(at: int) -> bool:
        header = table.names[at]
        is_named = names_sizes(header) and not is_bookkeeping(header)
        return (
            at + 1 in table.numeric
            and (is_named or at not in table.numeric)
            and _read(table, at, False).confidence >= Confidence.NAMED
        )

    may_have_others = column.upper is None and column.at + 1 in table.numeric
    apart = [at for at in table.positions if abs(at - column.at) > 1 and may_have_others]
    others = list(filter(starts_table, apart))
    if not given:
        table.only_one("size_column", "sizes", sorted({column.at, *others, *column.rivals}))
    if not others:
        return table.positions
    return range(column.at, min((at for at in others if at > column.at), default=len(table.names)))
