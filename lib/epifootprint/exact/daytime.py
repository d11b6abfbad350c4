"""How the share of infections in daytime places divides between workplaces and schools."""

from typing import NamedTuple

from ..core import checks
from ..core.model import Model, check_model, daytime_layer
from ..core.theory.growth import growth_rate, shares_at
from ..core.theory.reproduction import reproduction_number
from ..core.theory.structures import layer_mean, layer_transform

SHARE_KINDS = ("generation", "observed")


class DaytimeShares(NamedTuple):
    """The shares of all infections that happen at work and at school."""

    workplace: float
    school: float


def daytime_shares(model: Model, shares: str = "generation") -> DaytimeShares:
    """The two parts of `reproduction_number`'s p_W, each in proportion to its part of I_W.

    With `shares="observed"`, those of `observed_shares(model).workplace`, by their parts of L_W(r).
    """
    check_model(model)
    observed = checks.choice("shares", shares, SHARE_KINDS) == "observed"
    r = growth_rate(model) if observed else 0.0
    total = shares_at(model, r).workplace if observed else reproduction_number(model).p_w
    if total == 0:
        return DaytimeShares(0.0, 0.0)
    parts = {
        group.kind: layer_transform(model, (group,))(r) if observed else layer_mean(model, (group,))
        for group in daytime_layer(model)
    }
    whole = sum(parts.values())
    return DaytimeShares(*(total * (parts.get(kind, 0) / whole) for kind in DaytimeShares._fields))
