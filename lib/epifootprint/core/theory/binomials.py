"""Binomial laws, many at a time."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln


def binomials(trials: ArrayLike, hit: ArrayLike, miss: ArrayLike) -> NDArray[np.float64]:
    """At [row, m], the chance of m hits. Each argument is one number, or one for each row.

    `miss` is 1 − `hit`. Both are given so that neither loses its digits next to 0.
    """
    trials = np.reshape(trials, (-1, 1))
    hits = np.arange(trials.max() + 1)
    misses = trials - hits
    log_factorial = gammaln(hits + 1.0)
    log_ways = log_factorial[trials] - log_factorial - log_factorial[np.maximum(misses, 0)]
    log_hit, log_miss = (np.log(np.maximum(each, 1e-300)).reshape(-1, 1) for each in (hit, miss))
    return np.exp(np.where(misses >= 0, log_ways, -np.inf) + hits * log_hit + misses * log_miss)
