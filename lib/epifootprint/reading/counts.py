"""Counts of cases by date, as health agencies publish them."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from ..core.refusals import Message, Refusal
from .cases.days import find_days
from .cases.totals import CUMULATIVE, NEW, are_totals
from .cells import FilePath, Grid
from .formats.files import opened
from .phrases import listed
from .spelling import vocabulary
from .spelling.dates import looks_like_date, read_dates
from .spelling.numerals import decimal_marks, numeral
from .spelling.vocabulary import (
    CASES,
    is_bookkeeping,
    is_missing,
    is_note,
    names_total,
    says,
    words,
)
from .table import Table, Where, checked_where, find_table, is_amount, table_under
from .weights import in_doubt, is_doubtful, value

_NOT_CASES = words(
    "deaths? deces [a-z]*todesfalle? tests? hospital[a-z]* icu recovered active per smoothed",
    "rolling rate average avg mean percent prob(?:able)? low up",
)
_COUNT_THEM = "Give a row for each date, with its count, and not one for each case."


@dataclass(frozen=True)
class Counts:
    """New cases, and lines that say how they were read.

    `series` goes by date or by day, in order. A day with no usable figure is absent from it.
    """

    series: pd.Series
    notes: tuple[str, ...]


class _Figure(NamedTuple):
    """A tidy row. `day` is a date's ordinal, or the file's own number for the day."""

    group: tuple[str, ...]
    day: int
    row: int
    at: int


@dataclass(frozen=True)
class _Tidy:
    table: Table
    figures: list[_Figure]
    keys: list[int]
    header: str
    dated: bool
    notes: list[str]

    def shown(self, days: Iterable[int]) -> str:
        texts = (datetime.date.fromordinal(d) if self.dated else f"day {d}" for d in sorted(days))
        return listed(texts, 6)


def read_counts(
    path: FilePath,
    *,
    where: Where | None = None,
    column: str | None = None,
    date_column: str | None = None,
    day_first: bool | None = None,
    cumulative: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Counts:
    """Read daily or weekly counts, from a row or a column for each date.

    Args:
        where, sheet, encoding: as for `read_sizes`. Rows of one date add up only if `where` names
            the columns that tell them apart.
        column, date_column: the headers of the counts and of the dates.
        day_first: whether 01/02/2024 is in February.
        cumulative: whether the figures are running totals.

    Raises:
        ValueError: with the file, the cell or the argument at fault, and the remedy.
    """
    for name, flag in {"day_first": day_first, "cumulative": cumulative}.items():
        if flag not in (None, True, False):
            raise ValueError(f"{name} must be True, False or None, not {flag!r}")
    conditions = checked_where(where)
    with opened(path, sheet, encoding) as grid:
        header = None if date_column else _row_of_dates(grid)
        if header is None:
            tidy = _down(find_table(grid), conditions, column, date_column, day_first)
        else:
            tidy = _across(table_under(grid, header), conditions, column, day_first)
        used = tidy.figures
        notes = [*tidy.notes, *tidy.table.hidden((f.row for f in used), {f.at for f in used})]
        figures = _by_day(tidy, _series(tidy, conditions, notes), notes)
        counts = _new_cases(tidy, figures, cumulative, notes)
    days = list(counts)
    index = (
        pd.DatetimeIndex(list(map(datetime.date.fromordinal, days)), name="date")
        if tidy.dated
        else pd.Index(days, name="day")
    )
    return Counts(pd.Series(list(counts.values()), index, float, "cases"), tuple(notes))


def _row_of_dates(grid: Grid) -> int | None:
    """The header of a table that has a column for each date."""
    for index, (row, below) in enumerate(pairwise(grid.rows[:30])):
        dates = [at for at, text in enumerate(row) if looks_like_date(text)]
        if len(dates) > 2 and not any(looks_like_date(below[at]) for at in dates):
            return index
        if any(map(is_amount, row)) and dates:
            break
    return None


def _across(whole: Table, where: Where, column: str | None, day_first: bool | None) -> _Tidy:
    if column is not None:
        raise Refusal(
            "the table has a column for each date",
            Message("Leave out {column}, and choose a row with {where}."),
        )
    header = whole.grid.rows[whole.header[-1]]
    dates = read_dates(filter(looks_like_date, header), day_first)
    days = {at: dates[text].toordinal() for at, text in enumerate(header) if text in dates}
    if not days:
        raise ValueError("the dates of the header have no year. Write them as in 2024-03-01.")
    table, dropped = whole.selected(where)
    cells = table.grid.rows
    rows = [row for row in table.body if any(numeral(cells[row][at]) for at in days)]
    others = [at for at in table.positions if at not in days]
    keys = table.keys(rows, others, [])
    figures = [
        _Figure(group, day, row, at)
        for row in rows
        for group in [tuple(cells[row][key] for key in keys)]
        for at, day in days.items()
    ]
    return _Tidy(
        table,
        figures,
        keys,
        _kind(table, rows, others),
        True,
        [f"left out {line}." for line in dropped],
    )


def _down(
    whole: Table, where: Where, column: str | None, date_column: str | None, day_first: bool | None
) -> _Tidy:
    time_columns, days, dated = find_days(whole, date_column, day_first)
    table, dropped = whole.selected(where)
    chosen = table.named_in(where)
    at, notes = _count_column(whole, column, [*time_columns, *chosen])
    grid, rows, skipped = table.grid, [], []
    for row in table.body:
        first = grid.first(row)
        is_remark = names_total(first) or is_note(first)
        if row in days:
            rows.append(row)
        elif is_remark or not numeral(grid.rows[row][at]):
            skipped.append(grid.place(row))
        else:
            label = grid.cell(row, time_columns[0])
            fault = f"{label} has a count, but is not a date with a day, a month and a year"
            if not days:
                raise ValueError(f"{fault}. Write the dates as in 2024-03-01.")
            raise Refusal(
                f"{fault}",
                Message("Correct it, or leave it out with {where}."),
                {"where": {table.name(time_columns[0]): f"!{label.text}"}},
            )
    dropped += [f"{listed(skipped, 6)}: no date"] * bool(skipped)
    # A second series of figures would tell any two rows apart.
    figures_too = {
        each
        for each in set(table.numeric) - chosen
        if not _is_flag(whole, each)
        and (
            says(CASES, table.names[each])
            or says(_NOT_CASES, table.names[each])
            or len(set(table.column(each))) > len(rows) / 2
        )
    }
    labels = sorted(set(table.positions) - figures_too - {at, *time_columns})
    keys = table.keys(rows, sorted(labels, key=lambda each: each not in chosen), time_columns)
    figures = [_Figure(tuple(grid.rows[r][key] for key in keys), days[r], r, at) for r in rows]
    notes += [f"left out {line}." for line in dropped]
    header = f"{table.names[at]} {_kind(table, rows, chosen)}".strip()
    return _Tidy(table, figures, keys, header, dated, notes)


def _kind(table: Table, rows: list[int], columns: Iterable[int]) -> str:
    """The labels that say what a row counts: "New cases" does, and "New Zealand" does not."""
    labels = (table.grid.rows[row][at] for row in rows[:1] for at in columns)
    return " ".join(text for text in labels if says(CASES, text) or says(CUMULATIVE, text))


def _is_flag(table: Table, at: int) -> bool:
    """Whether a column of numbers holds one code, or marks such as RKI's 0, 1 and -9."""
    texts = set(table.samples[at])
    return len(table.body) > 20 and (len(texts) == 1 or texts <= {"0", "1", "-1", "-9"})


def _count_column(table: Table, column: str | None, taken: list[int]) -> tuple[int, list[str]]:
    names = table.names
    numeric = [at for at in table.numeric if at not in taken and (names[at] or not table.header)]

    def promise(at: int) -> tuple[bool, ...]:
        name = names[at]
        cases = says(CASES, name) and not says(_NOT_CASES, name)
        # "Town" may head the town's figures.
        placed = says(vocabulary.PLACE, name) and not says(vocabulary.CODE, name)
        plain = placed or says(CUMULATIVE, name) or not is_bookkeeping(name)
        new = cases and not (says(CUMULATIVE, name) or names_total(name))
        return cases or plain, not _is_flag(table, at), cases, new

    if column is not None:
        at = table.find("column", column, numeric)
        if at in taken:
            raise Refusal(
                f"{table.place(at)} holds no counts",
                Message("Set {column} to one of {}.", table.offered(numeric)),
            )
    else:
        most = max(map(promise, numeric), default=(False,))
        if not most[0]:
            raise ValueError(f"there is no column of counts. {_COUNT_THEM}")
        best = [at for at in numeric if promise(at) == most]
        likeliest = max(best, key=lambda at: says(NEW, names[at]) or names_total(names[at]))
        choices = list(dict.fromkeys(best + numeric)) if len(best) > 1 else best
        at = table.only_one("column", "counts", choices, likeliest)
    table.check_not_split(at)
    notes = []
    if others := [table.place(e) for e in numeric if e != at and not is_bookkeeping(names[e])]:
        notes.append(f"the counts are those of {table.place(at)}, not of {listed(others, 6)}.")
    if column is None and says(_NOT_CASES, names[at]):
        notes.append(f"{table.place(at)} is read as new cases, though its header says otherwise.")
    return at, notes


def _series(tidy: _Tidy, where: Where, notes: list[str]) -> int:
    """How many series there are. Several add up only if `where` says so."""
    table, groups = tidy.table, list(dict.fromkeys(figure.group for figure in tidy.figures))
    values = dict(zip(tidy.keys, zip(*groups, strict=True), strict=False))
    if free := {key: values[key] for key in sorted(set(tidy.keys) - table.named_in(where))}:
        if 4 * len(groups) > len(tidy.figures) > 30 and not says(CASES, tidy.header):
            raise ValueError(f"the rows make no series of counts. {_COUNT_THEM}")
        example = {
            table.name(key): max(each, key=lambda text: (says(CASES, text), names_total(text)))
            for key, each in free.items()
        }
        raise Refusal(
            f"there are {len(groups):,} series of counts: {table.choices(free)}",
            Message('Choose one with {where}, or give a column the value "*" to add up its rows.'),
            {"where": example},
        )
    if len(groups) > 1:
        notes.append(f"{len(groups):,} series are added up: {table.choices(values, 8)}.")
    return len(groups)


def _by_day(tidy: _Tidy, series: int, notes: list[str]) -> dict[int, float]:
    """The figure of each day, in order. A sum with a missing part is missing."""
    grid = tidy.table.grid
    texts = {grid.rows[figure.row][figure.at] for figure in tidy.figures}
    marks = decimal_marks(texts)
    # Counts are whole, so a mark that no other figure shows to be decimal groups thousands.
    marks = marks or {"," if "." in text else "." for text in texts if is_doubtful(text)}
    counts = {text: value(text, min(marks, default=".")) for text in texts}
    parts: defaultdict[int, dict[tuple[str, ...], tuple[float, int]]] = defaultdict(dict)
    blanks = set()
    for group, day, row, at in tidy.figures:
        text = grid.rows[row][at]
        if len(marks) > 1 and is_doubtful(text):
            raise in_doubt(grid.cell(row, at))
        if (count := counts[text]) is None and is_missing(text):
            blanks.add((day, group))
        elif count is None or not math.isfinite(count) or "%" in text:
            raise ValueError(
                f"{grid.cell(row, at)} is not a count. Correct it, or empty it if it is not known."
            )
        elif group not in parts[day]:
            parts[day][group] = count, row
        elif parts[day][group][0] == count and grid.rows[parts[day][group][1]] == grid.rows[row]:
            notes.append(f"left out {grid.place(row)}: it repeats an earlier row.")
        else:
            raise Refusal(
                f"{grid.cell(row, at)} is a second count for {tidy.shown([day])}",
                Message("Correct its date, or leave its row out with {where}."),
                {"where": {"row": f"!{grid.numbers[row]}"}},
            )
    incomplete = {day for day in parts if len(parts[day]) < series}
    # Leaving out the days on which one group had no case would keep only the highest counts.
    if 4 * len(incomplete) > len(parts) and 1 in counts.values() and 0 not in counts.values():
        notes.append(
            "the file has no count of 0, so a series with no row for a date is taken to have "
            "had no case."
        )
        incomplete = {day for day, _ in blanks}
    return {
        day: sum(count for count, _ in parts[day].values())
        for day in sorted(parts.keys() - incomplete)
    }


def _new_cases(
    tidy: _Tidy, figures: dict[int, float], cumulative: bool | None, notes: list[str]
) -> dict[int, float]:
    days = sorted({figure.day for figure in tidy.figures})
    if len(figures) < 2:
        raise ValueError(
            "fewer than two dates have a count, in each series that is read. "
            "Check the columns and the rows chosen."
        )
    gaps = Counter(late - early for early, late in pairwise(days))
    step = 7 if min(gaps) > 1 and 2 * gaps[7] >= gaps.total() else 1
    if min(gaps) > 7:
        raise Refusal(
            f"the dates are {min(gaps)} days apart or more",
            Message("Give daily or weekly counts, and check {day_first}."),
        )
    if step == 1 and gaps[7] > 2:
        notes.append(
            "some counts are a week apart and others a day: fit only one of the two kinds."
        )
    if missing := set(range(days[0], days[-1] + 1, step)) - set(figures):
        notes.append(
            f"there is no figure for {tidy.shown(missing)}: left out, not counted as zero."
        )
    if are_totals(tidy.header, figures, notes) if cumulative is None else cumulative:
        notes.append(
            "the figures are read as cumulative totals. New cases are their differences, so the "
            "first date has none, nor has one that follows a missing figure."
        )
        figures = {
            d: total - figures[d - step] for d, total in figures.items() if d - step in figures
        }
    if negative := [day for day, count in figures.items() if count < 0]:
        notes.append(f"left out {tidy.shown(negative)}: a negative count, which is a correction.")
    if not all(count.is_integer() for count in figures.values()):
        notes.append("some counts are not whole. Averages and rates make an interval too narrow.")
    return {day: count for day, count in figures.items() if count >= 0}
