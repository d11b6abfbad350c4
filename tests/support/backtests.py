"""Fits of simulated epidemics, against their truth and against the four weeks that follow.

`python -m support.backtests` prints the table of docs/accuracy.md.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import epifootprint as ef
from epifootprint.core.measures import model_under
from epifootprint.projection.ensemble import last_seen

from .policies import TOWN
from .surveillance import reported

DISEASE = {"gamma": 0.25, "mu": 0.5, "work_fraction": 0.3, "household_attack_rate": 0.2}
SIZES = TOWN.households, TOWN.workplaces
DAYS_BEFORE, DAYS_AHEAD = 35, 28
ONE = (ef.Measure(teleworking_rate=0.6, scale_general=0.4),)
TWO = (ef.Measure(end=28, scale_general=0.65), replace(ONE[0], start=28))


class Place(NamedTuple):
    """The truth of each trial is drawn from the ranges, which the fit is told."""

    population: int
    reported_share: tuple[float, float]
    report_delay: tuple[float, float]
    infected: tuple[float, float]  # the share, on the day of the first measure or of the fit
    measures: tuple[ef.Measure, ...] = ()  # whose scale the fit is asked for
    days: int = 0  # from the first measure to the fit


PLACES = {
    "town": Place(100_000, (0.3, 0.6), (3, 7), (0.005, 0.04)),
    "country": Place(10_000_000, (0.02, 0.05), (8, 14), (0.002, 0.006)),
    "country, half reported": Place(10_000_000, (0.4, 0.6), (3, 7), (0.002, 0.006)),
    "one measure": Place(1_000_000, (0.15, 0.25), (6, 8), (0.01, 0.02), ONE, 42),
    "two measures": Place(1_000_000, (0.15, 0.25), (6, 8), (0.01, 0.02), TWO, 63),
}


def epidemic(place, seed):
    """The model, and by date its `infections`, its `r_t` over the week around, and its `counts`."""
    rng = np.random.default_rng(seed)
    model = ef.calibrate(*SIZES, growth_rate=rng.uniform(0.05, 0.1), **DISEASE)
    share, delay, infected = (
        np.exp(rng.normal(np.log(ends).mean(), np.log(ends[1] / ends[0]) / 3.92))
        for ends in place[1:4]
    )
    days = place.days + DAYS_AHEAD
    course = {"infected_so_far": infected, "days": days, "measures": place.measures}
    curves = ef.simulate_curves(model, place.population, 1, seed, 10, **course).set_index("time")
    curves = curves.reindex(range(-200, days + 1), fill_value=0)
    new = curves.filter(like="infections_").sum(axis=1)
    infectious = curves.infectious.rolling(2).mean()
    first_day = pd.Timestamp("2026-01-05") + pd.Timedelta(days=int(rng.integers(7)))
    counts = reported(new.to_numpy(), rng, share, delay, first_day)
    r_t = new.rolling(7, center=True).sum() / infectious.rolling(7, center=True).sum() / model.gamma
    table = pd.DataFrame({"infections": new, "r_t": r_t}).set_axis(counts.index)
    return model, table.assign(counts=counts)


def trial(place, seed, members):
    """A row for each quantity, and for each day ahead: `estimate`, `low`, `high` and `truth`."""
    model, truth = epidemic(place, seed)
    past, ahead = truth.iloc[:-DAYS_AHEAD], truth.iloc[-DAYS_AHEAD:]
    dates = truth.index[-place.days - DAYS_AHEAD :]
    truths = {"r_0": ef.basic_reproduction_number(model)}
    asked = {}
    for number, measure in enumerate(place.measures, start=1):
        times = {"start": dates[int(measure.start)], "end": measure.end and dates[int(measure.end)]}
        asked[f"M{number}"] = [replace(measure, scale_general="?", **times)]
        truths[f"scale_general: M{number}"] = measure.scale_general
        truths[f"r_0: M{number}"] = ef.basic_reproduction_number(model_under(model, [measure]))
    with warnings.catch_warnings(action="ignore"):
        fit = ef.fit_model(
            past.counts.tail(DAYS_BEFORE + place.days),
            *SIZES,
            **DISEASE,
            **dict(zip(Place._fields[:3], place, strict=False)),
            past_measures=asked or None,
            members=members,
            seed=seed,
        )
    truths["infected_share"] = past.infections.sum() / place.population
    truths["r_t"] = truth.r_t[last_seen(fit.ensemble)]
    tables = {"Do nothing": ef.project(fit, days=DAYS_AHEAD, imports=0, drift=0, threads=1)}
    band = ef.Comparison(fit, {"Do nothing": []}, tables).reports().assign(truth=ahead.counts)
    band = band.dropna().rename(columns={"median": "estimate"})
    band.index = [f"week {(date - ahead.index[0]).days // 7 + 1}" for date in band.index]
    return pd.concat([fit.estimates.loc[list(truths)].assign(truth=truths), band])


def trials(place, count, members):
    found = {seed: trial(place, seed, members) for seed in range(count)}
    table = pd.concat(found, names=["trial", "quantity"]).reset_index()
    return table.assign(held=table.truth.between(table.low, table.high))


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = pool.map(trials, PLACES.values(), [100] * len(PLACES), [50] * len(PLACES))
        found = pd.concat(dict(zip(PLACES, results, strict=True)), names=["place"])
    found["ratio"], found["width"] = found.estimate / found.truth, found.high / found.low
    summary = {"held": "mean", "ratio": "median", "width": "median"}
    print(found.groupby(["place", "quantity"], sort=False).agg(summary).round(3).to_string())
