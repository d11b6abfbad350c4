"""The sum of several series, such as regions, each of which reports on days of its own."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.notes import Note
from ...reading.counts import CaseTable
from ...reading.phrases import listed, quoted
from ...reading.spelling.vocabulary import folded
from .dates import listed_dates, shown
from .totals import are_totals, differences

# A series with so few cases, or so small a share of the sum, may well have none on some day.
_FEW_CASES, SMALL_SHARE = 5, 0.1
# A series reports regularly if it has a row on this share of its dates, and on so many.
_REGULAR, _FEWEST_ROWS = 0.8, 7
_LONG_WEEKEND = 3  # dates


class Sum(NamedTuple):
    """New cases by date, and what their parts do to them.

    Attributes:
        is_sparse: whether the series have rows only when they have cases.
        breaks: by the date on which series join or leave the sum, those `changes` in words, and
            their `share` of the sum.
        waits: by date and by series, whether a large one gives 0 while others report.
    """

    series: pd.Series
    of_totals: bool
    is_sparse: bool
    breaks: pd.DataFrame
    waits: pd.DataFrame


def added_up(
    table: CaseTable, cumulative: bool | None, absent_is_zero: bool, notes: list[Note]
) -> Sum:
    """A series adds nothing before its first figure, or after its last."""
    figures, absent = _respelt_as_one(table.figures, table.absent, notes)
    known = figures.notna()
    reporting = known.cummax() & known[::-1].cummax()[::-1]
    skipped, has_figure = reporting & ~known, known.any(axis=1)
    if cumulative is None:
        complete = figures[has_figure & ~skipped.any(axis=1)].sum(axis=1)
        longest = figures[known.sum().idxmax()].dropna()
        is_whole = 2 * len(complete) > len(figures) and reporting.iloc[-1].eq(known.any()).all()
        cumulative = are_totals(table.header, complete if is_whole else longest, notes)
    # In some files, a series has a row only when it has cases. It then never starts or stops.
    is_sparse = not cumulative and figures.shape[1] > 1 and not (figures == 0).any(axis=None)
    is_sparse &= known.sum().sum() < _REGULAR * reporting.sum().sum()
    regular = known.sum() >= is_sparse * np.maximum(_REGULAR * reporting.sum(), _FEWEST_ROWS)
    latest = figures.ffill()
    shares = _shares(latest, figures.mask(skipped, latest).sum(axis=1))
    starts, stops = _ends(reporting.loc[has_figure, regular], notes)
    stops |= _fall_silent(figures.loc[:, ~regular])
    stops = {x: day for x, day in stops.items() if not (absent_is_zero and absent.loc[day, x])}
    changes = [
        (day, f"{quoted(name)} on {shown(day)} ({verb})", shares.loc[day, name])
        for verb, days in (("starts", starts), ("stops", stops))
        for name, day in days.items()
    ]
    breaks = pd.DataFrame(changes, columns=["day", "changes", "share"]).query("share > 0")
    breaks = breaks.groupby("day").agg({"changes": list, "share": "sum"})
    if cumulative:
        series = _of_totals(figures, skipped, notes)
        # The first total of a series holds all its earlier cases.
        series[series.index.isin([x for y, x in starts.items() if shares.loc[x, y]])] = np.nan
    else:
        lacking = shares.where(absent & reporting & regular).sum(axis=1) > SMALL_SHARE
        had_none = absent.mul(absent_is_zero | ~lacking, axis=0) | (~reporting & regular)
        series = figures.mask(had_none, 0).sum(axis=1, skipna=False).where(has_figure)
        if is_sparse and not absent_is_zero:
            text = "no count is 0, so a series with no row for a date had no case then."
            notes.append(Note("assumed", text))
        if unknown := listed_dates(series.index[series.isna()]):
            text = f"there is no figure for {unknown}: left out, not counted as zero."
            notes.append(Note("left_out", text))
    return Sum(
        series,
        cumulative,
        bool(is_sparse),
        breaks,
        _waits(figures.diff() if cumulative else figures),
    )


def _respelt_as_one(
    figures: pd.DataFrame, absent: pd.DataFrame, notes: list[Note]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Join series such as "Lake-Side" and "Lake Side", unless they share a date."""
    firsts: dict[str, str] = {}
    for name in list(figures):
        first = firsts.setdefault(re.sub(r"\W", "", folded(name)), name)
        if first != name and (absent[first] | absent[name]).all():
            figures = figures.fillna({first: figures[name]}).drop(columns=name)
            absent = absent.assign(**{first: absent[first] & absent[name]}).drop(columns=name)
            notes.append(Note("assumed", f"{quoted(first)} and {quoted(name)} are one series."))
    return figures, absent


def _ends(reporting: pd.DataFrame, notes: list[Note]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The first date of each series that starts late, and the first after one that stops early."""
    steps = reporting.astype(int).diff()
    starts, stops = (
        {name: (steps[name] == step).idxmax() for name in steps.columns[(steps == step).any()]}
        for step in (1, -1)
    )
    for days, words in (
        (starts, "start late, and add nothing before"),
        (stops, "stop early, and add no case from"),
    ):
        if dated := listed((f"{quoted(name)} ({shown(day)})" for name, day in days.items()), 6):
            notes.append(Note("added_up", f"some series {words}: {dated}."))
    return starts, stops


def _fall_silent(sparse: pd.DataFrame) -> dict[str, Any]:
    """The first date after each series that breaks off among many cases, for longer than ever."""
    stops = {}
    for name, figures in sparse.items():
        rows = np.flatnonzero(figures.notna())
        is_large = len(rows) >= _FEWEST_ROWS and figures.iloc[rows[-3:]].median() > _FEW_CASES
        if is_large and len(sparse) - rows[-1] > 2 * np.diff(rows[-_FEWEST_ROWS:]).max():
            stops[str(name)] = sparse.index[rows[-1] + 1]
    return stops


def _of_totals(figures: pd.DataFrame, skipped: pd.DataFrame, notes: list[Note]) -> pd.Series:
    """A few dates in a row that lack a total are left out, which is exact. More are filled in."""
    text = "the figures are read as cumulative totals. New cases are their differences."
    notes.append(Note("reading", text))
    lacks = skipped[figures.notna().any(axis=1)].any(axis=1)
    kept = lacks.index[~lacks | (lacks.groupby((~lacks).cumsum()).transform("sum") > _LONG_WEEKEND)]
    if gapped := list(figures.columns[skipped.loc[kept].any()]):
        figures = figures.fillna(figures[gapped].interpolate("pchip", limit_area="inside").round())
        text = f"the totals that {listed(map(quoted, gapped), 6)} skip are interpolated."
        notes.append(Note("assumed", text))
    sums = figures.ffill().loc[kept].sum(axis=1)
    series = differences(sums)
    if slips := listed_dates(sums.index.difference(series.index)):
        text = f"left out the totals of {slips}: the total falls there, so some are wrong."
        notes.append(Note("left_out", text))
    return series


def _shares(figures: pd.DataFrame, sums: pd.Series) -> pd.DataFrame:
    """Each figure's share of the sum of its date, or 0 if it has few cases."""
    return figures.where(figures > _FEW_CASES, 0).div(sums.clip(1), axis=0)


def _waits(new: pd.DataFrame) -> pd.DataFrame:
    """The zeros of series that are large in the week to come, on dates when others have cases."""
    coming = new[::-1].rolling(7, min_periods=1).mean()[::-1]
    large = _shares(coming, coming.sum(axis=1)) > SMALL_SHARE
    return (large & (new == 0)).mul(new.sum(axis=1) > 0, axis=0)
