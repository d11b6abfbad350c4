"""Susceptibility sets (Ball and Neal 2002): who, in a structure, would infect a given member.

Explore the set one member at a time. Someone is still outside it after m steps with the chance
φ(mλ), independently of the others, and the set is complete at the first step m at which only m − 1
have joined. Every sum below has positive terms, so it is stable for any size. The usual linear
system for final sizes has terms of both signs, and breaks down near k = 50.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlog1py, xlogy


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
    return np.exp(np.where(rest >= 0, log_chance, -np.inf)) * _unbroken(joined, log_factorial)


def _unbroken(
    joined: NDArray[np.float64], log_factorial: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For each n, the chance that m have joined by every step m ≤ n, given n who join by step n.

    After step m, `chance[c]` is the same chance given c ≥ m people who join by step m.
    """
    count = len(log_factorial)
    chance, unbroken = np.ones(count), np.ones(count)
    for step in range(2, count if joined[1] > 0 else 0):
        late = 1 - joined[step - 1] / joined[step]
        people = np.arange(step, count)[:, None]
        # Beyond this many latecomers the binomial tail is below rounding.
        most = min(count * late + 10 * np.sqrt(count * late) + 20, count - step)
        latecomers = np.arange(int(most) + 1)
        earlier = np.maximum(people - latecomers, 0)
        log_weight = (
            _log_binomial(log_factorial, earlier, people - earlier)
            + xlogy(latecomers, late)
            + xlog1py(earlier, -late)
        )
        chance[: step - 1] = 0
        chance[step:] = (np.exp(log_weight) * chance[earlier]).sum(axis=1)
        unbroken[step] = chance[step]
    return unbroken


def _log_binomial(
    log_factorial: NDArray[np.float64], some: NDArray[np.int64], rest: NDArray[np.int64]
) -> NDArray[np.float64]:
    total = np.minimum(some + rest, len(log_factorial) - 1)
    return log_factorial[total] - log_factorial[some] - log_factorial[rest]
