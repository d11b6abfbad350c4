"""The early exponential growth rate r (section 4.2 of the article)."""

from typing import NamedTuple

from ..model import Model, check_model
from .pools import layers
from .roots import positive_root
from .structures import (
    excess,
    infectiousness_transform,
    layer_means,
    layer_transform,
    slowest_stage,
)


class ObservedShares(NamedTuple):
    """The shares of new infections that happen in each layer during exponential growth.

    They equal the article's p_G, p_H and p_W only at the threshold. `workplace` includes schools:
    `daytime_shares` tells the two apart.
    """

    general: float
    household: float
    workplace: float


def growth_rate(model: Model) -> float:
    """Solve g(r) + L_H(r)/(1 + L_H(r)) + L_W(r)/(1 + L_W(r)) = 1.

    This is the article's ρ(K(r)) = 1, with the misprint in K corrected. r has the sign of R_I − 1.
    When spread is too weak for a root to exist, cases die out at the rate of their slowest stage,
    and r is minus that rate.

    The result is exact for exponential periods. Under a Gamma period it rests on seeded
    simulations of single structures, and is within 1 % or 0.002·γ.
    """
    check_model(model)
    at_zero = excess(*layer_means(model))
    if at_zero == 0:
        return 0.0
    sign = 1.0 if at_zero > 0 else -1.0
    households, daytime = (layer_transform(model, layer) for layer in layers(model))

    def past_the_root(speed: float) -> float:
        u = sign * speed
        general = model.beta_g * infectiousness_transform(model, u)
        return -sign * excess(general, households(u), daytime(u))

    pole = slowest_stage(model)
    limit = 1e300 if sign > 0 else pole * (1 - 1e-12)
    guess = abs(at_zero) * min(pole, model.gamma)
    speed = positive_root(past_the_root, guess, low=1e-17 * min(pole, model.gamma), high=limit)
    return -pole if speed == limit else sign * speed


def observed_shares(model: Model) -> ObservedShares:
    """Where infections happen while cases grow: each layer's term in the equation of `growth_rate`.

    They are all 0 where that equation has no root, since no chain of infection then lasts.
    """
    return shares_at(model, growth_rate(model))


def shares_at(model: Model, r: float) -> ObservedShares:
    """`observed_shares`, when the growth rate is known."""
    if r == -slowest_stage(model):
        return ObservedShares(0.0, 0.0, 0.0)
    households, daytime = (layer_transform(model, layer)(r) for layer in layers(model))
    return ObservedShares(
        model.beta_g * infectiousness_transform(model, r),
        households / (1 + households),
        daytime / (1 + daytime),
    )
