"""A fit whose counts are steady, so that what follows from them is known."""

from functools import cache

import pandas as pd

import epifootprint as ef

from .example import SIZES

A_DAY, DELAY = 500, 10


@cache
def steady_fit():
    """Every infection is counted, and they are too few to use up the susceptible."""
    counts = pd.Series(A_DAY, pd.date_range("2026-01-05", periods=70))
    known = {"population": 20_000_000, "reported_share": 1, "report_delay": DELAY, "members": 20}
    return ef.fit_model(counts, *SIZES, gamma=1 / 4, mu=1 / 2, lambda_h=0.05, **known).ensemble


def with_infections(a_day, days):
    """Tables as from `project`, in which each member has these infections from its unseen days on.

    `a_day` is a function of the day.
    """
    fit = steady_fit()
    times = pd.RangeIndex(fit.histories[0].unseen, days + 1)
    so_far = pd.Series([0, *map(a_day, times[:-1])]).cumsum()
    states = {"exposed": 0, "infectious": 0, "recovered": so_far, "immune": 0}
    run = pd.DataFrame({"time": times, "susceptible": fit.population - so_far, **states})
    curves = pd.concat([run.assign(run=n) for n in range(len(fit.members))], ignore_index=True)
    sizes = {"final_size": so_far.iloc[-1], "peak_size": 0, "peak_time": 0.0, "duration": days}
    used = {"sample": fit.population, "imports": 0, "days": days, "drift": 0, "contacts": 1.0}
    return pd.DataFrame(sizes | used, pd.RangeIndex(len(fit.members), name="run")), curves
