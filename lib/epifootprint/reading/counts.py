"""Counts of cases by date, as health agencies publish them."""

import datetime
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from .cells import FilePath, Grid
from .formats.files import opened
from .refusals import OptionNeeded, listed, quoted
from .spelling import vocabulary
from .spelling.dates import DIGITS, looks_like_date, read_dates
from .spelling.numerals import decimal_marks, numeral
from .spelling.vocabulary import folded, is_bookkeeping, is_missing, names_total, says, words
from .table import Table, Where, checked_where, find_table, is_amount, table_under
from .weights import in_doubt, is_doubtful, value

_DATE = words("dates? [a-z]*datum fecha data jour 日付")
_DAY = words("days? t time jours? tag dia giorno")
_WEEK = words("weeks? epiweek semaine [a-z]*woche kw semana settimana")
_MONTH = words("month mois monat mes mese")
_YEAR = words("year annee jahr ano anno")
_CASES = words(
    "cases? confirmed positives? infections? incidence cas confirmes positifs [a-z]*falle? casos",
    "casi positivi 陽性者数 感染者数",
)
_NOT_CASES = words(
    "deaths? deces todesfalle tests? hospital[a-z]* icu recovered active per smoothed rolling",
    "rate average avg mean percent probable",
)
_NEW = words("new daily weekly incidence nouveaux neue?[a-z]* nuevos nuovi 新規")
_CUMULATIVE = words("cum cumul[a-z]* kumul[a-z]* acumul[a-z]* running to_date 累計 累積")
_YEAR_WEEK = re.compile(r"(\d{4})[-/ ]?(\d\d?)")
_DAY_NUMBER = re.compile(r"(?:[a-z]+ ?)?(-?\d{1,6})(?:[.,]0+)?")
# New counts that are not a plain exponential do not rise for this many steps without falling.
_LONG_RISE = 14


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
        counts = _new_cases(tidy, _by_day(tidy, conditions, notes), cumulative, notes)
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
        raise ValueError(
            "the table has a column for each date. Leave out the option column, and choose a row "
            "with the option where."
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
    labels = " ".join(cells[row][at] for row in rows[:1] for at in others)
    return _Tidy(table, figures, keys, labels, True, [f"left out {line}." for line in dropped])


def _down(
    whole: Table, where: Where, column: str | None, date_column: str | None, day_first: bool | None
) -> _Tidy:
    time_columns, days, dated = _days(whole, date_column, day_first)
    table, dropped = whole.selected(where)
    chosen = table.named_in(where)
    at, notes = _count_column(whole, column, [*time_columns, *chosen])
    grid, rows, skipped = table.grid, [], []
    for row in table.body:
        first = grid.first(row)
        is_remark = names_total(first) or vocabulary.NOTE.match(folded(first))
        if row in days:
            rows.append(row)
        elif is_remark or not numeral(grid.rows[row][at]):
            skipped.append(grid.place(row))
        else:
            label = grid.cell(row, time_columns[0])
            fault = f"{label} has a count, but is not a date with a day, a month and a year"
            if not days:
                raise ValueError(f"{fault}. Write the dates as in 2024-03-01.")
            raise OptionNeeded(
                f"{fault}. Correct it, or leave it out with the option where.",
                {"where": {table.name(time_columns[0]): f"!{label.text}"}},
            )
    dropped += [f"{listed(skipped, 6)}: no date"] * bool(skipped)
    # A second series of figures would tell any two rows apart.
    figures_too = {
        each
        for each in set(table.numeric) - chosen
        if says(_CASES, table.names[each])
        or says(_NOT_CASES, table.names[each])
        or len(set(table.column(each))) > len(rows) / 2
    }
    labels = sorted(set(table.positions) - figures_too - {at, *time_columns})
    keys = table.keys(rows, sorted(labels, key=lambda each: each not in chosen), time_columns)
    figures = [_Figure(tuple(grid.rows[r][key] for key in keys), days[r], r, at) for r in rows]
    notes += [f"left out {line}." for line in dropped]
    return _Tidy(table, figures, keys, table.names[at], dated, notes)


def _days(
    table: Table, date_column: str | None, day_first: bool | None
) -> tuple[list[int], dict[int, int], bool]:
    """The columns that give the time, the day of each row, and whether those are dates."""
    given = [] if date_column is None else [table.find("date_column", date_column)]
    columns, texts = _date_texts(table, given)
    if columns:
        dates = read_dates(texts, day_first)
        _check_not_half_swapped([text for text in texts if text in dates], dates)
        days = zip(table.body, texts, strict=True)
        return columns, {row: dates[text].toordinal() for row, text in days if text in dates}, True
    columns = given or _headed(table, _DAY, _WEEK, _DATE)[:1] or [0] * (not table.header)
    if not columns or len(table.names) < 2:
        raise ValueError(
            "no column holds dates, or is headed day or week. Name the one that numbers the days "
            f"with the option date_column, among {table.offered(table.positions)}."
        )
    step = 7 if says(_WEEK, table.names[columns[0]]) else 1
    numbers = (_DAY_NUMBER.fullmatch(folded(text)) for text in table.column(columns[0]))
    found = zip(table.body, numbers, strict=True)
    return columns, {row: step * int(number[1]) for row, number in found if number}, False


def _headed(table: Table, *kinds: re.Pattern[str]) -> list[int]:
    columns = [at for at in table.positions if not says(_CASES, table.names[at])]
    return [
        at for kind in kinds for at in columns if says(kind, table.names[at]) and table.samples[at]
    ]


def _date_texts(table: Table, given: list[int]) -> tuple[list[int], list[str]]:
    """The columns that make up the dates, if there are any, and the date of each row as text."""
    # Elsewhere, five or eight digits are a count.
    in_digits = given or _headed(table, _DATE, _DAY) or [0] * (not table.header)

    def holds_dates(at: int) -> bool:
        texts = table.samples[at]
        found = (looks_like_date(t) or (at in in_digits and DIGITS.fullmatch(t)) for t in texts)
        return 2 * sum(map(bool, found)) > len(texts)

    dated = list(filter(holds_dates, given or table.positions))
    # The date of the download is the same in every row.
    dated = [at for at in dated if len(set(table.samples[at])) > 1] or dated[:1]
    if len(dated) > 1:
        raise OptionNeeded(
            f"there are several columns of dates: {table.offered(dated)}. "
            "Choose one with the option date_column.",
            {"date_column": table.name(dated[0])},
        )
    if dated:
        return dated, table.column(dated[0])
    year, month, day = (_headed(table, kind)[:1] for kind in (_YEAR, _MONTH, _DAY))
    week = [at for at in _headed(table, _WEEK) if at in (given or [at])][:1]
    if year and month and day and not given:
        parts, joint = year + month + day, "-"
    elif week and any(map(_YEAR_WEEK.fullmatch, table.samples[week[0]])):
        return week, [_YEAR_WEEK.sub(r"\1-W\2", text) for text in table.column(week[0])]
    else:
        parts, joint = year + week if year and week else [], "-W"
    return parts, list(map(joint.join, zip(*map(table.column, parts), strict=True)))


def _check_not_half_swapped(texts: list[str], dates: dict[str, datetime.date]) -> None:
    """Refuse what a spreadsheet of another country makes of dates: it swaps those that it can."""
    stored = [text for text in dates if re.match(r"\d{4}-", text)]
    order = list(dict.fromkeys(dates[text] for text in texts))
    swappable = all(dates[text].day <= 12 for text in stored)
    if 0 < len(stored) < len(dates) and swappable and sorted(order) not in (order, order[::-1]):
        raise ValueError(
            f"dates such as {quoted(stored[0])} are out of order among those written otherwise: a "
            "spreadsheet may have swapped their day and month. Use the file as it was downloaded."
        )


def _count_column(table: Table, column: str | None, taken: list[int]) -> tuple[int, list[str]]:
    names = table.names
    numeric = [at for at in table.numeric if at not in taken and (names[at] or not table.header)]
    if column is not None:
        at = table.find("column", column, numeric)
        if at in taken:
            raise ValueError(
                f"{table.place(at)} holds no counts. Set the option column to one of "
                f"{table.offered(numeric)}."
            )
    else:
        cases = [
            at for at in numeric if says(_CASES, names[at]) and not says(_NOT_CASES, names[at])
        ]
        new = [at for at in cases if not (says(_CUMULATIVE, names[at]) or names_total(names[at]))]
        plain = [
            at for at in numeric if says(_CUMULATIVE, names[at]) or not is_bookkeeping(names[at])
        ]
        places = [
            at
            for at in numeric
            if says(vocabulary.PLACE, names[at]) and not says(vocabulary.CODE, names[at])
        ]
        best = new or cases or sorted({*plain, *places})
        if not best:
            raise ValueError(
                "there is no column of counts. Give a row for each date, with its count."
            )
        if len(best) > 1:
            choices = table.offered(dict.fromkeys(best + numeric))
            raise OptionNeeded(
                f"there are several columns of counts: {choices}. "
                "Choose one with the option column.",
                {"column": table.name(best[0])},
            )
        at = best[0]
    table.check_not_split(at)
    others = [e for e in numeric if e != at and not is_bookkeeping(names[e])]
    note = (
        f"the counts are those of {table.place(at)}, not of {listed(map(table.place, others), 6)}."
    )
    return at, [note] * bool(others)


def _by_day(tidy: _Tidy, where: Where, notes: list[str]) -> dict[int, float]:
    """The figure of each day, in order. A sum with a missing part is missing."""
    table, grid = tidy.table, tidy.table.grid
    groups = list(dict.fromkeys(figure.group for figure in tidy.figures))
    chosen = table.named_in(where)
    values = dict(zip(tidy.keys, zip(*groups, strict=True), strict=False))
    if free := {key: values[key] for key in tidy.keys if key not in chosen}:
        raise OptionNeeded(
            f"there are {len(groups):,} series of counts: {table.choices(free)}. Choose "
            'one with the option where, or give a column the value "*" to add up its rows.',
            {"where": {table.name(key): free[key][0] for key in free}},
        )
    texts = {grid.rows[figure.row][figure.at] for figure in tidy.figures}
    marks = decimal_marks(texts)
    # Counts are whole, so a mark that no other figure shows to be decimal groups thousands.
    marks = marks or {"," if "." in text else "." for text in texts if is_doubtful(text)}
    mark = min(marks, default=".")
    parts: defaultdict[int, dict[tuple[str, ...], float]] = defaultdict(dict)
    for group, day, row, at in tidy.figures:
        text = grid.rows[row][at]
        count = value(text, mark)
        if len(marks) > 1 and is_doubtful(text):
            raise in_doubt(grid.cell(row, at))
        if count is None and is_missing(text):
            continue
        if count is None or not math.isfinite(count) or "%" in text:
            raise ValueError(
                f"{grid.cell(row, at)} is not a count. Correct it, or empty it if it is not known."
            )
        if group in parts[day]:
            if parts[day][group] != count:
                raise OptionNeeded(
                    f"{grid.cell(row, at)} is a second count for {tidy.shown([day])}. Correct its "
                    "date, or leave its row out with the option where.",
                    {"where": {"row": f"!{grid.numbers[row]}"}},
                )
            notes.append(f"left out {grid.place(row)}: it repeats an earlier row.")
        parts[day][group] = count
    if len(groups) > 1:
        notes.append(f"{len(groups):,} series are added up: {table.choices(values, 8)}.")
    return {d: sum(parts[d].values()) for d in sorted(parts) if len(parts[d]) == len(groups)}


def _new_cases(
    tidy: _Tidy, figures: dict[int, float], cumulative: bool | None, notes: list[str]
) -> dict[int, float]:
    days = sorted({figure.day for figure in tidy.figures})
    if len(figures) < 2:
        raise ValueError(
            "fewer than two dates have a count. Check the columns and the rows chosen."
        )
    gaps = Counter(late - early for early, late in pairwise(days))
    step = 7 if min(gaps) > 1 and 2 * gaps[7] >= gaps.total() else 1
    if min(gaps) > 7:
        raise ValueError(
            f"the dates are {min(gaps)} days apart or more. Give daily or weekly counts, and check "
            "the option day_first."
        )
    if step == 1 and gaps[7] > 2:
        notes.append(
            "some counts are a week apart and others a day: fit only one of the two kinds."
        )
    if missing := set(range(days[0], days[-1] + 1, step)) - set(figures):
        notes.append(
            f"there is no figure for {tidy.shown(missing)}: left out, not counted as zero."
        )
    if _are_totals(tidy.header, figures, notes) if cumulative is None else cumulative:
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


def _are_totals(header: str, figures: dict[int, float], notes: list[str]) -> bool:
    """Whether the figures are running totals, from their header and from whether they ever fall."""
    counts = list(figures.values())
    falls = sum(late < early for early, late in pairwise(counts))
    rising = counts[-1] > counts[0] and falls <= len(counts) // 15
    question = "Say with the option cumulative whether they are running totals."
    if says(_CUMULATIVE, header):
        if falls > len(counts) / 4:
            raise OptionNeeded(
                f"the figures of {quoted(header)} often fall. {question}", {"cumulative": False}
            )
        return True
    if says(_NEW, header) or not rising:
        return False
    if names_total(header):
        return True
    if len(counts) < 5 or _is_exponential(list(figures), counts):
        notes.append(
            "the figures hardly ever fall, and are read as new cases. If they are running totals, "
            "set the option cumulative."
        )
        return False
    if len(counts) < _LONG_RISE:
        raise OptionNeeded(f"the figures never fall. {question}", {"cumulative": True})
    notes.append("the figures hardly ever fall. If they are new cases, set the option cumulative.")
    return True


def _is_exponential(days: Sequence[int], counts: Sequence[float]) -> bool:
    """Whether one exponential fits within Poisson noise. Its differences then grow alike."""
    times, heights = np.array(days) - days[0], np.maximum(counts, 0.5)
    line = np.polyfit(times, np.log(heights), 1, w=np.sqrt(heights))
    fitted = np.exp(np.polyval(line, times))
    return bool(np.sum((heights - fitted) ** 2 / fitted) < 2 * (len(counts) - 2))
