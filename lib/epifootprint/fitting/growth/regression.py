"""A log-linear count regression, and the ways in which counts may fail to follow it.

The mean number of cases on day t is exp(a + r·t), times a factor for the day of the week. The mean
of a count is the sum over the days that it covers.
"""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import stdtrit
from statsmodels.genmod.families import NegativeBinomial, Poisson
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.tools.sm_exceptions import MissingDataError

from ...core.refusals import Message, Refusal
from ..counts.coverage import Array, Reports
from .interval import margin

_SPARE_COUNTS = 5  # beyond one for each coefficient, before weekdays get theirs
_MOST_OVERDISPERSION = 100.0
_ROUNDS = 5  # of linearising a sum over days, each of which squares the error
_LARGEST_LOG = 100.0  # of a mean count, which keeps a fit that diverges from overflowing
NEGLIGIBLE = 1e-9  # as a mean count


class Regression(NamedTuple):
    """log(mean count for each step) = design @ coefficients + offset.

    The last column of the design is the time, from −1 to 1.
    """

    counts: Array
    design: Array
    offset: Array
    steps: NDArray[np.intp]  # how many each count covers
    half: float  # half the length of the window

    @classmethod
    def of(cls, reports: Reports) -> "Regression":
        """The log of a sum over days is not linear, so it is linearised around a Poisson fit."""
        counts, time = reports.counts.to_numpy(float), reports.time - reports.time[0]
        weekday, half = _weekdays(reports), float(time[-1]) / 2
        daily = np.column_stack([weekday[:, None] == np.unique(weekday), time / half - 1])
        if len(time) == len(counts):
            return cls(counts, daily, np.zeros(len(counts)), reports.steps, half)
        covers, found = reports.owner == np.arange(len(counts))[:, None], np.zeros(daily.shape[1])
        for _ in range(_ROUNDS):
            means = covers * np.exp((daily @ found).clip(max=_LARGEST_LOG)).clip(NEGLIGIBLE)
            design = means / means.sum(axis=1, keepdims=True) @ daily
            offset = np.log(means.sum(axis=1) / reports.steps) - design @ found
            regression = cls(counts, design, offset, reports.steps, half)
            found = regression.fitted(Poisson()).params
        return regression

    @property
    def has_weekdays(self) -> bool:
        return self.design.shape[1] > 2

    def fitted(self, family: Any) -> Any:
        with warnings.catch_warnings():
            # Such as that counts which are exactly exponential are predicted perfectly.
            warnings.simplefilter("ignore")
            rates = self.counts / self.steps
            try:
                return GLM(rates, self.design, family, self.offset, var_weights=self.steps).fit()
            except (ValueError, MissingDataError) as error:  # which say that the steps diverge
                raise Refusal(
                    f"the counts jump too much for a fit, between {self.counts.min():,.0f} and "
                    f"{self.counts.max():,.0f}",
                    Message("Choose a steadier window with {first} and {last}"),
                    kind="misfit",
                ) from error

    def solve(self) -> tuple[float, Array, Array]:
        """The last coefficient, the means and the weights of a negative binomial regression.

        For one step the variance is μ + α·μ², with the α at which Pearson's χ² equals its
        degrees of freedom.
        """

        def excess(alpha: float, means: Array) -> float:
            squares = self.steps * (self.counts / self.steps - means) ** 2
            return float((squares / (means + alpha * means**2)).sum() - fit.df_resid)

        fit = self.fitted(Poisson())
        for _ in range(3):
            if excess(0, fit.mu) <= 0:
                break
            alpha = _MOST_OVERDISPERSION
            if excess(alpha, fit.mu) < 0:
                alpha = brentq(excess, 0, alpha, args=(fit.mu,), xtol=1e-15)
            if not (wider := self.fitted(NegativeBinomial(alpha=alpha))).converged:
                break
            fit = wider
        means = np.maximum(fit.mu, NEGLIGIBLE)
        weights = means / (1 + getattr(fit.family, "alpha", 0) * means)
        return float(fit.params[-1]), self.steps * means, self.steps * weights


def _weekdays(reports: Reports) -> Array:
    """Each step's day of the week, or one day for all if that would leave too few to spare.

    The days that never have a count of their own, such as those of a weekend, share the day −1.
    """
    weekday, single = (reports.time - reports.time[0]) % 7, (reports.steps == 1)[reports.owner]
    whole = (weekday == weekday.round()).all()
    weekday = np.where(np.isin(weekday, weekday[single]), weekday, -1)
    spare = len(reports.counts) - len(np.unique(weekday)) - 1
    enough = spare >= _SPARE_COUNTS and 2 * single.sum() > len(reports.counts)
    return weekday if whole and enough else np.zeros_like(weekday)


def error(
    reports: Reports, regression: Regression, means: Array, weights: Array, level: float
) -> float:
    """Half the width of the interval for the last coefficient."""
    time = np.bincount(reports.owner, reports.time - reports.time[0]) / reports.steps
    design, counts = regression.design, regression.counts
    try:
        return margin(design, time, reports.steps, counts, means, weights, level)
    except np.linalg.LinAlgError as failure:  # as when the delays to report blur the whole window
        raise Refusal(
            f"no interval can be found for these counts, which span {np.ptp(time):.3g} days",
            "Give their times in days, or choose another window",
            kind="too_little",
        ) from failure


def bend(reports: Reports, regression: Regression, means: Array) -> str | None:
    """How the counts leave the line, if by more than chance and by enough to matter."""
    counts, design = regression.counts, regression.design
    if len(counts) < design.shape[1] + 2:
        return None
    curved = regression._replace(design=np.column_stack([design, design[:, -1] ** 2]))
    curvature, curved_means, weights = curved.solve()
    # The curve then lies a tenth off the line at the ends of the window.
    if abs(curvature) > max(0.15, error(reports, curved, curved_means, weights, 0.99)):
        return f"their growth rate {'falls' if curvature < 0 else 'rises'} along the way"
    misses = np.log((counts + 1) / (means + 1))
    together = misses[1:] @ misses[:-1]
    if together > max(0.6, 3 / math.sqrt(len(misses))) * (misses @ misses) and misses.std() > 0.3:
        return "they stay well above the fitted line for a time, and well below it for another"
    return None


def stray(regression: Regression) -> int | None:
    """The count, if any, that is far from what the others foretell, on a log scale."""
    counts, design = regression.counts, regression.design
    offset = regression.offset + np.log(regression.steps)
    freedom = len(counts) - design.shape[1] - 1
    if freedom < 2:
        return None
    hat, logs = design @ np.linalg.pinv(design), np.log(counts + 0.5)
    # A count that is alone on its weekday is fitted whatever it is.
    misses, free = (logs - offset) - hat @ (logs - offset), np.maximum(1 - np.diag(hat), 1e-6)
    worst = int(np.argmax(misses**2 / free))
    gap = misses[worst] / free[worst]
    noise = max((misses @ misses - gap * misses[worst]) / freedom, 0)
    spread = math.sqrt(noise / free[worst] + math.exp(gap - logs[worst]))
    errors = max(5, stdtrit(freedom, 1 - 0.005 / len(counts)))  # 1 % for all counts together
    return worst if abs(gap) > max(math.log(1.5), errors * spread) else None
