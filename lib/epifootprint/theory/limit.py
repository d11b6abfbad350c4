"""The large-population limit (Kubasch 2023): the exact deterministic epidemic.

Its unknowns are n_X(s, i), the structures per head of layer X that have s susceptible and i
infectious members. With τ_X = Σ λ_X·s·i^a·n_X, a structure moves from (s, i) to (s − 1, i + 1) at
rate λ_X·s·i^a + s·(β_G·I + τ_other / S), and to (s, i − 1) at rate γ·i.

Implicit Euler steps of six lengths are extrapolated to length zero, which gives order six and an
estimate of the error.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline
from scipy.stats import binom

from ..model import Model, NoMethodError, check_model
from ..sizes import Sizes
from .course import Course, check_initial, curve_table, peak
from .limit_step import FIRST_DENSITY, INFECTED, INFECTIOUS, Layer, System, euler_trials, slopes

_ORDER, _TOLERANCE = 6, 1e-5  # the shares are then about as close
# In log I and log S together over one step, so that cubics between steps are as good as the steps.
_LARGEST_CHANGE = 0.25
_OVER = 1e-8  # of the peak
_POINTS_PER_STEP = 8


def large_population_limit(model: Model, initial: float = 0.01) -> Course:
    """The epidemic as N grows without bound, from a share `initial` of scattered infectious people.

    It covers SIR with linear or sublinear rates. Scattered cases have their structures to
    themselves, and so start fast. To compare with a simulated run, start from 1e-6 and shift time.
    """
    check_model(model)
    if model.mu is not None or model.period_shape != 1:
        variant = "a Gamma period" if model.mu is None else "a latent period"
        raise NoMethodError("the large-population limit", variant)
    time, values, changes = _integrate(model, check_initial(initial))
    fine = np.interp(
        np.arange((len(time) - 1) * _POINTS_PER_STEP + 1) / _POINTS_PER_STEP, range(len(time)), time
    )
    infected, infectious = CubicHermiteSpline(time, values, changes)(fine).T
    return Course(
        curve_table(fine, infected, np.zeros_like(fine), infectious),
        *peak(time, values[:, INFECTIOUS], changes[:, INFECTIOUS]),
        min(float(values[-1, INFECTED]), 1.0),
    )


def _integrate(model: Model, initial: float) -> tuple[NDArray[np.float64], ...]:
    """The times of the steps, the shares ever infected and infectious, and their slopes."""
    starts = [_scattered(sizes, initial) for sizes, _ in model.layers]
    state = np.concatenate([[initial, initial], *(density for density, _ in starts)])
    # The error is weighed by infectious people, so that it is relative while they are few.
    infectious_members = np.concatenate([[0, 1], *(members for _, members in starts)])
    households, workplaces = (
        Layer(first, rate * np.arange(sizes.max_size + 1.0) ** model.infection_exponent)
        for first, (sizes, rate) in zip(
            (FIRST_DENSITY, FIRST_DENSITY + len(starts[0][0])), model.layers, strict=True
        )
    )
    system = System(households, workplaces, model.beta_g, model.gamma, np.empty_like(state))
    best = _extrapolation_weights(1)
    error_weights = best - _extrapolation_weights(2)

    trials = np.empty((_ORDER, len(state)))
    rows = [(0.0, *state[:2], *slopes(system, state))]
    time, highest = 0.0, initial
    step = 0.01 / (model.gamma + rows[0][3] / initial)
    while state[INFECTIOUS] > _OVER * highest:
        *_, infections, net_change = rows[-1]
        pace = abs(net_change) / state[INFECTIOUS] + infections / max(1 - state[INFECTED], 1e-3)
        step = min(step, _LARGEST_CHANGE / (pace + 1e-300))
        euler_trials(system, state, step, trials)
        errors = np.abs(np.einsum("t,ts->s", error_weights, trials))
        error = (errors * infectious_members).sum() / state[INFECTIOUS] / _TOLERANCE
        if error <= 1:
            state = np.maximum(state + np.einsum("t,ts->s", best, trials), 0)
            time += step
            rows.append((time, *state[:2], *slopes(system, state)))
            highest = max(highest, state[INFECTIOUS])
        step *= min(max(0.85 * (error + 1e-30) ** (-1 / _ORDER), 0.2), 3.0)
    table = np.array(rows)
    return table[:, 0], table[:, 1:3], table[:, 3:]


def _scattered(sizes: Sizes, initial: float) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The densities when each person is infectious independently, and the i of each state."""
    gone, infectious = np.tril_indices(sizes.max_size)
    size = sizes.max_size - gone + infectious
    per_head = np.zeros(sizes.max_size + 1)
    per_head[sizes.support] = sizes.shares / sizes.mean
    return per_head[size] * binom.pmf(infectious, size, initial), infectious


def _extrapolation_weights(fewest: int) -> NDArray[np.float64]:
    """Lagrange's weights at length zero, for the trials of `fewest` substeps or more."""
    counts = range(fewest, _ORDER + 1)
    weights = [math.prod(n / (n - other) for other in counts if other != n) for n in counts]
    return np.array([0.0] * (fewest - 1) + weights)
