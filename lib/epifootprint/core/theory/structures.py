"""What one case brings about in each layer: the means I_X and the transforms L_X(u) and g(u)."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..model import Layer, Model, NoMethodError, check_model, household_layer, household_rate
from ..refusals import Refusal
from . import sweeps
from .binomials import binomials
from .pools import Pool, general_rate, layers, pools
from .susceptibility import set_sizes

Transform = Callable[[float], float]


def mean_infections(model: Model, layer: str) -> dict[int, float]:
    """i(k): how many others one case infects, directly or not, in a structure of each size k.

    `layer` is "households", "workplaces" or, if there are any, "schools". Sizes go from 1 to the
    largest in that layer, and count the immune members too.
    """
    check_model(model)
    rates = {"households": model.lambda_h, "workplaces": model.lambda_w}
    rates |= {"schools": model.lambda_s} if model.schools else {}
    largest = getattr(model, checks.choice("layer", layer, rates)).max_size

    def means(sizes: NDArray[np.int64], rate: float) -> list[float]:
        by_size, immune = _means_by_size(model, int(sizes[-1]), rate), model.immune_share
        if not immune:
            return by_size[sizes].tolist()
        return np.einsum("kn,n->k", binomials(sizes - 1, 1 - immune, immune), by_size[1:]).tolist()

    if layer == "households" and model.household_dilution:
        each_size = range(1, largest + 1)
        return {k: means(np.array([k]), household_rate(model, k))[0] for k in each_size}
    return dict(enumerate(means(np.arange(1, largest + 1), rates[layer]), start=1))


def household_attack_rate(model: Model) -> float:
    """The share of a first case's housemates who end up infected: Σ π̂_k·i(k) / Σ π̂_k·(k − 1).

    Chains within the household count, and infection from outside does not, so it is more than the
    chance per pair, 1 − φ(λ). Immune housemates count among those who are not infected.
    """
    check_model(model)
    homes = model.households
    if homes.max_size == 1:
        raise Refusal(
            "there is no household attack rate when everybody lives alone", kind="conflict"
        )
    housemates = float((homes.people_shares * (homes.support - 1)).sum())
    return min(layer_mean(model, household_layer(model)) / housemates, 1.0)


def layer_mean(model: Model, layer: Layer) -> float:
    """I_X = Σ π̂_k·i(k) under the model's disease, or the part of it that some groups make up."""
    return sum(
        pool.total(_means_by_size(model, pool.max_size, pool.rate)) for pool in pools(model, layer)
    )


def layer_means(model: Model) -> tuple[float, float, float]:
    """I_G, I_H and I_W."""
    households, daytime = (layer_mean(model, layer) for layer in layers(model))
    return general_rate(model) / model.gamma, households, daytime


def layer_transform(model: Model, layer: Layer) -> Transform:
    """L_X(u) = Σ π̂_k·L_k(u), or the part of it that some groups make up."""
    parts = [_transform(model, pool) for pool in pools(model, layer) if pool.max_size > 1]
    return lambda u: sum([part(u) for part in parts], 0.0)


def infectiousness_transform(model: Model, u: float) -> float:
    """g(u) / β_G = (1 − v)·(1 − φ(u)) / u, times μ / (μ + u) after a latent period."""
    shape, latency = model.period_shape, 1.0 if model.mu is None else model.mu / (model.mu + u)
    if u == 0:
        return (1 - model.immune_share) / model.gamma
    log_phi = -shape * math.log1p(u / (shape * model.gamma))
    return -math.expm1(min(log_phi, 500)) / u * latency * (1 - model.immune_share)


def slowest_stage(model: Model) -> float:
    """The rate at which the last cases end. g has its pole at minus this rate."""
    return min(model.gamma * model.period_shape, model.mu or math.inf)


def excess(general: float, households: float, workplaces: float) -> float:
    """g + x/(1 + x) + y/(1 + y) − 1, the form of the equations for R_I, R_0 and r.

    It is arranged so that no digits cancel when x or y is large.
    """
    apart = 1 / (1 + households) / (1 + workplaces)
    return general + (households * workplaces - 1) * apart


def _transform(model: Model, pool: Pool) -> Transform:
    if model.period_shape != 1:
        from .gamma_transform import simulated_transform

        return simulated_transform(model, pool, _means_by_size(model, pool.max_size, pool.rate))
    structure = (pool.max_size, pool.rate, model.gamma, model.mu, model.infection_exponent)
    return lambda u: pool.total(sweeps.transforms(*structure, u))


def _means_by_size(model: Model, max_size: int, rate: float) -> NDArray[np.float64]:
    if rate == 0 or max_size == 1:
        return np.zeros(max_size + 1)
    # Under linear rates a latent period delays infections and prevents none.
    mu = None if model.infection_exponent == 1 else model.mu
    return _means(max_size, rate, model.gamma, mu, model.infection_exponent, model.period_shape)


@lru_cache(maxsize=256)
def _means(
    max_size: int, rate: float, gamma: float, mu: float | None, exponent: float, shape: float
) -> NDArray[np.float64]:
    if shape == 1:
        return sweeps.transforms(max_size, rate, gamma, mu, exponent, 0.0)
    if exponent != 1:
        raise NoMethodError("spread within structures", "a Gamma period and sublinear rates")
    return (set_sizes(max_size, rate / gamma, shape) * np.arange(max_size)).sum(axis=1)
