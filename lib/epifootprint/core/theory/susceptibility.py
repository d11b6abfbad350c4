"""Susceptibility sets (Ball and Neal 2002): who, in a structure, would infect a given member.

Explore the set one member at a time. Someone is still outside it after m steps with the chance
φ(mλ), independently of the others, and the set is complete at the first step m at which only m − 1
have joined. Every sum below has positive terms, so it is stable for any size. The usual linear
system for final sizes has terms of both signs, and breaks down near k = 50.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlogy

from ..compiled import compiled


def set_sizes(max_size: int, rate: float, shape: float) -> NDArray[np.float64]:
    """At [k, n], the chance that the set holds n others in a structure of size k.

    The rate λ is in units of γ, and the infectious period is Gamma of this shape.
    """
    # Rounding the size up lets the many distributions of a teleworking curve share a few tables.
    table = _table(1 << (max_size - 1).bit_length(), rate, shape)
    return table[: max_size + 1, :max_size]


@lru_cache(maxsize=16)
def _table(max_size: int, rate: float, shape: float) -> NDArray[np.float64]:
    others = np.arange(max_size)
    log_outside = -shape * np.log1p(np.arange(max_size + 1) * rate / shape)
    joined = -np.expm1(log_outside)
    log_factorial = gammaln(others + 1.0)

    # n given people have all joined by step n, and everybody else is outside after step n + 1.
    rest = np.arange(max_size + 1)[:, None] - 1 - others
    log_chance = (
        _log_binomial(log_factorial, others, np.maximum(rest, 0))
        + xlogy(others, joined[:-1])
        + rest * log_outside[1:]
    )
    return np.exp(np.where(rest >= 0, log_chance, -np.inf)) * _unbroken(joined[:-1])


def _unbroken(joined: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each n, the chance that m have joined by every step m ≤ n, given n who join by step n.

    After step m, `chance[c]` is the same chance given c ≥ m people who join by step m.
    """
    chance, scratch = np.ones((2, len(joined)))
    for step in range(2, len(joined)):
        if joined[step] > 0:
            _take_step(chance, scratch, step, joined[step - 1] / joined[step])
    return chance


@compiled
def _take_step(
    chance: NDArray[np.float64], scratch: NDArray[np.float64], step: int, early: float
) -> None:
    """Average `chance` over how many had joined a step earlier, each with the chance `early`.

    The binomial average is built up one person at a time, as in Pascal's triangle.
    """
    count = len(chance)
    for c in range(count):
        scratch[c] = chance[c] if c >= step - 1 else 0.0
    for c in range(1, count):
        live = scratch[max(step - 1 - c, 0) : count - c + 1]
        for j in range(len(live) - 1):
            live[j] += early * (live[j + 1] - live[j])
        if c >= step:
            chance[c] = scratch[0]


def _log_binomial(
    log_factorial: NDArray[np.float64], some: NDArray[np.int64], rest: NDArray[np.int64]
) -> NDArray[np.float64]:
    total = np.minimum(some + rest, len(log_factorial) - 1)
    return log_factorial[total] - log_factorial[some] - log_factorial[rest]
