"""L_X(u) under a Gamma infectious period, the one quantity that rests on simulation.

Structures are simulated on a grid of sizes, once per disease and rate, whatever the distribution.
They give only the timing L_k(u) / L_k(0): the means L_k(0) are exact, so r has the sign of R_I − 1.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from ..model import Model
from ..simulation.isolated import infection_times
from ..sizes import Sizes

# Every size up to 14, then steps of about 12 %, through 50, to just past the largest size allowed.
_GRID = np.unique([*range(2, 14), *np.round(50 * 1.125 ** np.arange(-11, 34)).astype(int)])


def simulated_transform(
    model: Model, sizes: Sizes, rate: float, means: NDArray[np.float64], seed: int = 0
) -> Callable[[float], float]:
    """u ↦ Σ π̂_k·L_k(u), given the exact `means` by size."""
    shared = sizes.support > 1
    support = sizes.support[shared]
    weights = sizes.people_shares[shared] * means[support]

    # The two grid sizes on either side of each size, unless it is on the grid itself.
    above = np.searchsorted(_GRID, support)
    around = above[_GRID[above] != support, None] + np.arange(-2, 2)
    nodes = _GRID[np.union1d(above, around)]
    interpolation = np.ones((1, 1))
    if len(nodes) > 1:
        interpolation = CubicSpline(np.log(nodes), np.eye(len(nodes)))(np.log(support))

    mu = None if model.mu is None else model.mu / model.gamma
    laws = [
        infection_times(size, rate / model.gamma, mu, model.period_shape, seed)
        for size in nodes.tolist()
    ]
    times, shares = map(np.concatenate, zip(*laws, strict=True))
    starts = np.cumsum([0, *(len(law[0]) for law in laws[:-1])])

    def transform(u: float) -> float:
        discounts = np.exp(np.clip(-u / model.gamma * times, -200, 200))
        log_timing = np.log(np.add.reduceat(shares * discounts, starts))
        return float((weights * np.exp((interpolation * log_timing).sum(axis=1))).sum())

    return transform
