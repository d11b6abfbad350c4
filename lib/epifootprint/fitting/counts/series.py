"""Counts of new cases by date or by day, from a file or a Series, and a window of them."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import checks
from ...core.notes import Note
from ...core.refusals import Message, Option, Refusal, naming
from ...reading.counts import CaseTable, read_counts
from ...reading.spelling.dates import read_dates
from .coverage import COVERS
from .dates import LONGEST, are_months, elapsed, listed_dates, moment, shown
from .regions import added_up

_WEEK = re.compile(r"(\d{4})[-/ ]?(?:k?[ws][- ]?)?(\d\d?)", re.IGNORECASE)
_NUMBERED = re.compile(r"(week|w|day|) ?(\d{1,18})", re.IGNORECASE)


@dataclass(frozen=True)
class Counts:
    """New cases, and how they were obtained.

    Attributes:
        series: by date or by day, in order. NaN is a count that is not known.
        of_totals: whether they are differences, which cover all the days since the one before.
        breaks, waits: those of a `Sum`.
        weeks: "iso", "cdc" or "numbered", if the file gives weeks.
        covers: one of the `COVERS` or "month", if that is settled.
    """

    series: pd.Series
    notes: tuple[Note, ...]
    of_totals: bool
    breaks: pd.DataFrame
    waits: pd.DataFrame
    weeks: str | None
    covers: str | None


def case_counts(
    given: Any,
    missing: str | None = None,
    cumulative: bool | None = None,
    covers: str | None = None,
    **options: Any,
) -> Counts:
    """From a file or a Series, with the arguments of `fit_growth`."""
    checks.switch("cumulative", cumulative)
    if covers is not None:
        checks.choice("covers", covers, COVERS)
    is_zero = missing is not None and bool(checks.choice("missing", missing, ("zero",)))
    if options.get("one_per_row"):
        if cumulative:
            raise Refusal(
                "a list of cases has no totals", Message("Leave out {cumulative}."), kind="conflict"
            )
        is_zero, cumulative = True, False
    if isinstance(given, str | os.PathLike):
        table = read_counts(given, **options)
        with naming(os.fspath(given)):
            return _new_cases(table, cumulative, is_zero, covers)
    if options:
        raise Refusal(
            f"{', '.join(options)} can only be given with the path of a file", kind="conflict"
        )
    figures = _as_series(given).to_frame("")
    return _new_cases(CaseTable(figures, figures.isna() & False), bool(cumulative), is_zero, covers)


def _new_cases(
    table: CaseTable, cumulative: bool | None, absent_is_zero: bool, covers: str | None
) -> Counts:
    notes = list(table.notes)
    if table.figures.notna().any(axis=1).sum() < 2:
        raise Refusal(
            "there are no counts to fit: fewer than two dates have one", kind="too_little"
        )
    series, of_totals, is_sparse, breaks, waits = added_up(table, cumulative, absent_is_zero, notes)
    if of_totals and covers not in (None, "before"):
        cause = "the difference of two totals covers the days between them"
        raise Refusal(cause, Message("Leave out {covers}."), kind="conflict")
    if (absent_is_zero or (is_sparse and covers is None)) and not of_totals:
        series = _with_zeros(series)
    if of_totals:
        covers = "before"
    elif are_months(series.index) and covers != "before":
        text = "each count is that of its date's month. If it ends on that date, set {covers} to "
        notes.append(Note("assumed", Message(text + "'before'.")))
        covers = "month"
    elif is_sparse:
        covers = covers or "own"
    if negative := listed_dates(series.index[series < 0]):
        note = f"Negative counts are corrections, and are left out: {negative}."
        notes.append(Note("left_out", note))
    if table.header and (series % 1).any():
        note = "some counts are not whole. Averages and rates make an interval too narrow."
        notes.append(Note("assumed", note))
    series = series.where(series >= 0)
    return Counts(series, tuple(notes), of_totals, breaks, waits, table.weeks, covers)


def _with_zeros(series: pd.Series) -> pd.Series:
    """With a 0 for each day, each week or each month that has no count."""
    time = elapsed(series.index)
    if (time % 1).any() or time[-1] > LONGEST:
        raise Refusal(
            "the counts are not of whole days", Message("Leave out {missing}."), kind="conflict"
        )
    grid = np.arange(0, int(time[-1]) + 1, 1 if (time % 7).any() else 7)
    dated = isinstance(series.index, pd.DatetimeIndex)
    index = series.index[0] + (pd.to_timedelta(grid, "D") if dated else grid)
    if are_months(series.index):
        days = pd.date_range(series.index[0], series.index[-1])
        index = days[days.is_month_end if days[0].is_month_end else days.day == days[0].day]
    return series.reindex(pd.Index(index, name=series.index.name), fill_value=0)


def _as_series(counts: Any) -> pd.Series:
    if not isinstance(counts, pd.Series | Mapping | list | tuple | np.ndarray):
        raise Refusal(
            "counts must be a Series by date or by day, or the path of a file, "
            f"not a {type(counts).__name__}",
            kind="invalid",
        )
    if isinstance(counts, np.ndarray) and counts.ndim > 1:
        raise checks.must_be("the shape of counts", "that of one series", counts.shape)
    series = pd.Series(counts)
    try:
        series = series.astype(float)
    except (TypeError, ValueError) as error:
        raise Refusal(f"counts must be numbers ({error})", kind="invalid") from None
    if (series.abs() > 1e12).any():
        raise Refusal(f"counts must be at most 1e12, not {series.abs().max():g}", kind="too_large")
    index = (
        series.index.to_timestamp() if isinstance(series.index, pd.PeriodIndex) else series.index
    )
    moments = [moment("the index of counts", each) for each in index]
    if len({isinstance(each, pd.Timestamp) for each in moments}) > 1:
        raise Refusal("the index of counts must hold dates or days, not both", kind="invalid")
    series = series.set_axis(moments).sort_index()
    if series.index.has_duplicates:
        again = shown(series.index[series.index.duplicated()][0])
        raise Refusal(
            f"counts has {again} twice", "Add those up, or choose one region", kind="repeated"
        )
    return series


def ends_of(counts: Counts, first: object, last: object) -> tuple[Any, Any]:
    """The first and the last date or day, between which there are counts."""
    if (index := counts.series.dropna().index).empty:
        raise Refusal("there are no counts to fit", kind="too_little")
    start = index[0] if first is None else moment_in(counts, "first", first)
    end = index[-1] if last is None else moment_in(counts, "last", last)
    if not ((index >= start) & (index <= end)).any():
        raise Refusal(
            f"there is no count from {shown(start)} to {shown(end)}: {_held(counts)}",
            kind="too_little",
        )
    return start, end


def moment_in(counts: Counts, name: str, given: object) -> Any:
    """The date or the day that an option gives. A week is one of the file's own."""
    dated, text = isinstance(counts.series.index, pd.DatetimeIndex), str(given).strip()
    if dated and counts.weeks and (week := _WEEK.fullmatch(text)):
        dates = read_dates([f"{week[1]}-W{week[2]}"], None, counts.weeks == "cdc")
        given = next(iter(dates.values()), given)  # none in a year such as 0000
    elif not dated and (numbered := _NUMBERED.fullmatch(text)):
        given = _numbered_day(counts, name, numbered[1].lower(), int(numbered[2]))
    found = moment(name, given)
    if isinstance(found, pd.Timestamp) != dated:
        cause = Message("{} must be a {}", Option(name, bare=True), "date" if dated else "number")
        raise Refusal(Message("{}, not {}: {}", cause, repr(given), _held(counts)), kind="invalid")
    return found


def _numbered_day(counts: Counts, name: str, unit: str, number: int) -> int:
    """In a file of numbered weeks, a bare number is a week, unless it is the day of one too."""
    index = counts.series.index
    is_week = not unit and counts.weeks == "numbered" and 7 * number in index
    if is_week and number and number in index:
        cause = Message("{} may be a week or a day", Option(name))
        raise Refusal(cause, f"Write 'W{number}' or 'day {number}'.", kind="ambiguous")
    return 7 * number if is_week or unit.startswith("w") else number


def _held(counts: Counts) -> str:
    return f"the counts go from {shown(counts.series.index[0])} to {shown(counts.series.index[-1])}"
