"""A policy's runs against those that the same seeds give without it.

Leaving out the runs that are small under the policy would deny it the epidemics that it stops.
Keeping only the outbreaks of doing nothing would flatter it: once a measure has begun the two runs
part, and either may die out by chance alone. So a pair counts if either of its runs is an outbreak.
Against another baseline, results are still for each outbreak of doing nothing, so that they add up.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

LEVEL = 0.95
FEWEST_RUNS = 20  # that make an interval worth trusting

Flags = NDArray[np.bool_]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def named(self, column: str) -> dict[str, float]:
        return {column: self.value, f"{column}_low": self.low, f"{column}_high": self.high}


def averted(differences: NDArray[np.float64], without: Flags, under: Flags) -> Estimate:
    """Infections averted for each outbreak that doing nothing has: θ = Σ D / Σ B.

    D is a pair's difference in final size, and B is 1 for an outbreak `without` the policy. The
    expectation of neither sum depends on how closely the runs are paired. The interval is that of
    a ratio, from the residuals D − θ·B. It is Student's paired interval when every B is 1.
    """
    if not without.any():
        return Estimate(math.nan, math.nan, math.nan)
    kept = without | under
    pairs, outbreaks = int(kept.sum()), int(without.sum())
    value = float(differences[kept].sum()) / outbreaks
    if outbreaks == 1:
        return Estimate(value, math.nan, math.nan)
    residuals = (differences - value * without)[kept]
    error = math.sqrt(pairs / (pairs - 1) * float(residuals @ residuals)) / outbreaks
    margin = error * float(stdtrit(pairs - 1, (1 + LEVEL) / 2))
    return Estimate(value, value - margin, value + margin)


def spanned(differences: NDArray[np.float64]) -> Estimate:
    """The mean over the members of a fit, and the range of the middle 95 % of them."""
    if len(differences) < FEWEST_RUNS:
        return Estimate(float(differences.mean()), math.nan, math.nan)
    low, high = np.quantile(differences, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    return Estimate(float(differences.mean()), float(low), float(high))


def mean_cost(costs: NDArray[np.float64], without: Flags, under: Flags) -> NDArray[np.float64]:
    """The mean of each column over the outbreaks `under` the policy, and those that it prevents.

    Some outbreaks vanish by chance, as others appear: only their net number counts as prevented.
    """
    vanished = without & ~under
    prevented = max(int(without.sum()) - int(under.sum()), 0)
    weights = under + vanished * prevented / max(int(vanished.sum()), 1)
    if not weights.any():
        return np.full(costs.shape[1], math.nan)
    return np.average(costs, axis=0, weights=weights)
