"""A fitted model's R_0, final size and thresholds, with intervals from its two sources of error."""

import math
from collections.abc import Callable

from ..core.model import Model, value_or_nan
from ..core.teleworking import STRATEGIES
from ..core.theory.reproduction import teleworking_threshold, vaccination_threshold
from ..exact.outbreak_size import final_size
from ..exact.ranks import basic_reproduction_number
from .ranges import Z

_DIRECTIONS = 8

# A threshold that no rate meets is infinite, and a quantity with no exact method is NaN.
Answers = dict[str, float]

_QUANTITIES: dict[str, Callable[[Model], float]] = {
    "r_0": basic_reproduction_number,
    "final_size": final_size,
    "vaccination_threshold": vaccination_threshold,
}


def answers_of(model: Model) -> Answers:
    values = {name: value_or_nan(compute, model) for name, compute in _QUANTITIES.items()}
    for strategy in STRATEGIES:
        threshold = teleworking_threshold(model, strategy)
        values[strategy] = math.inf if threshold is None else threshold
    return values


def intervals(model_at: Callable[[float, float], Model]) -> dict[str, tuple[float, float]]:
    """95 % intervals, given the model when two independent estimates are off by so many errors.

    A quantity's extremes on the circle of radius 1.96 are its profile-likelihood interval. They
    need no draws, and hold where a threshold stops existing.
    """

    def at(angle: float) -> Answers:
        return answers_of(model_at(Z * math.cos(angle), Z * math.sin(angle)))

    around = [at(2 * math.pi * turn / _DIRECTIONS) for turn in range(_DIRECTIONS)]
    east, north, west, south = around[:: _DIRECTIONS // 4]
    # Also where each extreme would be if the quantity were linear.
    for name in east:
        slopes = north[name] - south[name], east[name] - west[name]
        if all(map(math.isfinite, slopes)):
            around += [at(math.atan2(*slopes) + turn) for turn in (0, math.pi)]
    around.append(answers_of(model_at(0, 0)))
    values = {name: [each[name] for each in around] for name in east}
    return {name: (min(found), max(found)) for name, found in values.items()}
