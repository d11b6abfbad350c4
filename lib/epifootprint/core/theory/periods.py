"""Averages over a Gamma infectious period of mean 1, by quadrature."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_NEGLIGIBLE = 1e-140


class Periods(NamedTuple):
    """A quadrature rule: E[f(T)] is Σ weight·f(time)."""

    times: NDArray[np.float64]
    weights: NDArray[np.float64]

    def mean(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.einsum("t,t...->...", self.weights, values)


def periods(shape: float, size: int, fastest: float) -> Periods:
    """The trapezoid rule in log T for a Gamma period, whose error falls faster than any power.

    It resolves how many a case infects in a structure of up to this `size`, at a total rate of at
    most `fastest`. Periods too short to infect anybody are gathered at T = 0.
    """
    sharpness = shape + size
    step = 0.7 / math.sqrt(sharpness + 8)
    rare = -math.sqrt(80 / shape) - 40 / shape
    harmless = math.log(1e-14 / max(fastest, 1)) / (1 + min(shape, 1))
    longest = math.log((sharpness + 9 * math.sqrt(sharpness) + 40) / shape)
    logs = np.arange(max(rare, harmless), longest, step)
    density = np.exp(shape * (logs - np.expm1(logs)))
    before = density[0] / math.expm1(-shape * math.expm1(logs[0]) * step)  # a geometric series
    weights = np.append(before, density)
    kept = weights > _NEGLIGIBLE
    return Periods(np.append(0, np.exp(logs))[kept], weights[kept] / weights.sum())
