"""Counts of cases by date, as health agencies publish them."""

import math
from collections import Counter
from datetime import date
from typing import NamedTuple

import pandas as pd

from ..core import checks
from ..core.notes import Note
from ..core.refusals import Message, Question, Refusal
from .cases import layouts
from .cases.days import find_days, read_days
from .cells import FilePath
from .figures import decimal_mark, in_doubt, is_doubtful, value
from .formats.files import opened
from .groups import holds_times, parts, varying, which_group, whole_among
from .phrases import quoted
from .questions import choice, which_value
from .spelling.dates import looks_like_date
from .spelling.vocabulary import CASES, UNIT, heads_weights, is_missing, says
from .table import NO_COLUMN, Where, checked_where, find_table
from .tidy import Tidy

_MOST_KINDS = 30  # of figures. More labels are places, even if one speaks of cases.


class CaseTable(NamedTuple):
    """The figures of a file of cases, with a row for each date or day and a column for each series.

    Attributes:
        figures: NaN where the file gives none.
        absent: whether the file has no row at all for a figure.
        header: the words that say what the figures count.
        weeks: "iso", "cdc" or "numbered", if the file gives weeks.
    """

    figures: pd.DataFrame
    absent: pd.DataFrame
    header: str = ""
    notes: tuple[Note, ...] = ()
    weeks: str | None = None


def read_counts(
    path: FilePath,
    *,
    where: Where | None = None,
    column: str | None = None,
    date_column: str | None = None,
    day_first: bool | None = None,
    weeks: str | None = None,
    one_per_row: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> CaseTable:
    """Read a file of cases. `fit_growth` explains the options."""
    checks.switch("day_first", day_first)
    checks.switch("one_per_row", one_per_row)
    if weeks is not None:
        checks.choice("weeks", weeks, ("iso", "cdc", NO_COLUMN))
    is_list = one_per_row and column in (None, NO_COLUMN)
    conditions = checked_where(where)
    with opened(path, sheet, encoding) as grid:
        may_run_across = not (date_column or one_per_row)
        table = find_table(grid, lambda row: may_run_across and layouts.is_row_of_dates(grid, row))
        if may_run_across and table.header and layouts.is_row_of_dates(grid, table.header[-1]):
            if column is not None:
                remedy = Message("Leave out {column}, and choose a row with {where}.")
                raise Refusal("the table has a column for each date", remedy, kind="conflict")
            labels = {at: text for at, text in enumerate(table.labels) if looks_like_date(text)}
            days = read_days([], labels, "", day_first, weeks)
            tidy = layouts.across(table, days, conditions)
        else:
            days = find_days(table, date_column, day_first, weeks)
            tidy = layouts.down(table, days, conditions, column, is_list)
        if not (used := tidy.entries):
            raise Refusal(
                "no row has a date and a count",
                "Check the columns and rows chosen.",
                kind="too_little",
            )
        if is_list:
            figures = rows = pd.DataFrame({"": Counter(entry.key for entry in used)}, dtype=float)
            if figures[""].nunique() == 1 < len(figures):
                cause = "every date has as many rows as any other, so the rows are not cases"
                raise Refusal(cause, Message("Leave out {one_per_row}."), kind="unsuitable")
        else:
            figures, rows = _by_day_and_group(tidy, one_per_row)
        # Read the wrong way round, the first days of a month become one day of each month.
        day = date.fromordinal(used[0].key).day if days.dated else 0
        may_be_swapped = day_first is not None and 1 < day <= 12
        if (gap := figures.sort_index().index.diff().min()) > (27 if may_be_swapped else 31):
            remedy = Message("Give daily, weekly or monthly counts, and check {day_first}.")
            raise Refusal(f"the dates are {gap:.0f} days apart or more", remedy, kind="unsuitable")
    notes = [*filter(None, [days.note]), *tidy.warnings, *tidy.left_out()]
    notes += table.hidden((entry.row for entry in used), {entry.at for entry in used})
    figures, rows = (
        each.rename(pd.Timestamp.fromordinal if days.dated else int).sort_index()
        for each in (figures.rename_axis("date" if days.dated else "day"), rows)
    )
    return CaseTable(figures, rows.isna(), tidy.header, tuple(notes), days.weeks)


def _values(tidy: Tidy) -> dict[str, float]:
    """The number that each figure is, or NaN if it is missing."""
    mark = decimal_mark("counts", [entry.figure for entry in tidy.entries], tidy.table)
    values = {}
    for text, entry in {entry.figure: entry for entry in reversed(tidy.entries)}.items():
        count, cell = value(text, mark), tidy.figure_cell(entry)
        if mark is None and is_doubtful(text):
            raise in_doubt(cell)
        if not is_missing(text) and (count is None or not math.isfinite(count) or "%" in text):
            raise Refusal(
                f"{cell} is not a count",
                "Correct it, or empty it if it is not known.",
                kind="invalid",
            )
        values[text] = math.nan if count is None else count
    return values


def _check_groups(tidy: Tidy, values: dict[str, float], if_a_list: Question) -> None:
    """Several series add up only if `where` says so, and never a whole with its parts."""
    entries, known = tidy.entries, {text: x for text, x in values.items() if not math.isnan(x)}
    table, groups = tidy.table, {entry.group for entry in entries}
    wholes = {key: whole_among(entries, known, n) for n, key in enumerate(tidy.keys)}
    if free := {key: x for key, x in varying(tidy, entries).items() if key not in tidy.chosen}:
        is_named = says(CASES, tidy.header) or heads_weights(tidy.header)
        if 4 * len(groups) > len(entries) > 30 and not (is_named and len(values) < len(entries)):
            cause = f"the rows make no series, and {table.place(entries[0].at)} may not count cases"
            sums = (which_value(table.name(key), {}, True) for key in free)
            raise choice(cause, if_a_list, *sums, kind="unsuitable")
        # Neither dates add up, nor kinds of figure, such as cases and deaths.
        add = [
            key
            for key, labels in free.items()
            if not ((whole := wholes[key]) and whole.certain) and not holds_times(table, key)
            if not says(UNIT, table.names[key])
            if len(labels) > _MOST_KINDS or not any(says(CASES, x) for x in labels)
        ]
        questions = which_group(tidy, entries, known, add)
        raise choice(f"there are {len(groups):,} series of counts", *questions)
    for whole in filter(None, wholes.values()):
        if whole.certain:
            cause = f"{quoted(whole.value)} holds the other series, so they cannot be added up"
            raise choice(cause, *which_group(tidy, entries, known))
        tidy.warn("assumed", f"check that {quoted(whole.value)} does not hold the other series.")
    if len(groups) > 1:
        tidy.warn("added_up", f"{len(groups):,} series are added up: {parts(tidy, entries)}.")


def _by_day_and_group(tidy: Tidy, rows_add_up: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures, with a column for each series, and the row that each is in."""
    grid, values = tidy.table.grid, _values(tidy)
    no_counts = Question("column", {NO_COLUMN: "each row is one case"})
    _check_groups(tidy, values, no_counts if rows_add_up else layouts.IF_A_LIST)
    rows: dict[str, dict[int, int]] = {}
    figures: dict[str, dict[int, float]] = {}
    for entry in tidy.entries:
        name = ", ".join(filter(None, entry.group))
        earlier = rows.setdefault(name, {}).setdefault(entry.key, entry.row)
        if rows_add_up and earlier != entry.row:
            figures[name][entry.key] += values[entry.figure]
        elif math.isnan(figures.setdefault(name, {}).get(entry.key, math.nan)):
            figures[name][entry.key] = values[entry.figure]
        elif earlier != entry.row and grid.rows[earlier] == grid.rows[entry.row]:
            tidy.dropped.append(f"{grid.place(entry.row)}: it repeats an earlier row")
        elif not is_missing(entry.figure):
            raise choice(
                f"{tidy.figure_cell(entry)} is a second count for {quoted(entry.label)}",
                layouts.IF_A_LIST._replace(hints={True: "the rows are cases or reports to add up"}),
                kind="repeated",
                more=Message(
                    "If it is a mistake, correct its date, or leave a row out with {where}."
                ),
            )
    return pd.DataFrame(figures), pd.DataFrame(rows)
