"""The counts on the days before day 0, with the rhythm and the noise of their file."""

import math
import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from ...core.notes import Note
from ...core.refusals import Message, Refusal
from ...projection.reporting import Count, Reporting
from .coverage import Array, Reports, step_of, which_days
from .dates import elapsed, shown
from .window import FEWEST_COUNTS, Covered, Window, covered_days, on_shared

_LONGEST = 3653  # days
_RECENT_DAYS = 42  # from which the rhythm and the noise are taken
_DAYS_FOR_WEEKDAYS = 13
_REGULAR = 0.8  # the share of counts that cover as many days as the count a week earlier
_MOST_BACKLOGS, _MOST_SCATTER = 3, 0.5
_MONDAY = 0
_CLEARLY_SMOOTHER = 2  # which one count does that is off by a factor of three


def reporting_of(window: Window) -> tuple[Reporting, Covered]:
    """The counts, and the notes and warnings on how they were read."""
    if not (step := step_of(window.cases.series)):
        cause = "a fit with a population needs counts by whole days, within 50,000 of each other"
        raise Refusal(cause, "Check the dates or days", kind="unsuitable")
    roughness = partial(_roughness, step=step)
    covered = covered_days(window, roughness, _check_length, FEWEST_COUNTS)
    used = covered.used
    if after := covered.readings.get("after"):
        gain = on_shared(roughness, used, after) - on_shared(roughness, after, used)
        if gain > _CLEARLY_SMOOTHER:
            raise which_days(covered.span, {})
    cases, days = used.counts, step * used.steps
    last, time = cases.index[-1], used.time[used.steps.cumsum() - 1].astype(int)
    # The file is taken to go on as it ends.
    latest = days[-2:] if days[-1] == 7 else days[-3:]
    period = int(latest[0]) if len(set(latest)) == 1 else 1
    lag = 6 if (days == 7).all() and _weeks_begin(window, last) else 0
    if period == 7:
        end = "begins" if lag or window.cases.covers == "after" else "ends"
        note = f"the last count is taken for the week that {end} on {shown(last)}."
        covered.notes.append(Note("assumed", note))
    # The last step of the last count is dated by its first day if the counts look ahead.
    ahead = step - 1 if window.cases.covers == "after" else lag
    origin, until = window.cases.series.index[0], int(time[-1]) + ahead + 1
    dated = isinstance(origin, pd.Timestamp)
    day_zero = (origin + pd.Timedelta(days=until)).date() if dated else int(origin) + until
    counts = tuple(map(Count, (time - time[-1] - 1).tolist(), days.tolist(), cases.tolist()))
    recent = pd.DataFrame(counts).set_index("last_day").loc[-_RECENT_DAYS:]
    weekdays, dispersion = _rhythm(recent) if period < 7 else (np.ones(7), 0.0)
    return Reporting(day_zero, period, lag, tuple(weekdays.tolist()), dispersion, counts), covered


def _check_length(dates: pd.Index, span: str) -> None:
    if len(dates) and elapsed(dates)[-1] > _LONGEST:
        cause = f"the counts go {span}, and a fit takes at most ten years"
        raise Refusal(cause, Message("Choose a window with {first} and {last}"), kind="too_large")


def _roughness(reports: Reports, step: int) -> float:
    """How far the log of each day's rate lies from the line between its neighbours."""
    time = np.bincount(reports.owner, reports.time) / reports.steps
    if np.diff(reports.time).min() > step:  # lone days, with none of those between, are unlikely
        return math.inf
    logs = np.log((reports.counts.to_numpy() + 0.5) / reports.steps)
    between = logs[:-2] + (logs[2:] - logs[:-2]) * (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    return float(np.abs(logs[1:-1] - between).sum())


def _weeks_begin(window: Window, last: object) -> bool:
    """Whether a week's date is its first day. That is so for named weeks, and for Mondays."""
    if window.cases.covers in ("before", "after") or not isinstance(last, pd.Timestamp):
        return window.cases.covers == "after"
    return window.cases.weeks is not None or last.day_of_week == _MONDAY


def _rhythm(counts: pd.DataFrame) -> tuple[Array, float]:
    """The weekday factors and the dispersion, from a Poisson regression on a smooth trend.

    A day that never has a report has the factor 0. If the next one holds its cases, that is in
    its factor.
    """
    days, cases, last_day = counts["days"], counts["cases"].to_numpy(), counts.index.to_numpy()
    earlier = days.reindex(last_day[last_day >= last_day[0] + 7] - 7).to_numpy()
    same = earlier == days.tail(len(earlier)).to_numpy()
    regular = days.sum() >= _DAYS_FOR_WEEKDAYS and len(same) and same.mean() >= _REGULAR
    weekday = last_day % 7 if regular else np.zeros_like(last_day)
    levels = np.unique(weekday)
    time = (last_day if regular else last_day - days.to_numpy() / 2) / _RECENT_DAYS
    trend = np.vander(time - time.mean(), 2 + len(cases) // 14)[:, :-1]
    design = np.column_stack([weekday[:, None] == levels, trend])
    if len(cases) - design.shape[1] <= _MOST_BACKLOGS or np.count_nonzero(cases) < design.shape[1]:
        return np.ones(7), 0.0
    try:
        fit = _without_backlogs(cases, design, np.log(days.to_numpy()) * (not regular))
    except ValueError:  # which is how statsmodels says that its steps diverge
        return np.ones(7), _MOST_SCATTER
    factors = np.zeros(7) if regular else np.ones(7)
    if regular:
        factors[levels] = softmax(fit.params[: len(levels)]) * min(
            days.groupby(weekday).median().sum(), 7
        )
    scatter = np.clip((fit.pearson_chi2 / fit.df_resid - 1) / fit.mu.mean(), 0, _MOST_SCATTER)
    of_factors = (len(levels) - 1) * (1 / cases.sum() + scatter / len(cases))
    return factors, float(scatter + of_factors)


def _without_backlogs(cases: Array, design: Array, offset: Array) -> Any:
    """The regression, without the few counts that each make most of a large deviance."""
    fit, kept = None, np.arange(len(cases))
    for _ in range(_MOST_BACKLOGS + 1):
        with warnings.catch_warnings(action="ignore"):  # such as that exact counts fit perfectly
            smaller = GLM(cases[kept], design[kept], Poisson(), offset=offset[kept]).fit()
            surprises = np.nan_to_num(np.abs(smaller.get_influence().resid_studentized), posinf=0)
        if fit and fit.deviance < max(2 * smaller.deviance, 3 * len(cases)):
            break
        fit, kept = smaller, np.delete(kept, surprises.argmax())
    return fit
