"""The reproduction number R_I (section 3.1 of the article), and the teleworking that tames it."""

from typing import NamedTuple

from scipy.optimize import brentq

from .. import checks
from ..model import Model, check_model
from ..teleworking import STRATEGIES, telework, teleworking_rate
from .roots import positive_root
from .structures import excess, layer_mean, layer_means, mean_infections


class Reproduction(NamedTuple):
    """R_I, and the shares of each branching generation that are infected in each layer.

    These are the article's shares. `observed_shares` gives those counted in real time.
    """

    r_i: float
    p_g: float
    p_h: float
    p_w: float


def reproduction_number(model: Model) -> Reproduction:
    """Solve I_G/R + I_H/(R + I_H) + I_W/(R + I_W) = 1, whose three terms are the shares.

    The root is the Perron root of the article's mean reproduction matrix. Where infection cannot
    pass from one structure to another, R_I and the shares are all 0.
    """
    check_model(model)
    general, households, workplaces = layer_means(model)
    if general == 0 and households * workplaces == 0:
        return Reproduction(0.0, 0.0, 0.0, 0.0)
    r_i = positive_root(lambda r: -excess(general / r, households / r, workplaces / r), 1.0)
    return Reproduction(
        r_i, general / r_i, households / (r_i + households), workplaces / (r_i + workplaces)
    )


def teleworking_threshold(model: Model, strategy: str) -> float | None:
    """The least teleworking rate at which R_I is at most 1, or None if no rate is enough.

    If R_I is at most 1 already, this is the share of people who work alone without a policy.
    """
    check_model(model)
    checks.choice("strategy", strategy, STRATEGIES)
    general, households = model.beta_g / model.gamma, layer_mean(model, *model.layers[0])
    by_size = mean_infections(model, "workplaces")

    def excess_at(rate: float) -> float:
        sizes = telework(model.workplaces, strategy, rate)
        workplaces = sum(k * share * by_size[k] for k, share in sizes.items()) / sizes.mean
        return excess(general, households, workplaces)

    baseline = teleworking_rate(model.workplaces)
    if excess_at(baseline) <= 0:
        return baseline
    if excess_at(1) > 0:
        return None
    return float(brentq(excess_at, baseline, 1, xtol=1e-13))
