"""Tables that hold several series, such as one for each region: which to read, or to add up."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ..core.refusals import Question
from .phrases import listed, quoted
from .questions import which_value
from .spelling import vocabulary
from .spelling.dates import looks_like_date
from .spelling.vocabulary import is_bookkeeping, is_missing, names_total, says
from .table import Table
from .tidy import Entry, Tidy

_PERIOD = re.compile(r"(?:19|20)\d\d(?:[-/ ]?[A-Za-z]+\d*|[-/]\d{1,4}|\*)?")
_YEAR_IN_TEXT = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![.,]?\d)")
_NOT_TIMES = (vocabulary.SUBJECT, vocabulary.PLACE, vocabulary.TOTAL)


def holds_times(table: Table, at: int) -> bool:
    """Whether a column holds dates or periods, by its header or by its values, such as 2021Q3."""
    header, texts = table.names[at], set(table.samples[at])
    years = [year[0] for text in texts if (year := _YEAR_IN_TEXT.search(text))]
    dated = len(set(years)) > 1 and 2 * len(years) >= len(texts)
    dated |= all(_PERIOD.fullmatch(text) or looks_like_date(text) for text in texts)
    if says(vocabulary.TIME, header):
        return dated or is_bookkeeping(header)
    return dated and not any(says(kind, header) for kind in _NOT_TIMES)


def varying(tidy: Tidy, entries: Sequence[Entry]) -> dict[int, list[str]]:
    """The values of each key that still has several."""
    groups = dict.fromkeys(entry.group for entry in entries)
    values = (list(dict.fromkeys(each)) for each in zip(*groups, strict=True))
    return {key: each for key, each in zip(tidy.keys, values, strict=False) if len(each) > 1}


def parts(tidy: Tidy, entries: Sequence[Entry]) -> str:
    """The keys that vary, with their first values: 'geo' has 'FR' and 'DE'."""
    return "; ".join(
        f"{quoted(tidy.table.name(key))} has {listed(map(quoted, values), 8)}"
        for key, values in varying(tidy, entries).items()
    )


def which_group(
    tidy: Tidy, entries: Sequence[Entry], values: Mapping[str, float], add: Collection[int] = ()
) -> list[Question]:
    """A question for each key that varies. Those in `add` may also be added up.

    A key that is empty in some rows comes last, as provinces come after countries.
    """
    keys = varying(tidy, entries)
    return [
        which_value(tidy.table.name(key), _hints(tidy, entries, values, key), key in add)
        for key in sorted(keys, key=lambda key: (key in tidy.chosen, "" in keys[key]))
    ]


def _hints(
    tidy: Tidy, entries: Sequence[Entry], values: Mapping[str, float], key: int
) -> dict[str, str]:
    """For each value of a key, the names or units that go with it alone, and its largest figure."""
    table, rows = tidy.table, tidy.table.grid.rows
    ranked = sorted(entries, key=lambda entry: values.get(entry.figure, -math.inf))
    largest = {rows[entry.row][key]: entry for entry in (*entries, *ranked)}
    sample = [rows[entry.row] for entry in entries[:: len(entries) // 2000 + 1]]
    labels = [
        at
        for at in table.positions
        if at not in (key, tidy.label_at, *table.numeric) and len({row[at] for row in sample}) > 1
        if len({(row[key], row[at]) for row in sample}) == len({row[key] for row in sample})
    ]
    labels = sorted(labels, key=lambda at: not says(vocabulary.UNIT, table.names[at]))[:2]
    return {
        value: ", ".join(
            [rows[entry.row][at][:60] for at in labels if not is_missing(rows[entry.row][at])]
            + [f"up to {entry.figure}"] * (entry.figure in values)
        )
        for value, entry in largest.items()
    }


class Whole(NamedTuple):
    value: str
    certain: bool
    is_sum: bool = False


def whole_among(entries: Sequence[Entry], values: Mapping[str, float], n: int) -> Whole | None:
    """The value of the key number `n` that may hold the others, as a country holds its regions.

    That is certain if each of its figures is the sum of theirs, or if it is called "Total". It is
    likely if it is about as large as all the others together, or far larger than any of them.
    """
    figures: dict[str, Counter] = defaultdict(Counter)
    for entry in entries:
        figures[entry.group[n]][entry.key] += values.get(entry.figure, 0)  # type: ignore[assignment]
    sums = {value: each.total() for value, each in figures.items() if each.total()}
    if len(sums) < 2:
        return None
    first, *others = sorted(sums, key=sums.__getitem__, reverse=True)
    rest = sum(sums[value] for value in others)
    if len(others) > 1 and all(
        math.isclose(figure, sum(figures[value][key] for value in others), rel_tol=0.005)
        for key, figure in figures[first].items()
    ):
        return Whole(first, True, True)
    # "All Saints" is a total only if it is large enough to be one.
    named = [value for value in others if vocabulary.TOTAL.fullmatch(value.casefold())]
    named += [first] * (names_total(first) and 3 * sums[first] >= rest)
    if len(named) == 1:
        return Whole(named[0], True)
    likely = sums[first] > 2.5 * sums[others[0]] or (len(others) > 1 and sums[first] > 0.9 * rest)
    return Whole(first, False) if likely else None
