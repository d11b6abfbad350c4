"""The article's reduced model: a uniformly mixing epidemic with the same growth rate."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint

from ..model import Model
from .course import Course, course, first_cases, peak
from .growth import growth_rate
from .roots import positive_root


def reduced_epidemic(model: Model, initial: float = 0.01) -> Course:
    """The reduced model (section 4.3 and appendix F), from a share `initial` of infectious people.

    It is the SIR equations with the contact rate β = r + γ or, after a latent period, the SEIR
    equations with β = γ·(1 + r/γ)·(1 + r/μ). Periods are exponential whatever the model's are.
    It runs among those who are not immune.
    """
    return uniform_epidemic(growth_rate(model), model.gamma, model.mu, initial, model.immune_share)


def uniform_epidemic(
    r: float, gamma: float, mu: float | None, initial: float, immune_share: float = 0.0
) -> Course:
    """The uniformly mixing epidemic whose early growth rate is r."""
    initial = first_cases(initial, immune_share)
    # A Gamma period can make cases vanish faster than any exponential one does.
    beta = max(r + gamma, 0.0) * (1.0 if mu is None else 1 + r / mu)

    def ever_infected(hazard: float) -> float:
        return initial - (1 - initial) * math.expm1(-hazard)

    final_size = positive_root(
        lambda z: z - ever_infected(beta / gamma * z), 1.0, low=initial, high=1.0
    )

    # With S = (1 − initial)·e^(−hazard), both few infected and few susceptible keep their digits.
    def slopes(state: NDArray[np.float64], _time: float) -> tuple[float, float, float]:
        hazard, exposed, infectious = state.tolist()
        infections = beta * (1 - initial) * math.exp(-max(hazard, 0)) * infectious
        onsets = infections if mu is None else mu * exposed
        return beta * infectious, infections - onsets, onsets - gamma * infectious

    # The rise and the fall can be on very different scales, so each has its own times.
    decay = max(-_uniform_growth(beta * (1 - final_size), gamma, mu), 1e-12 * gamma)
    rise = (6 - math.log(initial)) / max(_uniform_growth(beta, gamma, mu), decay)
    time = np.append(np.linspace(0, rise, 500), rise + np.geomspace(rise / 500, 14 / decay, 300))
    hazard, exposed, infectious = odeint(
        slopes, [0, 0, initial], time, rtol=1e-9, atol=1e-10 * initial, mxstep=100_000
    ).T
    infected = initial - (1 - initial) * np.expm1(-hazard)
    onsets = beta * (1 - infected) * infectious if mu is None else mu * exposed
    top = peak(time, infectious, onsets - gamma * infectious)
    return course(np.array([time, infected, exposed, infectious]), top, final_size, immune_share)


def _uniform_growth(beta: float, gamma: float, mu: float | None) -> float:
    """The growth rate for the contact rate β: the inverse of the reduction's formula."""
    if mu is None:
        return beta - gamma
    return 2 * mu * (beta - gamma) / (gamma + mu + math.sqrt((gamma - mu) ** 2 + 4 * mu * beta))
