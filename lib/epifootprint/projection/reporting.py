"""From the members' infections to the counts that the case file would show."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.signal import fftconvolve
from scipy.special import gammainc

from .curves import infected_by_time
from .ensemble import Ensemble, Reporting

DELAY_SHAPE = 4
Array = NDArray[np.float64]

# Until so many of a sample are infected, its course is mostly noise, so the exponential is used.
_UNDER_WAY = 30
_DELAYS_BACK = 5  # which leaves out three reports in a million
# The level of a projection is that of the last two weeks, or more if they have too few cases.
_RECENT_DAYS, _RECENT_CASES = 14, 100
_DRAWS = 20  # of the noise, for each member


def first_day(reporting: Reporting) -> int:
    return min(count.last_day - count.days + 1 for count in reporting.counts)


def expected_reports(ensemble: Ensemble, runs: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """By day and by member, the mean number of reports, without the effect of weekdays.

    The tables are those of `project`. The days go from that of the first count to the horizon.
    """
    members, first = pd.DataFrame(ensemble.members[: len(runs)]), first_day(ensemble.reporting)
    back = int(_DELAYS_BACK * members["report_delay"].max()) + 1
    times = np.arange(min(first - back, curves["time"].min()), runs["days"].iloc[0] + 1)
    infected = infected_by_time(curves, pd.Index(times)).to_numpy(float)

    enough = _UNDER_WAY * ensemble.population / runs["sample"].iloc[0]
    onset = np.argmax((infected >= enough) | (times >= ensemble.start)[:, None], axis=0)
    until = np.minimum(times[:, None] - times[onset], 0)
    growth = np.exp(members["growth_rate"].to_numpy() * until)
    infected = np.where(until < 0, infected[onset, range(len(runs))] * growth, infected)

    edges = np.maximum(np.arange(back + 2) - 0.5, 0)[:, None]
    scale = np.maximum(members["report_delay"].to_numpy(), 1e-6) / DELAY_SHAPE
    delays = np.diff(gammainc(DELAY_SHAPE, edges / scale), axis=0)
    reports = fftconvolve(np.diff(infected, axis=0), delays, axes=0)[: len(times) - 1].clip(0)
    by_day = pd.DataFrame(reports * members["reported_share"].to_numpy(), times[:-1].astype(int))
    return by_day.loc[first:]


def expected_counts(
    reporting: Reporting,
    reports: pd.DataFrame,
    last_days: NDArray[np.int64],
    days: NDArray[np.int64],
) -> Array:
    """By count and by member, the means of counts that cover so many `days` up to their last."""
    ends = last_days - reports.index[0] + 1

    def total(by_day: Array) -> Array:
        so_far = np.cumsum(np.insert(by_day, 0, 0, axis=0), axis=0)
        return np.asarray(so_far[ends] - so_far[ends - days]).clip(0)

    factors = np.array(reporting.weekdays)[reports.index % 7]
    return total(reports.to_numpy()) * (total(factors) / days)[:, None]


def future_counts(ensemble: Ensemble, runs: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Draws of the counts that the file would show from day 0 on, by the last day of each."""
    reporting, rng = ensemble.reporting, np.random.default_rng(ensemble.members[0].seed)
    reports, period = expected_reports(ensemble, runs, curves), reporting.period
    last_days = np.arange(period - 1, reports.index[-1] + 1, period)
    means = expected_counts(reporting, reports, last_days, np.full(len(last_days), period))
    means = np.tile(means, _DRAWS) * _levels(reporting, reports, rng)
    if alpha := reporting.dispersion:
        means *= rng.gamma(1 / alpha, alpha, means.shape)
    return pd.DataFrame(rng.poisson(means), last_days)


def _levels(reporting: Reporting, reports: pd.DataFrame, rng: np.random.Generator) -> Array:
    """Factors that bring each member to the level of the latest counts, within their error.

    A member's past is simulated afresh, so by chance it lies somewhat above or below those counts.
    """
    counts = pd.DataFrame(reporting.counts)
    later_cases = counts["cases"][::-1].cumsum() - counts["cases"]
    recent = counts[(counts["last_day"] >= -_RECENT_DAYS) | (later_cases < _RECENT_CASES)]
    spans = recent["last_day"].to_numpy(), recent["days"].to_numpy()
    expected, cases = expected_counts(reporting, reports, *spans).sum(axis=0), recent["cases"].sum()
    variance = 1 / cases + reporting.dispersion * ((recent["cases"] / cases) ** 2).sum()
    errors = rng.gamma(1 / variance, variance, _DRAWS * len(expected))
    return np.asarray(np.tile((cases + 1) / (expected + 1), _DRAWS) * errors)
