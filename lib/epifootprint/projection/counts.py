"""The counts that the runs of `project` would give, and the beds that those people would hold."""

import math

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from .curves import infected_by_time
from .ensemble import Ensemble, Member, history_of
from .reporting import coverage, delay_weights, delayed

_DRAWS = 20  # of the noise in the counts, for each member


def members_of(ensemble: Ensemble, runs: pd.DataFrame) -> list[Member]:
    """The member of each run. Older tables do not say, and are those of the first members."""
    return [ensemble.members[number] for number in runs.get("member", range(len(runs)))]


def expected_reports(ensemble: Ensemble, runs: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """By day and by run, the mean reports from the first infections up to the horizon."""
    days, unseen, reports = runs["days"].iloc[0], ensemble.histories[0].unseen, {}
    simulated = infected_by_time(curves, pd.RangeIndex(unseen, days + 1)).diff().iloc[1:]
    for run, member in zip(runs.index, members_of(ensemble, runs), strict=True):
        # While a sample is steered, it only adds noise to the member's own infections.
        seen = history_of(ensemble, member).from_the_start()[: unseen or None]
        infections = np.append(seen, member.reported_share * simulated[run])
        reports[run] = delayed(infections.clip(0), delay_weights(member.report_delay))
    return pd.DataFrame(reports, pd.RangeIndex(days - len(infections), days))


def future_counts(ensemble: Ensemble, runs: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Draws of the counts that the file would show from day 0 on, by the last day of each."""
    reporting, members = ensemble.reporting, members_of(ensemble, runs)
    reports, period = expected_reports(ensemble, runs, curves).loc[0:], reporting.period
    last_days = np.arange(period - 1, len(reports), period)
    counts = pd.DataFrame({"last_day": last_days, "days": period})
    means = coverage(reporting, counts, reports.index.to_numpy()) @ reports.to_numpy()

    rng = np.random.default_rng(members[0].seed)
    # ε is the scale of Student's law, whose variance is 2·ε². The days of a week share this error.
    variances = np.tile([2 * history_of(ensemble, each).error ** 2 for each in members], _DRAWS)
    weeks = len(reports) // 7 + 1
    errors = rng.gamma(1 / variances, variances, (weeks, len(variances)))[last_days // 7]
    if period < 7 and (alpha := reporting.dispersion):
        errors *= rng.gamma(1 / alpha, alpha, errors.shape)
    return pd.DataFrame(rng.poisson(np.tile(means, _DRAWS) * errors), last_days)


def beds_held(admissions: pd.DataFrame, stay: float, seeds: list[int]) -> pd.DataFrame:
    """By day and by run, the beds at the start of that day, from the mean admissions by day.

    Stays are exponential, so a share q = exp(−1/stay) of the patients is still there a day later.
    The number of beds is then a Poisson variable, whose correlation from day to day is q. Its
    errors are drawn as normal ones, which a run's seed makes the same under every policy.
    """
    kept, days = math.exp(-1 / stay), len(admissions)
    means = lfilter([stay * (1 - kept)], [1, -kept], admissions, axis=0)
    steps = np.transpose([np.random.default_rng([seed, 4]).normal(size=days) for seed in seeds])
    errors = lfilter([math.sqrt(1 - kept**2)], [1, -kept], steps, axis=0)
    beds = np.round(means + np.sqrt(means) * errors).clip(0)
    return pd.DataFrame(beds, admissions.index + 1, admissions.columns)
