"""Case counts as an agency would see them, from simulated epidemics."""

import numpy as np
import pandas as pd
from scipy.stats import gamma

import epifootprint as ef


def early_infections(model, runs, seed, cases=6000, population=1_000_000):
    """For each run that takes off, its new infections by day until it has had so many `cases`."""
    halt = ef.Measure(
        trigger=cases / population,
        **{f"scale_{layer}": 0 for layer in ("general", "household", "workplace")},
        scale_school=0 if model.schools else 1,
    )
    curves = ef.simulate_curves(model, population, runs, seed, 10, measures=[halt])
    for _, run in curves.groupby("run"):
        new = run.filter(like="infections_").sum(axis=1).to_numpy()[1:]
        if new.sum() > 0.99 * cases:
            yield new[: np.searchsorted(new.cumsum(), 0.98 * cases)]


def reported(infections, rng, share, delay, first_day="2026-01-05"):
    """A `share` of cases, after a Gamma delay of this mean. Half of a weekend's wait for Monday."""
    days = len(infections)
    chances = np.diff(gamma.cdf(np.arange(days + 1) - 0.5, 3, scale=delay / 3))
    counts = np.zeros(2 * days + 2, int)
    for day, cases in enumerate(infections):
        counts[day : day + days] += rng.multinomial(cases, [*(share * chances), 0])[:-1]
    dates = pd.date_range(first_day, periods=days, name="date")
    for day in np.flatnonzero(dates.day_of_week >= 5):
        late = rng.binomial(counts[day], 0.5)
        counts[day] -= late
        counts[day + 7 - dates[day].day_of_week] += late
    return pd.Series(counts[:days], dates, name="cases")
