"""The large-population limit (Kubasch 2023): the exact deterministic epidemic.

Its unknowns are n_X(s, i), the structures per head of layer X that have s susceptible and i
infectious members. With τ_X = Σ λ_X·s·i^a·n_X, a structure moves from (s, i) to (s − 1, i + 1) at
rate λ_X·s·i^a + s·(β_G·I + τ_other / S), and to (s, i − 1) at rate γ·i. A latent period adds the
number e of exposed members, who become infectious at rate μ·e. Each group of a layer has densities
of its own, and immune people are left out throughout.

Implicit Euler steps of six lengths are extrapolated to length zero, which gives order six and an
estimate of the error.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model, NoMethodError, check_model
from ..core.theory.binomials import binomials
from ..core.theory.course import Course, course, cubic, first_cases, peak
from ..core.theory.pools import Pool, check_size, general_rate, layers, pools
from .limit_step import (
    FIRST_DENSITY,
    INFECTED,
    INFECTIOUS,
    Layer,
    System,
    euler_trials,
    extrapolate,
    slopes,
)

MAX_LATENT_SIZE = 150
_ORDER, _TOLERANCE = 6, 1e-5  # the shares are then about as close
# In log I and log S together over one step, so that cubics between steps are as good as the steps.
_LARGEST_CHANGE = 0.25
_OVER = 1e-8  # of the peak
_POINTS_PER_STEP = 8


def large_population_limit(model: Model, initial: float = 0.01) -> Course:
    """The epidemic as N grows without bound, from a share `initial` of scattered infectious people.

    It covers SIR and SEIR with linear or sublinear rates, SEIR in structures of up to 150 people.
    Scattered cases have their structures to themselves, and so start fast. To compare with a
    simulated run, start from 1e-6 and shift time.
    """
    check_model(model)
    check_covered(model, "the large-population limit")
    time, values, changes = _integrate(model, first_cases(initial, model.immune_share))
    spans, within = np.diff(time), np.arange(_POINTS_PER_STEP)[:, None, None] / _POINTS_PER_STEP
    values, changes = np.vstack([time, values]), np.vstack([np.ones_like(time), changes])
    a, b, c, d = cubic(
        values[:, :-1], values[:, 1:], changes[:, :-1] * spans, changes[:, 1:] * spans
    )
    between = (a + within * (b + within * (c + within * d))).transpose(1, 2, 0)
    path = np.column_stack([between.reshape(len(values), -1), values[:, -1]])
    top = peak(time, values[1 + INFECTIOUS], changes[1 + INFECTIOUS])
    return course(path, top, min(float(values[1 + INFECTED, -1]), 1.0), model.immune_share)


def check_covered(model: Model, quantity: str) -> None:
    if model.period_shape != 1:
        raise NoMethodError(quantity, "a Gamma period")
    if model.mu is not None:
        check_size(model, MAX_LATENT_SIZE, f"{quantity} after a latent period")


def _integrate(model: Model, initial: float) -> tuple[NDArray[np.float64], ...]:
    """The steps: their times, the shares infected, exposed and infectious, and their slopes."""
    system, state, cases_per_density = _start(model, initial)
    best = _extrapolation_weights(1)
    weights = np.array([best, best - _extrapolation_weights(2)])

    trials, reached = np.empty((_ORDER, len(state))), np.empty_like(state)
    rows = [(0.0, *state[:FIRST_DENSITY], *slopes(system, state))]
    time, cases, highest = 0.0, initial, initial
    step = 0.01 / (model.gamma + rows[0][-3] / initial)
    while cases > _OVER * highest:
        _, infected, _, infectious, infections, _, net_change = rows[-1]
        pace = abs(net_change) / infectious + infections / max(1 - infected, 1e-3)
        # A cubic's error grows as the fourth power of the change, and the tail has less to lose.
        slack = min(max(0.03 * highest / cases, 1) ** 0.25, 4)
        step = min(step, slack * _LARGEST_CHANGE / (pace + 1e-300))
        euler_trials(system, state, step, trials)
        error = extrapolate(state, trials, weights, cases_per_density, reached) / _TOLERANCE
        if error <= 1:
            state, reached = reached, state
            infected, exposed, infectious = state[:FIRST_DENSITY].tolist()
            time, cases = time + step, exposed + infectious
            rows.append((time, infected, exposed, infectious, *slopes(system, state)))
            highest = max(highest, cases)
        step *= min(max(0.85 * (error + 1e-30) ** (-1 / _ORDER), 0.2), 3.0)
    table = np.array(rows).T
    return table[0], table[1 : 1 + FIRST_DENSITY], table[1 + FIRST_DENSITY :]


def _start(model: Model, initial: float) -> tuple[System, NDArray[np.float64], NDArray[np.float64]]:
    """The equations, their first state, and e + i for each of its densities."""
    parts = [np.array([[initial, 0, initial], [0, 1, 0]])]
    both = []
    for layer in (pools(model, each) for each in layers(model)):
        max_sizes = np.array([pool.max_size for pool in layer])
        powers = np.arange(max_sizes.max() + 1.0) ** model.infection_exponent
        pressure = np.outer([pool.rate for pool in layer], powers)
        both.append(Layer(sum(part.shape[1] for part in parts), max_sizes, pressure))
        parts += [_scattered(pool, initial, model.mu is not None) for pool in layer]
    state, cases_per_density = np.hstack(parts)
    rates = general_rate(model), model.mu or 0.0, model.gamma
    return System(both[0], both[1], *rates, np.empty_like(state)), state, cases_per_density


def _scattered(pool: Pool, initial: float, latent: bool) -> NDArray[np.float64]:
    """The densities when each person is infectious independently, and the e + i of each state."""
    # Of the members who are not susceptible, `room` are infectious or recovered.
    gone, room = np.tril_indices(pool.max_size) if latent else 2 * [np.arange(pool.max_size)]
    infectious = np.concatenate([np.arange(each + 1) for each in room])
    gone, exposed = np.repeat([gone, gone - room], room + 1, axis=1)
    size = pool.max_size - gone + infectious
    chances = binomials(np.arange(pool.max_size + 1), initial, 1 - initial)[size, infectious]
    density = np.where(exposed == 0, pool.shares_by_size()[size] / size * chances, 0)
    return np.array([density, exposed + infectious])


def _extrapolation_weights(fewest: int) -> NDArray[np.float64]:
    """Lagrange's weights at length zero, for the trials of `fewest` substeps or more."""
    counts = range(fewest, _ORDER + 1)
    weights = [math.prod(n / (n - other) for other in counts if other != n) for n in counts]
    return np.array([0.0] * (fewest - 1) + weights)
