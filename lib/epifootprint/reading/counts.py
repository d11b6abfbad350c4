"""Counts of cases by date, as health agencies publish them."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import pandas as pd

from ..core import checks
from ..core.notes import Note
from ..core.refusals import Message, Refusal
from .cases import layouts
from .cases.days import find_days, read_days
from .cells import FilePath
from .figures import decimal_mark, in_doubt, is_doubtful, value
from .formats.files import opened
from .groups import choices, holds_times, question, varying, whole_among
from .phrases import quoted
from .spelling.dates import looks_like_date
from .spelling.vocabulary import CASES, is_missing, names_total, says
from .table import Where, checked_where, find_table
from .tidy import Tidy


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
        checks.choice("weeks", weeks, ("iso", "cdc"))
    if one_per_row and column:
        raise Refusal(
            "a list of cases has no column of counts",
            Message("Leave out {column}."),
            kind="conflict",
        )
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
            tidy = layouts.down(table, days, conditions, column, one_per_row)
        if not (used := tidy.entries):
            raise Refusal(
                "no row has a date and a count",
                "Check the columns and rows chosen.",
                kind="too_little",
            )
        if one_per_row:
            figures = rows = pd.DataFrame({"": Counter(entry.key for entry in used)}, dtype=float)
        else:
            figures, rows = _by_day_and_group(tidy)
        if (gap := figures.sort_index().index.diff().min()) > 27:
            remedy = Message("Give daily or weekly counts, and check {day_first}.")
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


def _check_groups(tidy: Tidy, values: dict[str, float]) -> None:
    """Several series add up only if `where` says so, and never a whole with its parts."""
    entries, known = tidy.entries, {text: x for text, x in values.items() if not math.isnan(x)}
    groups: dict[tuple[str, ...], float] = defaultdict(float)
    for entry in entries:
        groups[entry.group] += known.get(entry.figure, 0)
    best = max(groups, key=lambda g: (sum(says(CASES, x) + names_total(x) for x in g), groups[g]))
    wholes = {key: whole_among(entries, known, n) for n, key in enumerate(tidy.keys)}
    if free := [key for key in varying(tidy, entries) if key not in tidy.chosen]:
        counted = says(CASES, tidy.header) and len(values) < len(entries)  # and not numbered
        if 4 * len(groups) > len(entries) > 30 and not counted:
            raise Refusal("the rows make no series of counts", layouts.IF_A_LIST, kind="unsuitable")
        # Neither dates add up, nor kinds of figure, such as cases and deaths.
        add = [key for key in free if not ((whole := wholes[key]) and whole.certain)]
        if any(says(CASES, x) for x in best) or any(holds_times(tidy.table, key) for key in free):
            add = []
        raise question(tidy, entries, f"there are {len(groups):,} series of counts", best, add)
    for whole in filter(None, wholes.values()):
        if whole.certain:
            cause = f"{quoted(whole.value)} holds the other series, so they cannot be added up"
            raise question(tidy, entries, cause, next(g for g in groups if whole.value in g))
        tidy.warn("assumed", f"check that {quoted(whole.value)} does not hold the other series.")
    if len(groups) > 1:
        tidy.warn("added_up", f"{len(groups):,} series are added up: {choices(tidy, entries, 8)}.")


def _by_day_and_group(tidy: Tidy) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures, with a column for each series, and the row that each is in."""
    grid, values = tidy.table.grid, _values(tidy)
    _check_groups(tidy, values)
    rows: dict[str, dict[int, int]] = {}
    figures: dict[str, dict[int, float]] = {}
    for entry in tidy.entries:
        name = ", ".join(filter(None, entry.group))
        earlier = rows.setdefault(name, {}).setdefault(entry.key, entry.row)
        if math.isnan(figures.setdefault(name, {}).get(entry.key, math.nan)):
            figures[name][entry.key] = values[entry.figure]
        elif earlier != entry.row and grid.rows[earlier] == grid.rows[entry.row]:
            tidy.dropped.append(f"{grid.place(entry.row)}: it repeats an earlier row")
        elif not is_missing(entry.figure):
            raise Refusal(
                f"{tidy.figure_cell(entry)} is a second count for {quoted(entry.label)}",
                Message("Correct its date, or leave a row out with {where}. {}", layouts.IF_A_LIST),
                kind="repeated",
            )
    return pd.DataFrame(figures), pd.DataFrame(rows)
