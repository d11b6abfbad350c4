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
from ...reading.phrases import listed, quoted
from ...reading.spelling.dates import read_dates
from .dates import LONGEST, elapsed, moment, shown
from .totals import are_totals, differences

_WEEK = re.compile(r"(\d{4})[-/ ]?(?:k?[ws][- ]?)?(\d\d?)", re.IGNORECASE)
_NUMBERED = re.compile(r"(week|w|day|) ?(\d{1,18})", re.IGNORECASE)
# A series with so few cases, or so small a share of the sum, may well have none on some day.
_FEW_CASES, SMALL_SHARE = 5, 0.1


@dataclass(frozen=True)
class Counts:
    """New cases, and how they were obtained.

    Attributes:
        series: by date or by day, in order. NaN is a count that is not known.
        of_totals: whether they are differences, which cover all the days since the one before.
        joins: by the date on which regions or the like join the sum, their `names` and `share`.
        waits: by date and by region, whether a large one gives 0 while others report.
        weeks: "iso", "cdc" or "numbered", if the file gives weeks.
    """

    series: pd.Series
    notes: tuple[Note, ...]
    of_totals: bool
    joins: pd.DataFrame
    waits: pd.DataFrame
    weeks: str | None


def case_counts(
    given: Any, missing: str | None = None, cumulative: bool | None = None, **options: Any
) -> Counts:
    """From a file or a Series, with the arguments of `fit_growth`."""
    checks.switch("cumulative", cumulative)
    is_zero = missing is not None and bool(checks.choice("missing", missing, ("zero",)))
    if options.get("one_per_row"):
        if cumulative:
            raise Refusal(
                "a list of cases has no totals", Message("Leave out {cumulative}."), kind="conflict"
            )
        is_zero = True
    if isinstance(given, str | os.PathLike):
        table = read_counts(given, **options)
        with naming(os.fspath(given)):
            if options.get("one_per_row") and table.figures[""].nunique() == 1 < len(table.figures):
                cause = "every date has as many rows as any other, so the rows are not cases"
                raise Refusal(cause, Message("Leave out {one_per_row}."), kind="unsuitable")
            return _new_cases(table, cumulative, is_zero)
    if options:
        raise Refusal(
            f"{', '.join(options)} can only be given with the path of a file", kind="conflict"
        )
    figures = _as_series(given).to_frame("")
    return _new_cases(CaseTable(figures, figures.isna() & False), bool(cumulative), is_zero)


def _new_cases(table: CaseTable, cumulative: bool | None, absent_is_zero: bool) -> Counts:
    notes = list(table.notes)
    # A series adds nothing before its first figure. After it, a sum needs all of its parts.
    begun = table.figures.notna().cummax()
    figures = table.figures.where(begun, 0).where(begun.any(axis=1), axis=0)
    sums = figures.sum(axis=1, skipna=False).dropna()
    if len(sums) < 2:
        raise Refusal(
            "there are no counts to fit: fewer than two dates have one", kind="too_little"
        )
    shares = _shares(figures.ffill(), figures.sum(axis=1))
    starts = {name: begun[name].idxmax() for name in figures if begun[name].any()}
    if late := {name: day for name, day in starts.items() if day > min(starts.values())}:
        firsts = (f"{quoted(name)} ({shown(day)})" for name, day in late.items())
        note = f"some series start late, and add nothing before: {listed(firsts, 6)}."
        notes.append(Note("added_up", note))
    joiners = [(day, name, shares.loc[day, name]) for name, day in late.items()]
    joins = pd.DataFrame(joiners, columns=["day", "names", "share"]).query("share > 0")
    joins = joins.groupby("day").agg({"names": list, "share": "sum"})

    if cumulative is None:
        cumulative = are_totals(table.header, sums, notes)
    if cumulative:
        note = "the figures are read as cumulative totals. New cases are their differences."
        notes.append(Note("reading", note))
        series = differences(sums)
        # The first total of a series holds all its earlier cases.
        series[series.index.isin(joins.index)] = np.nan
        if slips := _dates(sums.index.difference(series.index)):
            note = f"left out the totals of {slips}: the total falls there, so some are wrong."
            notes.append(Note("left_out", note))
    else:
        lacking = shares.where(table.absent).sum(axis=1) > SMALL_SHARE
        had_none = (table.absent & begun).mul(absent_is_zero | ~lacking, axis=0)
        series = figures.mask(had_none, 0).sum(axis=1, skipna=False)
        if unknown := _dates(series.index[series.isna()]):
            note = f"there is no figure for {unknown}: left out, not counted as zero."
            notes.append(Note("left_out", note))
        series = _with_zeros(series) if absent_is_zero else series
    if negative := _dates(series.index[series < 0]):
        note = f"Negative counts are corrections, and are left out: {negative}."
        notes.append(Note("left_out", note))
    if table.header and (series % 1).any():
        note = "some counts are not whole. Averages and rates make an interval too narrow."
        notes.append(Note("assumed", note))
    waits = _waits((figures.diff() if cumulative else figures).where(begun))
    return Counts(series.where(series >= 0), tuple(notes), cumulative, joins, waits, table.weeks)


def _shares(figures: pd.DataFrame, sums: pd.Series) -> pd.DataFrame:
    """Each figure's share of the sum of its date, or 0 if it has few cases."""
    return figures.where(figures > _FEW_CASES, 0).div(sums.clip(1), axis=0)


def _waits(new: pd.DataFrame) -> pd.DataFrame:
    """The zeros of series that are large in the week to come, on dates when others have cases."""
    coming = new[::-1].rolling(7, min_periods=1).mean()[::-1]
    large = _shares(coming, coming.sum(axis=1)) > SMALL_SHARE
    return (large & (new == 0)).mul(new.sum(axis=1) > 0, axis=0)


def _dates(index: pd.Index) -> str:
    return listed(map(shown, index), 6)


def _with_zeros(series: pd.Series) -> pd.Series:
    """With a 0 for each day, or each week, that has no count."""
    time = elapsed(series.index)
    if (time % 1).any() or time[-1] > LONGEST:
        raise Refusal(
            "the counts are not of whole days", Message("Leave out {missing}."), kind="conflict"
        )
    grid = np.arange(0, int(time[-1]) + 1, 1 if (time % 7).any() else 7)
    dated = isinstance(series.index, pd.DatetimeIndex)
    index = series.index[0] + (pd.to_timedelta(grid, "D") if dated else grid)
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
