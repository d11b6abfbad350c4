"""R_0, the outbreak probability and household final sizes by their plain recursions.

Means over the period are alternating sums of its Laplace transform, which hold for small structures
in floats and for any in fractions. The library has none of them.
"""

from functools import cache
from math import comb

import numpy as np
from scipy.optimize import brentq
from scipy.special import roots_genlaguerre

from .matrices import susceptible_others


def basic_reproduction_number(model):
    def reach(m, s, i, rate):
        escape = [
            (1 + n * rate / model.gamma / model.period_shape) ** (-model.period_shape * i)
            for n in range(s - m, s + 1)
        ]
        return comb(s, m) * sum((-1) ** j * comb(m, j) * escape[j] for j in range(m + 1))

    def equation(r):
        @cache
        def value(s, i, rate):
            return sum(
                reach(m, s, i, rate) * (m + value(s - m, m, rate)) / r for m in range(1, s + 1)
            )

        means = [
            sum(chance * value(s, 1, rate) for chance, s, rate in layer)
            for layer in susceptible_others(model)
        ]
        general = model.beta_g * (1 - model.immune_share) / model.gamma
        return general / r + sum(mean / (1 + mean) for mean in means) - 1

    return brentq(equation, 1e-4, 1e3, xtol=1e-14)


def outbreak_probability(model):
    """By iteration from q = 0, with Gauss's rule for the Gamma law."""
    nodes, weights = roots_genlaguerre(120, model.period_shape - 1)
    periods, weights = nodes / model.period_shape / model.gamma, weights / weights.sum()

    @cache
    def reach(m, s, rate):
        return comb(s, m) * (1 - np.exp(-rate * periods)) ** m * np.exp(-rate * periods * (s - m))

    def dies_in(layer, weight):
        @cache
        def rest(s, i, rate):
            if i == 0:
                return 1.0
            steps = ((weights * weight) @ reach(m, s, rate) for m in range(s + 1))
            return sum(step * rest(s - m, i - 1 + m, rate) for m, step in enumerate(steps))

        return sum(
            chance * reach(m, s, rate) * rest(s - m, m, rate)
            for chance, s, rate in layer
            for m in range(s + 1)
        )

    homes, places = susceptible_others(model)
    q, earlier, at_work = 0.0, -1.0, 0 * periods
    while q - earlier > 1e-13:
        general = np.exp(-model.beta_g * (1 - model.immune_share) * (1 - q) * periods)
        at_home = dies_in(homes, general * at_work)
        at_work = dies_in(places, general * at_home)
        earlier, q = q, weights @ (general * at_home * at_work)
    return 1 - q


def household_final_sizes(others, first_cases, rate, shape, escape):
    """The chances that 0, 1, … of the `others` are infected, by the triangular system."""
    chances = []
    for j in range(others + 1):
        phi = (1 + (others - j) * rate / shape) ** -shape
        scale = [phi ** (n + first_cases) * escape ** (others - j) for n in range(j + 1)]
        known = sum(comb(others - n, j - n) * chances[n] / scale[n] for n in range(j))
        chances.append((comb(others, j) - known) * scale[j])
    return chances
