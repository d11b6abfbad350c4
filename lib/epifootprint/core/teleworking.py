"""Teleworking: a policy keeps part of each workplace on site, and the others work alone."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import checks
from .sizes import Sizes, as_sizes

STRATEGIES = ("linear", "sublinear", "cap")
_ROUNDING = 1e-9


def on_site(size: int, strategy: str, parameter: float) -> int:
    """How many of a workplace's `size` people stay on site. At least one does.

    With the parameter α, δ or c, "linear" keeps ⌈α·k⌉, "sublinear" ⌈δ·√k⌉ and "cap" ⌈c⌉.
    """
    size = checks.integer("size", size, 1)
    scale = {"linear": size, "sublinear": math.sqrt(size), "cap": 1}
    wanted = scale[checks.choice("strategy", strategy, STRATEGIES)]
    wanted *= checks.number("parameter", parameter)
    # 0.28 × 25 is 7.000000000000001, whose ceiling is not 7.
    return max(1, math.ceil(min(wanted, size) - _ROUNDING))


def teleworking_rate(workplaces: Sizes) -> float:
    """The share of workers who work alone."""
    workplaces = as_sizes("workplaces", workplaces)
    return workplaces.get(1, 0.0) / workplaces.mean


def telework(workplaces: Sizes, strategy: str, rate: float) -> Sizes:
    """The workplaces under a strategy, tightened until a share `rate` of workers work alone.

    Those who work alone without any policy count towards the rate, and a rate of 0 stands for no
    policy. A strategy moves in steps (see `on_site`), so two neighbouring steps are mixed to meet
    the rate exactly.
    """
    workplaces = as_sizes("workplaces", workplaces)
    checks.choice("strategy", strategy, STRATEGIES)
    rate, baseline = checks.number("rate", rate, 0, 1), teleworking_rate(workplaces)
    if rate == 0 or abs(rate - baseline) < 1e-12:
        return workplaces
    if rate < baseline:
        allowed = f"from {baseline:.6g}, the share of people who already work alone, to 1"
        raise checks.must_be("rate", f"{allowed} (or 0 for no policy)", rate)
    if rate == 1:
        return Sizes({1: 1})

    by_step, share_tight = leavers(workplaces, strategy, rate)
    structures = np.zeros(workplaces.max_size + 1)
    for by_size, share in zip(by_step, (1 - share_tight, share_tight), strict=True):
        leaving = by_size[workplaces.support]
        np.add.at(structures, workplaces.support - leaving, share * workplaces.shares)
        structures[1] += share * math.fsum(leaving * workplaces.shares)
    return Sizes(dict(enumerate(structures[1:].tolist(), start=1)))


@lru_cache(maxsize=16)
def leavers(workplaces: Sizes, strategy: str, rate: float) -> tuple[NDArray[np.int64], float]:
    """How many leave a workplace of each size from 0, at the steps on either side of a rate.

    The second value is the share of workplaces that take the tighter step, the second row.
    """
    sizes = np.arange(workplaces.max_size + 1)
    if rate == 1:
        return np.tile(np.maximum(sizes - 1, 0), (2, 1)), 1.0
    size, level, levels, rates = _steps(workplaces, strategy)
    tight = max(int(np.searchsorted(rates, rate)), 1)
    share_tight = max((rate - rates[tight - 1]) / (rates[tight] - rates[tight - 1]), 0.0)
    rows = [
        np.bincount(size[level >= each], minlength=len(sizes)) for each in levels[tight - 1 :][:2]
    ]
    return np.array(rows), float(share_tight)


@lru_cache(maxsize=4)
def _steps(workplaces: Sizes, strategy: str) -> tuple[NDArray[Any], ...]:
    """For each desk that can be emptied, the size of its workplace and the level that empties it.

    Then come the level and the teleworking rate after 0, 1, 2… steps. Every size has its desks,
    since a finite population's last workplace is cut short.
    """
    size, staying = (each + 1 for each in np.tril_indices(workplaces.max_size, -1))
    # The α, δ² or c at which the desk empties. Equal fractions of integers are equal as floats.
    level = {"linear": staying / size, "sublinear": staying**2 / size, "cap": staying}[strategy]
    shares = np.zeros(workplaces.max_size + 1)
    shares[workplaces.support] = workplaces.shares
    real = shares[size] > 0
    falling, step = np.unique(-level[real], return_inverse=True)
    # The last colleague to leave makes two people work alone.
    gain = np.where(staying[real] == 1, 2, 1) * shares[size[real]] / workplaces.mean
    rates = np.cumsum([teleworking_rate(workplaces), *np.bincount(step, gain)])
    rates[-1] = 1.0
    return size, level, np.append(np.inf, -falling), rates
