"""Observed counts on the days of a projection, with the rhythm and the noise of their file."""

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from ..core.notes import Note
from ..core.refusals import Message, Refusal
from ..projection.ensemble import Count, Reporting
from .growth import GrowthFit, refit, source_of
from .moments import elapsed, shown

_RECENT_DAYS = 42  # from which the rhythm and the noise are taken
_DAYS_FOR_WEEKDAYS = 13
_REGULAR = 0.8  # the share of counts that cover as many days as the count a week earlier
_MOSTLY = 0.6  # of the window's days, which the counts must cover
_MONDAY = 0


def reporting_of(growth: GrowthFit, bent: bool) -> tuple[Reporting, list[Note]]:
    """The counts, and notes on how they were placed. If `bent`, their trend may be curved."""
    table, notes = growth.table, []
    time = elapsed(table.index)
    if (time % 1).any() or (table["days"] % 1).any():
        raise Refusal(
            "a fit with a population needs counts by whole days",
            "Give dates or days",
            kind="unsuitable",
        )
    last, days = table.index[-1], table["days"].astype(int)
    if (covered := days.sum()) < _MOSTLY * (span := time[-1] + days.iloc[0]):
        raise Refusal(
            f"the dates are uneven, and the counts were read as covering {covered} of {span:.0f} "
            "days, which would misjudge how many have been infected",
            Message("Give evenly spaced dates, or running totals with {cumulative:bare}"),
            kind="ambiguous",
        )
    # The file is taken to go on as it ends.
    latest = days.tail(2 if days.iloc[-1] == 7 else 3)
    period = int(latest.iloc[0]) if latest.nunique() == 1 else 1
    lag = 6 if (days == 7).all() and _weeks_begin(growth) else 0
    if period == 7:
        end = "begins" if lag else "ends"
        note = f"cases: the last count is taken for the week that {end} on {shown(last)}."
        notes.append(Note("assumed", note))
    if isinstance(last, pd.Timestamp):
        day_zero = (last + pd.Timedelta(days=lag + 1)).date()
    else:
        day_zero = int(last) + lag + 1
    last_days = (time - time[-1] - 1).astype(int)
    counts = map(Count, last_days.tolist(), days.tolist(), table["observed"].tolist())

    try:
        recent = refit(growth, table.index[last_days >= -_RECENT_DAYS][0], last).table
    except Refusal:  # too few cases
        recent = table
    time = elapsed(recent.index)
    recent = recent.set_axis((time - time[-1] - 1).astype(int))
    weekdays = _weekdays(recent) if period == 1 else np.ones(7)
    dispersion = _dispersion(recent, len(set(weekdays) - {0}), bent)
    return Reporting(
        day_zero, period, lag, tuple(weekdays.tolist()), dispersion, tuple(counts)
    ), notes


def _weeks_begin(growth: GrowthFit) -> bool:
    """Whether a week's date is its first day. That is so for named weeks, and for Mondays."""
    cases, last = source_of(growth).cases, growth.table.index[-1]
    if cases.of_totals or not isinstance(last, pd.Timestamp):
        return False
    return cases.weeks is not None or last.day_of_week == _MONDAY


def _weekdays(table: pd.DataFrame) -> np.ndarray:
    """A day that never has a report has the factor 0, and the next one has its cases too."""
    earlier = table["days"].reindex(table.index[table.index >= table.index[0] + 7] - 7)
    same = earlier.to_numpy() == table["days"].tail(len(earlier)).to_numpy()
    if table["days"].sum() < _DAYS_FOR_WEEKDAYS or not len(same) or same.mean() < _REGULAR:
        return np.ones(7)
    factors = (table["fitted"] / table["trend"] * table["days"]).groupby(table.index % 7).median()
    factors = factors.reindex(range(7), fill_value=0)
    return np.asarray(factors / factors.mean())


def _dispersion(table: pd.DataFrame, levels: int, bent: bool) -> float:
    """The scatter beyond that of counting, and the error of the weekday factors."""
    observed, fitted, degree = table["observed"], table["fitted"], 1 + (bent and len(table) > 4)
    if degree == 2:
        # A Poisson regression for the curvature that the exponential has left.
        time = (table.index - table.index.to_numpy().mean()) / _RECENT_DAYS
        curved = GLM(observed, np.vander(time, 3), Poisson(), offset=np.log(fitted))
        fitted = curved.fit().fittedvalues.clip(1)
    squares = (observed - fitted) ** 2
    # Two degrees of freedom fewer than are left give the variance's mean, under a flat prior.
    freedom = max(len(table) - levels - degree - 2, 1)
    scatter = max(((squares / fitted).sum() / freedom - 1) / fitted.mean(), 0)
    of_factors = (levels - 1) * (1 / fitted.sum() + scatter / len(table))
    return float(scatter + of_factors)
