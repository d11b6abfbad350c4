"""How many a major outbreak infects in a large population, exactly (Ball and Neal 2002)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from ..core.model import Layer, Model, NoMethodError, check_model
from ..core.theory.pools import general_rate, layers, pools
from ..core.theory.roots import CERTAIN, positive_root
from ..core.theory.structures import excess, layer_means
from ..core.theory.susceptibility import set_sizes

# Closer to the threshold than this, as a relative change in γ, the limit is too slow to follow.
_NEAR_THRESHOLD = 0.004


def final_size(model: Model) -> float:
    """The share of a large population that a major outbreak infects. It is 0 if R_I ≤ 1.

    Under linear rates z = 1 − x_G·x_H·x_W, where x_X is the chance to escape infection through
    layer X: x_G = exp(−I_G·z), x_H = f_H(x_G·x_W) and x_W = f_W(x_G·x_H), where f_X generates the
    law of the susceptibility set. This holds for any latent and infectious periods. Under
    sublinear rates z is the end of the large-population limit, which needs exponential periods.
    With immune people, the equations hold among the others, and the result is a share of everybody.
    """
    check_model(model)
    sublinear = model.infection_exponent != 1
    if sublinear and model.period_shape != 1:
        raise NoMethodError("the final size", "sublinear rates and a Gamma period")
    at_threshold = excess(*layer_means(model))
    if at_threshold <= 0:
        return 0.0
    if sublinear:
        return _end_of_limit(model)

    # In terms of hazards, −log x, nothing cancels just above the threshold.
    shares = [_share_of_hazard(model, layer) for layer in layers(model)]

    def unexplained(hazard: float) -> float:
        general = general_rate(model) / model.gamma * -math.expm1(-hazard) / hazard
        return 1 - general - sum(share(hazard) for share in shares)

    hazard = positive_root(unexplained, at_threshold, low=1e-17, high=CERTAIN, tolerance=1e-12)
    return -math.expm1(-hazard) * (1 - model.immune_share)


def _share_of_hazard(model: Model, layer: Layer) -> Callable[[float], float]:
    """The function from the total hazard to the share of it that comes through this layer."""
    others = np.arange(max(group.sizes.max_size for group in layer))
    law = np.zeros(len(others))
    for pool in pools(model, layer):
        chances = set_sizes(pool.max_size, pool.rate / model.gamma, model.period_shape)
        law[: pool.max_size] += np.einsum("k,kn->n", pool.shares, chances[pool.sizes])

    def through_layer(elsewhere: float) -> float:
        """−log f_X(exp(−elsewhere))."""
        caught = -(law * np.expm1(-others * elsewhere)).sum()
        return -math.log1p(-min(caught, 1 - 1e-16))

    def share(hazard: float) -> float:
        def gap(part: float) -> float:
            return through_layer(hazard * (1 - part)) / hazard - part

        return float(brentq(gap, 0, 1, xtol=1e-16, maxiter=500))

    return share


def _end_of_limit(model: Model) -> float:
    from .limit import check_covered, large_population_limit

    check_covered(model, "the final size under sublinear rates")

    def size_at(gamma: float) -> float:
        initial = max(1e-14 * (1 - model.immune_share), 1e-15)
        return large_population_limit(replace(model, gamma=gamma), initial).final_size

    def excess_at(gamma: float) -> float:
        return excess(*layer_means(replace(model, gamma=gamma)))

    beyond = model.gamma * (1 + _NEAR_THRESHOLD)
    if excess_at(beyond) > 0:
        return size_at(model.gamma)
    # z is smooth in the distance d to the threshold and vanishes there, so z / d is extrapolated.
    critical = brentq(excess_at, model.gamma, beyond, xtol=1e-300)
    distances = _NEAR_THRESHOLD * np.arange(1, 4)
    slopes = [size_at(critical / (1 + d)) / d for d in distances]
    distance = critical / model.gamma - 1
    return distance * float(np.polyval(np.polyfit(distances, slopes, 2), distance))
