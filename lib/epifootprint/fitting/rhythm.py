"""Observed counts on the days of a projection, with the rhythm and the noise of their file."""

import numpy as np
import pandas as pd

from ..projection.ensemble import Count, Reporting
from .growth import GrowthFit, refit, source_of
from .moments import elapsed, shown

_RECENT_DAYS = 42  # from which the rhythm and the noise are taken
_DAYS_FOR_WEEKDAYS = 13
_REGULAR = 0.8  # the share of counts that cover as many days as the count a week earlier
_MONDAY = 0


def reporting_of(growth: GrowthFit) -> tuple[Reporting, list[str]]:
    """The counts, and notes on how they were placed."""
    table, notes = growth.table, []
    time = elapsed(table.index)
    if (time % 1).any() or (table["days"] % 1).any():
        raise ValueError("a fit with a population needs counts by whole days. Give dates or days")
    last, period = table.index[-1], int(np.gcd.reduce(table["days"].astype(int)))
    lag = 6 if period == 7 and _weeks_begin(growth) else 0
    if period == 7:
        end = "begins" if lag else "ends"
        notes.append(f"cases: the last count is taken for the week that {end} on {shown(last)}.")
    if isinstance(last, pd.Timestamp):
        day_zero = (last + pd.Timedelta(days=lag + 1)).date()
    else:
        day_zero = int(last) + lag + 1
    last_days = (time - time[-1] - 1).astype(int)
    counts = map(Count, last_days.tolist(), map(int, table["days"]), table["observed"].tolist())

    try:
        recent = refit(growth, table.index[last_days >= -_RECENT_DAYS][0], last).table
    except ValueError:  # too few cases
        recent = table
    days = elapsed(recent.index)
    recent = recent.set_axis((days - days[-1] - 1).astype(int))
    weekdays = _weekdays(recent) if period == 1 else np.ones(7)
    dispersion = _dispersion(recent, len(set(weekdays) - {0}))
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


def _dispersion(table: pd.DataFrame, levels: int) -> float:
    """The scatter beyond that of counting, and the error of the weekday factors."""
    squares, fitted = (table["observed"] - table["fitted"]) ** 2, table["fitted"]
    # Two degrees of freedom fewer than are left give the variance's mean, under a flat prior.
    freedom = max(len(table) - levels - 1 - 2, 1)
    scatter = max(((squares / fitted).sum() / freedom - 1) / fitted.mean(), 0)
    of_factors = (levels - 1) * (1 / fitted.sum() + scatter / len(table))
    return float(scatter + of_factors)
