"""L_X(u) under a Gamma infectious period, the one quantity that rests on simulation.

Structures are simulated on a grid of sizes and rates, once per disease, and the rest is
interpolated. So r is continuous in the rates, and a calibration reuses nearly all its simulations.
They give only the timing L_k(u) / L_k(0): the means L_k(0) are exact, so r has the sign of R_I − 1.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from ..model import Model, NoMethodError
from ..sizes import MAX_SIZE
from .isolated import TIMES, infection_times
from .pools import Pool

# Past 50, steps of 12 % to just beyond the largest size allowed.
_GRID = np.array(
    [2, 3, 4, 5, 6, 8, 11, 15, 20, 26, 33, 41, *np.round(50 * 1.125 ** np.arange(33))], np.int64
)
_LONGEST_LATENCY = 1e10  # in infectious periods, which are lost in rounding beside a longer one


def simulated_transform(
    model: Model, pool: Pool, means: NDArray[np.float64], seed: int = 0
) -> Callable[[float], float]:
    """u ↦ Σ π̂_k·L_k(u), given the exact `means` by size."""
    mu = None if model.mu is None else model.mu / model.gamma
    if mu is not None and mu * _LONGEST_LATENCY < 1:
        raise NoMethodError("the growth rate", f"a Gamma period and mu only {mu:g} of gamma")
    shared = (pool.sizes > 1) & (pool.shares > 0)
    sizes = pool.sizes[shared]
    weights = pool.shares[shared] * means[sizes]
    interpolation = _interpolation()[sizes]
    used = interpolation.any(axis=0)
    interpolation = interpolation[:, used]
    nodes = tuple(_GRID[used].tolist())

    def transform(u: float) -> float:
        # Far below the threshold, r is decided by rare outbreaks that last long.
        effort = 12 if u < -0.3 * model.gamma else 1
        times, laws = _laws(nodes, pool.rate / model.gamma, mu, model.period_shape, effort, seed)
        discounts = np.exp(np.clip(-u / model.gamma * times, -200, 200))
        log_timing = np.einsum(
            "kn,n->k", interpolation, np.log(np.einsum("nt,t->n", laws, discounts))
        )
        first_latency = 1.0 if model.mu is None else model.mu / (model.mu + u)
        return float((weights * np.exp(np.minimum(log_timing, 200))).sum()) * first_latency

    return transform


@cache
def _interpolation() -> NDArray[np.float64]:
    """At [k, n], the weight of the grid's size n for the size k: a cubic in log k."""
    sizes, logs = np.arange(2, MAX_SIZE + 1), np.log(_GRID)
    first = np.clip(np.searchsorted(_GRID, sizes) - 2, 0, len(_GRID) - 4)
    table = np.zeros((MAX_SIZE + 1, len(_GRID)))
    for n in range(4):
        others = logs[first[:, None] + np.delete(np.arange(4), n)]
        ratios = (np.log(sizes)[:, None] - others) / (logs[first + n, None] - others)
        table[sizes, first + n] = ratios.prod(axis=1)
    return table


@lru_cache(maxsize=32)
def _laws(
    sizes: tuple[int, ...], rate: float, mu: float | None, shape: float, effort: int, seed: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The times at which infections happen, and a row of their chances for each size."""
    laws = np.zeros((len(sizes), len(TIMES)))
    for law, size in zip(laws, sizes, strict=True):
        # Rates are even in log(1 + λ/unit). A large structure turns from small outbreaks to
        # large ones within a window of relative width k^(−1/3).
        unit, step = min(shape, 1) / (size - 1), 0.2 * size ** (-1 / 3)
        below, part = divmod(math.log1p(rate / unit) / step, 1)
        for node, share in ((below, 1 - part), (below + 1, part)):
            node_rate = unit * math.expm1(max(node * step, 1e-6))
            law += share * infection_times(size, node_rate, mu, shape, effort, seed)
    happen = laws.any(axis=0)
    return TIMES[happen], laws[:, happen]
