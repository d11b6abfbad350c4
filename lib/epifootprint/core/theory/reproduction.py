"""The reproduction number R_I (section 3.1 of the article), and what it takes to tame it."""

from dataclasses import replace
from typing import NamedTuple

from scipy.optimize import brentq

from .. import checks
from ..model import Model, check_model, worker_share
from ..teleworking import STRATEGIES, telework, teleworking_rate
from .roots import positive_root
from .structures import excess, layer_means, mean_infections


class Reproduction(NamedTuple):
    """R_I, and the shares of each branching generation that are infected in each layer.

    These are the article's shares. `observed_shares` gives those counted in real time. `p_w`
    includes schools: `daytime_shares` tells the two apart.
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

    If R_I is at most 1 already, this is the share of workers who work alone without a policy.
    Schools stay as they are.
    """
    check_model(model)
    checks.choice("strategy", strategy, STRATEGIES)
    general, households, schools = layer_means(replace(model, lambda_w=0))
    by_size = mean_infections(model, "workplaces")

    def excess_at(rate: float) -> float:
        sizes = telework(model.workplaces, strategy, rate)
        workplaces = sum(k * share * by_size[k] for k, share in sizes.items()) / sizes.mean
        return excess(general, households, worker_share(model) * workplaces + schools)

    baseline = teleworking_rate(model.workplaces)
    if excess_at(baseline) <= 0:
        return baseline
    if excess_at(1) > 0:
        return None
    return float(brentq(excess_at, baseline, 1, xtol=1e-13))


def vaccination_threshold(model: Model) -> float:
    """The `immune_share` at which R_I and R_0 are 1, whatever the model's own share.

    It is 0 if R_I is at most 1 with nobody immune. People are picked at random, and the vaccine is
    perfect. With structures it is at least the textbook 1 − 1/R_0.
    """
    check_model(model)

    def excess_at(immune_share: float) -> float:
        return excess(*layer_means(replace(model, immune_share=immune_share)))

    almost_all = 1 - 1e-15
    if excess_at(0) <= 0:
        return 0.0
    if excess_at(almost_all) > 0:
        return almost_all
    return float(brentq(excess_at, 0, almost_all, xtol=1e-15, maxiter=500))
