"""Fits of the first weeks of simulated epidemics, against the four weeks that follow.

`python -m support.backtests` prints the table of docs/accuracy.md.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

import epifootprint as ef

from .policies import TOWN
from .surveillance import reported

DISEASE = {"gamma": 0.25, "mu": 0.5, "work_fraction": 0.3, "household_attack_rate": 0.2}
SIZES = TOWN.households, TOWN.workplaces
FITTED_DAYS, DAYS_AHEAD = 35, 28


class Place(NamedTuple):
    """The truth of each trial is drawn from the ranges, which the fit is told."""

    population: int
    reported_share: tuple[float, float]
    report_delay: tuple[float, float]
    infected: tuple[float, float]  # the share, on the day of the fit


PLACES = {
    "town": Place(100_000, (0.3, 0.6), (3, 7), (0.005, 0.04)),
    "country": Place(10_000_000, (0.02, 0.05), (8, 14), (0.002, 0.006)),
    "country, most cases reported": Place(10_000_000, (0.3, 0.6), (3, 7), (0.002, 0.006)),
}


def trial(place, seed, members=100):
    """For each day ahead, the truth and the band. Also whether the share infected is covered."""
    rng = np.random.default_rng(seed)
    model = ef.calibrate(*SIZES, growth_rate=rng.uniform(0.05, 0.1), **DISEASE)
    share, delay, infected = (
        np.exp(rng.normal(np.log(ends).mean(), np.log(ends[1] / ends[0]) / 3.92))
        for ends in place[1:]
    )
    course = {"infected_so_far": infected, "days": DAYS_AHEAD, "imports": place.population / 1e6}
    curves = ef.simulate_curves(model, place.population, 1, seed, 10, **course).set_index("time")
    new = curves.filter(like="infections_").sum(axis=1).reindex(range(-200, DAYS_AHEAD + 1))
    first_day = pd.Timestamp("2026-01-05") + pd.Timedelta(days=int(rng.integers(7)))
    counts = reported(new.fillna(0).to_numpy(int), rng, share, delay, first_day)
    with warnings.catch_warnings(action="ignore"):
        fit = ef.fit_model(
            counts.iloc[-FITTED_DAYS - DAYS_AHEAD : -DAYS_AHEAD],
            *SIZES,
            **DISEASE,
            **dict(zip(Place._fields[:3], place, strict=False)),
            members=members,
            seed=seed,
        )
    tables = {"Do nothing": ef.project(fit, days=DAYS_AHEAD, drift=0, threads=1)}
    band = ef.Comparison(fit, {"Do nothing": []}, tables).reports().assign(truth=counts)
    _, low, high = fit.estimates.loc["infected_share"]
    return band.assign(
        week=np.arange(DAYS_AHEAD) // 7 + 1,
        held=band.truth.between(band.low, band.high),
        width=band.high / band.low.clip(1),
        error=np.abs(np.log((band["median"] + 0.5) / (band.truth + 0.5))),
        share_held=low <= infected <= high,
    )


def trials(place, count, members=100):
    """Those that are refused, as their counts do not clearly grow, are left out."""
    found = {}
    for seed in range(count):
        try:
            found[seed] = trial(place, seed, members)
        except ef.Refusal as error:
            if error.kind != "misfit" or "past_measures" not in error.options:
                raise
    return pd.concat(found, names=["trial"])


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(trials, PLACES.values(), [100] * len(PLACES)))
    for name, found in zip(PLACES, results, strict=True):
        print(f"{name}: {len(found) // DAYS_AHEAD} trials, {found.held.mean():.1%} held")
        print(f"The share infected is covered in {found.share_held.mean():.0%}")
        print(found.groupby("week").agg({"held": "mean", "width": "median", "error": "median"}))
