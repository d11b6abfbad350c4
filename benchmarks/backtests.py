"""Backtests of projections on real epidemics, scored as forecast hubs score them.

    python benchmarks/backtests.py ECDC.csv JHU.csv FLUSIGHT.csv [choice|test]

The files are the ECDC's daily cases and deaths worldwide, the Johns Hopkins time series of
confirmed cases by country, and FluSight's weekly influenza admissions by state. waves.csv lists the
waves of COVID-19, each with the date of one national measure, or with none for the rises of late
summer. Every second wave and state is for choosing the method's constants, and the others test
them. docs/accuracy.md has the figures.
"""

import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import epifootprint as ef
from epifootprint.fitting.counts.series import case_counts
from epifootprint.projection.counts import future_counts

WEEKS, MEMBERS, DRAWS = 4, 50, 4000
LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])  # the hubs' quantiles

_DAYS_AFTER = {"deaths": (28, 42, 56), "cases": (14, 28, 42)}  # the measure, on which fits are made
_FITS_OF_A_RISE = ("2020-09-20", "2020-09-27")
_REPORTING: dict[str, dict[str, Any]] = {
    "deaths": {"reported_share": (0.003, 0.012), "report_delay": (17, 25)},
    "cases": {"reported_share": (0.2, 0.5), "report_delay": (7, 11)},
    "rise": {"reported_share": (0.2, 0.5), "report_delay": (7, 11)},
}
# The waves of deaths are those of spring, when schools closed. Those of cases are of autumn.
_KNOWN: dict[str, dict[str, Any]] = {
    "deaths": {"teleworking_rate": 0.8, "scale_school": 0},
    "cases": {"teleworking_rate": 0.5},
}
_COVID: dict[str, Any] = {
    **{"mu": 1 / 3, "gamma": 1 / 4, "household_attack_rate": 0.25, "work_fraction": (0.15, 0.4)},
    **{"schools": {25: 1}, "pupil_share": 0.2, "no_place_share": 0.4, "school_fraction": 0.15},
}
_INFLUENZA: dict[str, Any] = {
    **{"mu": 1 / 1.5, "gamma": 1 / 2, "household_attack_rate": 0.2, "work_fraction": 0.17},
    **{"schools": {25: 1}, "pupil_share": 0.17, "no_place_share": 0.35, "school_fraction": 0.3},
    **{"reported_share": (0.005, 0.012), "report_delay": (5, 9)},
}
_SEASONS = (2022, 2023)
# Fits are made from November to March, every third week. The weeks rotate among the states.
_WEEKS_OF_A_SEASON = range(5, 26)


class Trial(NamedTuple):
    """One fit of the `counts` from `first` to `last`, with these `arguments`."""

    kind: str
    place: str
    half: str
    counts: pd.Series
    first: pd.Timestamp
    last: pd.Timestamp
    arguments: dict[str, Any]


def waves(ecdc: str, jhu: str) -> Iterator[Trial]:
    listed = pd.read_csv(Path(__file__).with_name("waves.csv"), parse_dates=["first", "measure"])
    for number, (kind, country, population, first, day) in enumerate(listed.to_numpy()):
        if kind == "deaths":
            read = case_counts(ecdc, where={"countriesAndTerritories": country}, column="deaths")
        else:
            read = case_counts(jhu, where={"Country/Region": country})
        arguments, lasts = _COVID | _REPORTING[kind], pd.to_datetime(_FITS_OF_A_RISE)
        if kind != "rise":
            measure = ef.Measure(start=day, scale_general="?", **_KNOWN[kind])
            arguments["past_measures"] = {"Measure": [measure]}
            lasts = day + pd.to_timedelta(_DAYS_AFTER[kind], "D")
        name, arguments["population"] = "rises" if kind == "rise" else "waves", population
        for last in lasts:
            yield Trial(name, country, _half(number), read.series, first, last, arguments)


def influenza(flusight: str) -> Iterator[Trial]:
    table = pd.read_csv(flusight, parse_dates=["date"]).query("location_name != 'US'")
    for number, (state, rows) in enumerate(table.groupby("location_name")):
        counts = rows.set_index("date")["value"].sort_index()
        population = round((1e5 * rows["value"] / rows["weekly_rate"]).median())
        for year in _SEASONS:
            dates = counts[f"{year}-10-01" :].index
            for week in _WEEKS_OF_A_SEASON[number % 3 :: 3]:
                arguments = _INFLUENZA | {"population": population}
                window = dates[0], dates[week]
                yield Trial("influenza", state, _half(number), counts, *window, arguments)


def _half(number: int) -> str:
    return "test" if number % 2 else "choice"


def fitted(trial: Trial) -> Any:
    counts, sizes = trial.counts[trial.first : trial.last], ef.REFERENCE_HOUSEHOLDS
    return ef.fit_model(counts, sizes, ef.REFERENCE_WORKPLACES, members=MEMBERS, **trial.arguments)


def projected(trial: Trial, ensemble: ef.Ensemble) -> Any:
    """By week ahead, draws of its total."""
    unreported = round(ensemble.reporting.day_of(trial.last)) + 1  # days at the end of the window
    tables = ef.project(ensemble, days=unreported + 7 * WEEKS, threads=1)
    draws = future_counts(ensemble, *tables).loc[unreported:]
    return draws.groupby((draws.index - unreported) // 7).sum().to_numpy()


def _weekly(trial: Trial) -> pd.Series:
    """By week, of which 1 is the first to predict. NaN where a count is not known."""
    weeks = trial.counts.groupby(-((trial.last - trial.counts.index).days // 7))
    return weeks.sum().where(weeks.count() == weeks.size().max())


def flat(trial: Trial) -> Any:
    """The hubs' baseline: the last week, plus past weekly differences with either sign."""
    past = _weekly(trial).loc[:0].dropna()
    differences = np.concatenate([np.diff(past), -np.diff(past)])
    steps = np.random.default_rng(0).choice(differences, (WEEKS, DRAWS))
    return np.maximum(past.iloc[-1] + steps.cumsum(axis=0), 0)


def trend(trial: Trial) -> Any:
    """The exponential of the last 14 days, with the errors of its rate and of counting."""
    fit, rng = ef.fit_growth(trial.counts[: trial.last].tail(14)), np.random.default_rng(0)
    rates = rng.normal(fit.growth_rate, np.ptp(fit.interval) / 3.92, DRAWS)
    level = 7 * fit.table["observed"].sum() / fit.table["days"].sum()
    means = level * np.exp(np.outer(7 * (np.arange(WEEKS) + 1.5), rates)) / np.cosh(3.5 * rates)
    return rng.poisson(np.minimum(means, 1e9))


def scores(trial: Trial, method: str, draws: Any) -> Iterator[dict[str, Any]]:
    """The weighted interval score is twice the mean quantile loss."""
    for week, truth in _weekly(trial).reindex(range(1, WEEKS + 1)).dropna().items():
        quantiles = np.quantile(draws[week - 1], LEVELS)
        misses = {"counts": truth - quantiles, "logs": np.log1p(truth) - np.log1p(quantiles)}
        low, median, high = quantiles[[1, len(LEVELS) // 2, -2]]
        yield {
            **{"kind": trial.kind, "half": trial.half, "place": trial.place, "last": trial.last},
            **{"method": method, "week": week},
            **{x: 2 * np.mean(each * (LEVELS - (each < 0))) for x, each in misses.items()},
            "held": low <= truth <= high,
            "too_high": median > truth,
            "error": np.exp(abs(np.log1p(median) - np.log1p(truth))),
            "width": (high + 1) / (low + 1),
        }


def backtest(trial: Trial) -> list[dict[str, Any]]:
    warnings.simplefilter("ignore")
    try:
        draws = {"model": projected(trial, fitted(trial).ensemble), "flat": flat(trial)}
    except ef.Refusal as error:
        print(f"Refused: {trial.place}, {trial.last:%F}: {error.cause}", file=sys.stderr)
        return []
    if trial.kind != "influenza":
        draws["trend"] = trend(trial)
    return [row for method, each in draws.items() for row in scores(trial, method, each)]


def summary(rows: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """The two scores are relative to those of the flat baseline."""
    how = dict.fromkeys(("counts", "logs", "held", "too_high"), "mean")
    how |= {"error": "median", "width": "median", "week": "size"}
    table = rows.groupby(["method", *keys]).agg(how).rename(columns={"week": "weeks"})
    table[["counts", "logs"]] /= (
        table.loc["flat"].reindex(table.droplevel(0).index).to_numpy()[:, :2]
    )
    return table.round(2)


if __name__ == "__main__":
    ecdc, jhu, flusight, *halves = sys.argv[1:]
    trials = [*waves(ecdc, jhu), *influenza(flusight)]
    with ProcessPoolExecutor() as pool:
        results = pool.map(backtest, [x for x in trials if x.half in (halves or [x.half])])
        found = pd.DataFrame([row for rows in results for row in rows])
    found["ahead"], found["season"] = (
        found["week"],
        (found["last"] - pd.Timedelta(days=243)).dt.year,
    )
    for keys in (["kind", "half"], ["kind", "half", "ahead"]):
        print(summary(found, *keys).to_string(), end="\n\n")
    print(summary(found[found["kind"] == "influenza"], "half", "season").to_string())
