"""The basic reproduction number R_0 (Pellis, Ball and Trapman 2012)."""

import numpy as np

from ..core.model import Layer, Model, check_model
from ..core.theory.pools import Pool, general_rate, layers, pools
from ..core.theory.reproduction import reproduction_number
from ..core.theory.roots import positive_root
from ..core.theory.structures import Transform, excess
from . import contacts


def basic_reproduction_number(model: Model) -> float:
    """R_0, the factor by which cases multiply from one generation of infection to the next.

    It solves I_G/R + M_H/(1 + M_H) + M_W/(1 + M_W) = 1, where M_X = Σ_g μ_g·R^(−g), and μ_g is
    the mean number of a structure's cases whose shortest chain from the first case has g links.
    It lies between 1 and R_I, which counts a structure's whole outbreak as one generation.

    It covers linear rates with any periods, in structures of up to 1,000 people. With immune
    people it is the effective number: set `immune_share` to 0 for the basic one.
    """
    check_model(model)
    contacts.check_covered(model, "R_0")
    r_i = reproduction_number(model).r_i
    if r_i == 0:
        return 0.0
    general = general_rate(model) / model.gamma
    households, daytime = (rank_transform(model, layer) for layer in layers(model))
    return positive_root(
        lambda r: -excess(general / r, households(r), daytime(r)),
        r_i**0.75,
        low=min(r_i, 1),
        high=max(r_i, 1),
        tolerance=1e-12,
    )


def rank_transform(model: Model, layer: Layer) -> Transform:
    """R ↦ M_X(R)."""
    parts = [_transform(model, pool) for pool in pools(model, layer) if pool.max_size > 1]
    return lambda r: sum([part(r) for part in parts], 0.0)


def _transform(model: Model, pool: Pool) -> Transform:
    single = contacts.reached(pool.max_size, pool.rate / model.gamma, model.period_shape)
    together, shares = np.zeros_like(single), pool.shares_by_size()
    contacts.reached_together(single, together)
    return lambda r: contacts.discounted_generations(
        shares, r, together.copy(), np.zeros_like(single)
    )
