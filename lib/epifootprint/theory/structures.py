"""What one case brings about in each layer: the means I_X and the transforms L_X(u) and g(u)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..model import Model, NoMethodError, check_model
from ..sizes import Sizes
from . import sweeps

Transform = Callable[[float], float]


def mean_infections(model: Model, layer: str) -> dict[int, float]:
    """i(k): how many others one case infects, directly or not, in a structure of each size k.

    `layer` is "households" or "workplaces". Sizes go from 1 to the largest in that layer.
    """
    check_model(model)
    layers = dict(zip(("households", "workplaces"), model.layers, strict=True))
    by_size = _means_by_size(model, *layers[checks.choice("layer", layer, layers)])
    return dict(enumerate(by_size[1:].tolist(), start=1))


def layer_mean(model: Model, sizes: Sizes, rate: float) -> float:
    """I_X = Σ π̂_k·i(k), for structures of these sizes and this λ under the model's disease."""
    return _size_biased(sizes, _means_by_size(model, sizes, rate))


def layer_means(model: Model) -> tuple[float, float, float]:
    """I_G, I_H and I_W."""
    households, workplaces = (layer_mean(model, *layer) for layer in model.layers)
    return model.beta_g / model.gamma, households, workplaces


def layer_transform(model: Model, sizes: Sizes, rate: float) -> Transform:
    """L_X(u) = Σ π̂_k·L_k(u), for structures of these sizes and this λ."""
    if rate == 0 or sizes.max_size == 1:
        return lambda _: 0.0
    if model.period_shape != 1:
        from .gamma_transform import simulated_transform

        return simulated_transform(model, sizes, rate, _means_by_size(model, sizes, rate))
    disease = (model.gamma, model.mu, model.infection_exponent)
    return lambda u: _size_biased(sizes, sweeps.transforms(sizes.max_size, rate, *disease, u))


def infectiousness_transform(model: Model, u: float) -> float:
    """g(u) / β_G = (1 − φ(u)) / u, times μ / (μ + u) after a latent period."""
    shape, latency = model.period_shape, 1.0 if model.mu is None else model.mu / (model.mu + u)
    if u == 0:
        return 1 / model.gamma
    log_phi = -shape * math.log1p(u / (shape * model.gamma))
    return -math.expm1(min(log_phi, 500)) / u * latency


def slowest_stage(model: Model) -> float:
    """The rate at which the last cases end. g has its pole at minus this rate."""
    return min(model.gamma * model.period_shape, model.mu or math.inf)


def excess(general: float, households: float, workplaces: float) -> float:
    """g + x/(1 + x) + y/(1 + y) − 1, the form of both threshold equations.

    It is arranged so that no digits cancel when x or y is large.
    """
    apart = 1 / (1 + households) / (1 + workplaces)
    return general + (households * workplaces - 1) * apart


def _size_biased(sizes: Sizes, by_size: NDArray[np.float64]) -> float:
    return float((sizes.people_shares * by_size[sizes.support]).sum())


def _means_by_size(model: Model, sizes: Sizes, rate: float) -> NDArray[np.float64]:
    linear = model.infection_exponent == 1
    if model.period_shape == 1 or rate == 0 or sizes.max_size == 1:
        # Under linear rates a latent period delays infections and prevents none.
        mu = None if linear else model.mu
        return sweeps.transforms(
            sizes.max_size, rate, model.gamma, mu, model.infection_exponent, 0.0
        )
    if not linear:
        raise NoMethodError("spread within structures", "a Gamma period and sublinear rates")
    from .susceptibility import set_sizes

    chances = set_sizes(sizes.max_size, rate / model.gamma, model.period_shape)
    return (chances * np.arange(sizes.max_size)).sum(axis=1)
