"""The article's matrices, built entry by entry and handed to numpy."""

from itertools import product
from math import comb

import numpy as np


def resolvent(size, rate, gamma, u, mu=None, exponent=1.0):
    """The transient states (s, e, i) of one structure, and (uI − Q)⁻¹ over them."""
    states = [
        (s, e, i)
        for s, e, i in product(range(size + 1), repeat=3)
        if s + e + i <= size and e + i >= 1 and (mu or e == 0)
    ]
    index = {state: n for n, state in enumerate(states)}
    matrix = u * np.eye(len(states))
    for s, e, i in states:
        infected = (s - 1, e + 1, i) if mu else (s - 1, 0, i + 1)
        moves = [(infected, rate * s * i**exponent), ((s, e, i - 1), gamma * i)]
        for target, speed in [*moves, ((s, e - 1, i + 1), (mu or 0) * e)]:
            matrix[index[s, e, i], index[s, e, i]] += speed
            if target in index:
                matrix[index[s, e, i], index[target]] -= speed
    return states, np.linalg.inv(matrix)


def transforms(size, rate, gamma, u, mu=None, exponent=1.0):
    """The Laplace transforms of a structure's infection rate and of its number of infectious."""
    states, inverse = resolvent(size, rate, gamma, u, mu, exponent)
    row = inverse[states.index((size - 1, 1, 0) if mu else (size - 1, 0, 1))]
    s, _, i = np.array(states).T
    return np.array([row @ (rate * s * i**exponent), row @ i])


def structures(model):
    """For households, then daytime places: each size's share of people, that size and its rate."""
    workers = 1 - model.pupil_share - model.no_place_share

    def listed(share, sizes, rate, dilution=0):
        return [
            (share * k * weight / sizes.mean, k, rate / max(k - 1, 1) ** dilution)
            for k, weight in (sizes or {}).items()
        ]

    return listed(1, model.households, model.lambda_h, model.household_dilution), [
        *listed(workers, model.workplaces, model.lambda_w),
        *listed(model.pupil_share, model.schools, model.lambda_s),
        (model.no_place_share, 1, 0.0),
    ]


def susceptible_others(model):
    """For each layer: the chance that a case finds s susceptible others at a rate, s and it."""
    v = model.immune_share
    return [
        [
            (share * comb(k - 1, s) * (1 - v) ** s * v ** (k - 1 - s), s, rate)
            for share, k, rate in layer
            for s in range(0 if v else k - 1, k)
        ]
        for layer in structures(model)
    ]


def _size_biased(model, u):
    disease = (model.gamma, u, model.mu, model.infection_exponent)
    return [
        sum(chance * transforms(s + 1, rate, *disease) for chance, s, rate in layer)
        for layer in susceptible_others(model)
    ]


def reproduction_matrix(model):
    (home, _), (work, _) = _size_biased(model, 0.0)
    general = model.beta_g * (1 - model.immune_share) / model.gamma
    return np.array([[general] * 3, [home, 0, home], [work, work, 0]])


def household_matrix(model, u, as_printed=False):
    """K(u), whose spectral radius is 1 at the growth rate."""
    (home, infectious), (work, _) = _size_biased(model, u)
    local = [home * work, (1 + home) * work]
    general = model.beta_g * (1 - model.immune_share) * infectious
    return np.array([[general] * 2, local if as_printed else local[::-1]])


def spectral_radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()
