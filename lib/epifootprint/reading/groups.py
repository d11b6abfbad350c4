"""Tables that hold several series, such as one for each region: which to read, or to add up."""

import math
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..core.refusals import Message, Refusal
from .phrases import listed, quoted
from .spelling import vocabulary
from .spelling.dates import looks_like_date
from .spelling.vocabulary import is_bookkeeping, names_total, says
from .table import Table
from .tidy import Entry, Tidy

_PERIOD = re.compile(r"(?:19|20)\d\d(?:[-/ ]?[A-Za-z]+\d*|[-/]\d{1,4}|\*)?")
_YEAR_IN_TEXT = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![.,]?\d)")
_CODE = re.compile(r"[A-Z\d_.-]+")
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


def choices(tidy: Tidy, entries: Sequence[Entry], most: int = 100) -> str:
    """The keys that vary, with their values and the names of codes: 'geo' has 'FR' (France)…"""
    table, phrases = tidy.table, []
    rows = [table.grid.rows[row] for row in dict.fromkeys(entry.row for entry in entries)]
    for key, values in varying(tidy, entries).items():
        texts = [quoted(value, 200) for value in values]
        for at in table.positions if all(map(_CODE.fullmatch, values)) else []:
            pairs = dict.fromkeys((row[key], row[at]) for row in rows)
            names = [name for _, name in pairs if len(name) > 2 and not _CODE.fullmatch(name)]
            if len(pairs) == len(values) < 2 * len(set(names)) and at not in table.numeric:
                texts = [f"{quoted(code)} ({name})" for code, name in pairs]
                break
        phrases.append(f"{quoted(table.name(key))} has {listed(texts, most)}")
    return "; ".join(phrases)


def question(
    tidy: Tidy, entries: Sequence[Entry], cause: str, best: tuple[str, ...], add: Sequence[int] = ()
) -> Refusal:
    """Ask for one group, with the `best` as example. The keys in `add` may be added up instead."""
    table, example = tidy.table, dict(zip(tidy.keys, best, strict=True))
    remedy = Message("Choose one with {where}: {}.", choices(tidy, entries))
    if stars := [shlex.quote(f"{table.name(key)}=*") for key in add]:
        remedy = Message("{} To add up all of a column's values, give {}.", remedy, listed(stars))
    where = {table.name(key): example[key] for key in varying(tidy, entries)}
    return Refusal(cause, remedy, {"where": where}, kind="ambiguous")


class Whole(NamedTuple):
    value: str
    certain: bool


def whole_among(entries: Sequence[Entry], values: Mapping[str, float], n: int) -> Whole | None:
    """The value of the key number `n` that may hold the others, as a country holds its regions.

    That is certain if it is called "Total", or if each of its figures is the sum of theirs. It is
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
    # "All Saints" is a total only if it is large enough to be one.
    named = [value for value in others if vocabulary.TOTAL.fullmatch(value.casefold())]
    named += [first] * (names_total(first) and 3 * sums[first] >= rest)
    if len(named) == 1:
        return Whole(named[0], True)
    if len(others) > 1:
        parts = {key: sum(figures[value][key] for value in others) for key in figures[first]}
        if all(math.isclose(figures[first][key], parts[key], rel_tol=0.005) for key in parts):
            return Whole(first, True)
    likely = sums[first] > 2.5 * sums[others[0]] or (len(others) > 1 and sums[first] > 0.9 * rest)
    return Whole(first, False) if likely else None
