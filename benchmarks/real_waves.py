"""Backtests on waves of COVID-19 in 2020, from which the size of the drift is chosen.

    python benchmarks/real_waves.py ECDC.csv JHU.csv

The files are the ECDC's daily cases and deaths worldwide, and the Johns Hopkins time series of
confirmed cases by country. waves.csv lists the waves, each with the date of one national measure,
or with none for the rises of late summer.
Every second wave chooses the drift, and the others test it. docs/accuracy.md has the figures.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import poisson

import epifootprint as ef
from epifootprint.fitting.case_counts import case_counts
from epifootprint.projection.reporting import future_counts

DRIFTS, WEEKS, MEMBERS = (0, 0.05, 0.1, 0.15), 4, 50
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
_DISEASE: dict[str, Any] = {
    **{"mu": 1 / 3, "gamma": 1 / 4, "household_attack_rate": 0.25, "work_fraction": (0.15, 0.4)},
    **{"schools": {25: 1}, "pupil_share": 0.2, "no_place_share": 0.4, "school_fraction": 0.15},
}


def _counts(wave: Any, ecdc: str, jhu: str) -> pd.Series:
    if wave["counts"] == "deaths":
        where = {"countriesAndTerritories": wave["country"]}
        return case_counts(ecdc, where=where, column="deaths").series
    return case_counts(jhu, where={"Country/Region": wave["country"]}).series


def backtest(wave: Any, ecdc: str, jhu: str) -> list[dict[str, Any]]:
    """A row for each date of a fit, method and week ahead, with its total and the band for it."""
    warnings.simplefilter("ignore")
    counts, rows = _counts(wave, ecdc, jhu), []
    past, lasts = None, pd.to_datetime(_FITS_OF_A_RISE)
    if (kind := wave["counts"]) != "rise":
        past = {"Measure": [ef.Measure(start=wave["measure"], scale_general="?", **_KNOWN[kind])]}
        lasts = pd.Timestamp(wave["measure"]) + pd.to_timedelta(_DAYS_AFTER[kind], "D")
    for last in lasts:
        ahead = counts.reindex(pd.date_range(last, periods=7 * WEEKS + 1)[1:]).to_numpy()
        trial = {"wave": wave["wave"], "kind": "wave" if past else "rise"}
        try:
            fit = ef.fit_model(
                counts[wave["first"] : last],
                ef.REFERENCE_HOUSEHOLDS,
                ef.REFERENCE_WORKPLACES,
                population=wave["population"],
                past_measures=past,
                members=MEMBERS,
                **_REPORTING[wave["counts"]] | _DISEASE,
            )
        except ef.Refusal as error:
            print(f"{wave['country']}, {last:%d %b}: {error.cause}", file=sys.stderr)
            continue
        trial["warned"] = bool(fit.warnings)
        bands = {str(drift): _band(fit.ensemble, drift) for drift in DRIFTS}
        for method, band in (bands | {"trend": _trend(counts[:last])}).items():
            for week, truth in enumerate(ahead.reshape(WEEKS, 7).sum(axis=1)):
                ends = dict(zip(("low", "median", "high"), band[:, week], strict=True))
                rows.append({**trial, "method": method, "week": week + 1, "truth": truth, **ends})
    return rows


def _band(fit: Any, drift: float) -> Any:
    draws = future_counts(fit, *ef.project(fit, days=7 * WEEKS, drift=drift, threads=1))
    return np.quantile(draws.groupby(draws.index // 7).sum(), (0.025, 0.5, 0.975), axis=1)


def _trend(counts: pd.Series) -> Any:
    """The exponential of the last two weeks, with the errors of its rate and of counting."""
    fit = ef.fit_growth(counts.tail(14))
    rates = np.array([fit.interval[0], fit.growth_rate, fit.interval[1]])[:, None]
    level = 7 * fit.table["observed"].sum() / fit.table["days"].sum()
    means = level * np.exp(rates * 7 * (np.arange(WEEKS) + 1.5)) / np.cosh(3.5 * rates)
    return poisson.ppf(np.array([0.025, 0.5, 0.975])[:, None], np.minimum(means, 1e9))


def scored(table: pd.DataFrame) -> pd.DataFrame:
    """The score is the interval score of the logs: the band's width, and 40 times any miss."""
    truth, low, median, high = (np.log1p(table[x]) for x in ("truth", "low", "median", "high"))
    miss = (low - truth).clip(0) + (truth - high).clip(0)
    return table.assign(
        held=miss == 0,
        error=np.exp((median - truth).abs()),
        too_high=median > truth,
        width=np.exp(high - low),
        score=high - low + 40 * miss,
        half=np.where(table["wave"] % 2, "test", "choice"),
    ).dropna(subset="truth")


if __name__ == "__main__":
    waves = pd.read_csv(Path(__file__).with_name("waves.csv")).reset_index(names="wave")
    with ProcessPoolExecutor() as pool:
        work = partial(backtest, ecdc=sys.argv[1], jhu=sys.argv[2])
        found = pd.DataFrame([x for rows in pool.map(work, waves.to_dict("records")) for x in rows])
    found = scored(found)
    summary = {
        "truth": "size",
        "held": "mean",
        "too_high": "mean",
        "error": "median",
        "width": "median",
        "score": "mean",
    }
    for keys in (["half"], ["half", "week"], ["warned"]):
        print(
            found.groupby(["kind", "method", *keys]).agg(summary).round(2).to_string(), end="\n\n"
        )
