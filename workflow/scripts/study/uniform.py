"""The outcomes of the reduced model, from a growth rate that is already known."""

import math
from dataclasses import replace

from scipy.special import lambertw

import epifootprint as ef

_ALONE = ef.Sizes({1: 1})
_UNIFORM = ef.Model(households=_ALONE, workplaces=_ALONE, lambda_h=0, lambda_w=0, beta_g=1)


def uniform_outcomes(r: float, gamma: float, mu: float | None, initial: float) -> dict[str, float]:
    """The peak and final size of `ef.reduced_epidemic`, for any model that grows at the rate r.

    Without a latent period both have closed forms, which spare the study 7,000 integrations.
    """
    r_0 = max(1 + r / gamma, 0.0)
    if mu is not None:
        beta = gamma * r_0 * (1 + r / mu)
        course = ef.reduced_epidemic(replace(_UNIFORM, beta_g=beta, gamma=gamma, mu=mu), initial)
        return {"peak_size": course.peak_size, "final_size": course.final_size}
    # S·exp(−R_0·(S + I)) keeps its value. I peaks where S = 1/R_0, and ends at 0.
    effective = r_0 * (1 - initial)
    peak = 1 - (1 + math.log(effective)) / r_0 if effective > 1 else initial
    left = (1 - initial) * math.exp(-r_0 - lambertw(-effective * math.exp(-r_0)).real)
    return {"peak_size": peak, "final_size": 1 - left}
