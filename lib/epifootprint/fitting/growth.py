"""The growth rate of reported cases, from a log-linear count regression.

The mean count at time t is exp(a + r·t), times a factor for the day of the week. While infections
grow at the rate r so do reports, whatever their delay and whatever share is reported, as long as
neither changes.
"""

import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import stdtrit
from statsmodels.genmod.families import NegativeBinomial, Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from ..core.refusals import Message, Refusal
from ..reading.cells import FilePath
from .case_counts import as_series, elapsed, shown, window
from .growth_error import Array, margin

_FEWEST_COUNTS, _FEWEST_CASES, _MOST_COUNTS = 3, 10, 400
_SPARE_COUNTS = 5  # beyond one for each coefficient, before weekdays get theirs
_MOST_OVERDISPERSION = 100.0
_NEGLIGIBLE = 1e-9  # as a mean count


@dataclass(frozen=True, eq=False)
class GrowthFit:
    """Exponential growth fitted to counts. Time is in days, or in the unit of a numeric index.

    Attributes:
        growth_rate, interval: r, and its 95 % interval.
        table: the counts used, `observed`, beside `fitted` and the `trend` without weekday effects.
        warnings: reasons to doubt the fit.
        notes: how the counts were read, and what was left out.
    """

    growth_rate: float
    interval: tuple[float, float]
    table: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def doubling_time(self) -> float:
        """ln 2 / r, or infinity if cases do not grow."""
        return doubling_time(self.growth_rate)

    @property
    def doubling_interval(self) -> tuple[float, float]:
        return doubling_time(self.interval[1]), doubling_time(self.interval[0])


def doubling_time(growth_rate: float) -> float:
    return math.log(2) / growth_rate if growth_rate > 0 else math.inf


def fit_growth(
    counts: pd.Series | Mapping[Any, float] | FilePath,
    first: object = None,
    last: object = None,
    **options: Any,
) -> GrowthFit:
    """Fit exponential growth to daily or weekly counts of new cases, and warn if it does not fit.

    Args:
        counts: a Series by date or by day, or the path of a count file. A day that is missing is
            left out, and not taken for 0.
        first, last: the window, ends included, as dates such as "2020-03-01" or as days. It should
            end before behaviour, testing or immunity changed.
        options: for a file, `where`, `column`, `date_column`, `day_first`, `cumulative`, `sheet`
            and `encoding`.
    """
    if isinstance(counts, str | os.PathLike):
        from ..reading.counts import read_counts

        read = read_counts(counts, **options)
        counts, notes = read.series, read.notes
    elif options:
        raise ValueError(f"{', '.join(options)} can only be given with the path of a file")
    else:
        counts, notes = as_series(counts)
    fit = _fit(window(counts, first, last), notes)
    for line in fit.warnings:
        warnings.warn(line, stacklevel=2)
    return fit


def _fit(series: pd.Series, notes: tuple[str, ...]) -> GrowthFit:
    span = f"from {shown(series.index[0])} to {shown(series.index[-1])}"
    weekday = _weekdays(elapsed(series.index))
    # A weekday on which nothing is ever reported says nothing of growth.
    reported = series.groupby(weekday).transform("sum").to_numpy() > 0
    series, weekday = series[reported], weekday[reported]
    _check_enough(series, span)

    counts, time = series.to_numpy(float), elapsed(series.index)
    half = float(time[-1]) / 2
    position = time / half - 1
    design = np.column_stack([weekday[:, None] == np.unique(weekday), position])
    slope, means, weights = _regress(design, counts)
    if means.min() == _NEGLIGIBLE:
        raise ValueError(f"the counts {span} leap from 0, or to it. Choose a window with cases")
    error = margin(design, time, counts, means, weights, 0.95)
    trend = np.exp(slope * position)
    trend *= (means / trend).mean()
    doubts = []
    if bend := _bend(design, time, counts, means):
        doubts.append(
            f"are not exponential: {bend}. Choose a window in which they lie on a straight "
            "line on a log scale."
        )
    if (stray := _stray(design, counts)) is not None:
        doubts.append(
            f"have one far off the line, which tilts the fit: {counts[stray]:,.0f} on "
            f"{shown(series.index[stray])}. If it is incomplete or a backlog, leave it out."
        )
    daily = isinstance(series.index, pd.DatetimeIndex) and np.diff(time).min() == 1
    if daily and not weekday.any():
        doubts.append("are too few for weekday effects, which can tilt the fit. Give two weeks.")
    return GrowthFit(
        slope / half,
        ((slope - error) / half, (slope + error) / half),
        pd.DataFrame({"observed": counts, "fitted": means, "trend": trend}, series.index),
        tuple(f"The counts {span} {doubt}" for doubt in doubts),
        notes,
    )


def _weekdays(time: Array) -> Array:
    """Each count's day of the week, or one day for all if that would leave too few to spare."""
    weekday = time % 7
    whole = (weekday == weekday.round()).all()
    spare = len(time) - len(np.unique(weekday)) - 1
    return weekday if whole and spare >= _SPARE_COUNTS else np.zeros_like(time)


def _check_enough(series: pd.Series, span: str) -> None:
    with_cases = int((series > 0).sum())
    if with_cases < _FEWEST_COUNTS or series.sum() < _FEWEST_CASES:
        raise ValueError(
            f"a fit needs {_FEWEST_CASES} cases and {_FEWEST_COUNTS} counts above 0, and {span} "
            f"there are {series.sum():,.0f} and {with_cases}. Choose a longer window"
        )
    if len(series) > _MOST_COUNTS:
        raise Refusal(
            f"there are {len(series):,} counts {span}, and a fit takes at most {_MOST_COUNTS}",
            Message("Choose some weeks of growth with {first} and {last}"),
        )


def _regress(design: Array, counts: Array) -> tuple[float, Array, Array]:
    """The last coefficient, the means and the weights of a negative binomial regression.

    The variance is μ + α·μ², with the α at which Pearson's χ² equals its degrees of freedom.
    """

    def fitted(family: Any) -> Any:
        with warnings.catch_warnings():
            # Such as that counts which are exactly exponential are predicted perfectly.
            warnings.simplefilter("ignore")
            return GLM(counts, design, family).fit()

    def excess(alpha: float, means: Array) -> float:
        return float(((counts - means) ** 2 / (means + alpha * means**2)).sum() - fit.df_resid)

    fit = fitted(Poisson())
    for _ in range(3):
        if excess(0, fit.mu) <= 0:
            break
        alpha = _MOST_OVERDISPERSION
        if excess(alpha, fit.mu) < 0:
            alpha = brentq(excess, 0, alpha, args=(fit.mu,), xtol=1e-15)
        if not (wider := fitted(NegativeBinomial(alpha=alpha))).converged:
            break
        fit = wider
    means = np.maximum(fit.mu, _NEGLIGIBLE)
    return float(fit.params[-1]), means, means / (1 + getattr(fit.family, "alpha", 0) * means)


def _bend(design: Array, time: Array, counts: Array, means: Array) -> str | None:
    """How the counts leave the line, if by more than chance and by enough to matter."""
    if len(counts) < design.shape[1] + 2:
        return None
    position = design[:, -1]
    curved = np.column_stack([design, position**2])
    curvature, curved_means, weights = _regress(curved, counts)
    # The curve then lies a tenth off the line at the ends of the window.
    if abs(curvature) > max(0.15, margin(curved, time, counts, curved_means, weights, 0.99)):
        return f"their growth rate {'falls' if curvature < 0 else 'rises'} along the way"
    misses = np.log((counts + 1) / (means + 1))
    together = misses[1:] @ misses[:-1]
    if together > max(0.6, 3 / math.sqrt(len(misses))) * (misses @ misses) and misses.std() > 0.3:
        return "they stay well above the fitted line for a time, and well below it for another"
    return None


def _stray(design: Array, counts: Array) -> int | None:
    """The count, if any, that is far from what the others foretell, on a log scale."""
    freedom = len(counts) - design.shape[1] - 1
    if freedom < 2:
        return None
    hat, logs = design @ np.linalg.pinv(design), np.log(counts + 0.5)
    # A count that is alone on its weekday is fitted whatever it is.
    misses, free = logs - hat @ logs, np.maximum(1 - np.diag(hat), 1e-6)
    worst = int(np.argmax(misses**2 / free))
    gap = misses[worst] / free[worst]
    noise = max((misses @ misses - gap * misses[worst]) / freedom, 0)
    error = math.sqrt(noise / free[worst] + math.exp(gap - logs[worst]))
    errors = max(5, stdtrit(freedom, 1 - 0.005 / len(counts)))  # 1 % for all counts together
    return worst if abs(gap) > max(math.log(1.5), errors * error) else None
