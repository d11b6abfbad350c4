"""The large-population limit (Kubasch 2023): the exact deterministic epidemic.

It follows the density per head n_X(s, i) of structures in each state. With τ_X = Σ λ_X·s·i^a·n_X,
a structure moves from (s, i) to (s − 1, i + 1) at rate λ_X·s·i^a + s·(β_G·I + τ_other / S), and to
(s, i − 1) at rate γ·i.

The system is stiff, but triangular once the pressure from outside is held fixed, so an implicit
Euler step costs one sweep. Steps of six lengths are extrapolated to length zero, which gives order
six and an estimate of the error.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline
from scipy.stats import binom

from ..compiled import compiled, inlined
from ..model import Model, NoMethodError
from ..sizes import Sizes
from .course import Course, check_initial, curve_table, peak

# The state is one vector: these two shares, then each layer's densities.
_INFECTED, _INFECTIOUS, _FIRST_DENSITY = range(3)
_ORDER, _TOLERANCE = 6, 1e-5  # the final size is then within about 1e-6
# In log I and log S together over one step, so that cubics between steps are as good as the steps.
_LARGEST_CHANGE = 0.25
_OVER = 1e-8  # of the peak
_POINTS_PER_STEP = 8
_FLOOR = 1e-200  # keeps densities out of the subnormal range, where processors crawl


class _Layer(NamedTuple):
    """Densities run by decreasing s, then increasing i. Those with s = 0 no longer matter."""

    first: int
    pressure: NDArray[np.float64]  # λ·i^a, for i from 0 to the largest size


def large_population_limit(model: Model, initial: float = 0.01) -> Course:
    """The epidemic as N grows without bound, from a share `initial` of scattered infectious people.

    It covers SIR with linear or sublinear rates. Scattered cases spread faster than an epidemic
    that has grown to the same size: to compare with one, start from 1e-6 and shift time.
    """
    if model.mu is not None or model.period_shape != 1:
        variant = "a Gamma period" if model.mu is None else "a latent period"
        raise NoMethodError("the large-population limit", variant)
    time, values, slopes = _integrate(model, check_initial(initial))
    fine = np.interp(
        np.arange((len(time) - 1) * _POINTS_PER_STEP + 1) / _POINTS_PER_STEP, range(len(time)), time
    )
    infected, infectious = CubicHermiteSpline(time, values, slopes)(fine).T
    return Course(
        curve_table(fine, infected, np.zeros_like(fine), infectious),
        *peak(time, values[:, _INFECTIOUS], slopes[:, _INFECTIOUS]),
        min(float(values[-1, _INFECTED]), 1.0),
    )


def _integrate(model: Model, initial: float) -> tuple[NDArray[np.float64], ...]:
    """The times of the steps, the shares ever infected and infectious, and their slopes."""
    starts = [_scattered(sizes, initial) for sizes, _ in model.layers]
    state = np.concatenate([[initial, initial], *(density for density, _ in starts)])
    # The error is weighed by infectious people, so that it is relative while they are few.
    infectious_members = np.concatenate([[0, 1], *(members for _, members in starts)])
    households, workplaces = (
        _Layer(first, rate * np.arange(sizes.max_size + 1.0) ** model.infection_exponent)
        for first, (sizes, rate) in zip(
            (_FIRST_DENSITY, _FIRST_DENSITY + len(starts[0][0])), model.layers, strict=True
        )
    )
    system = (households, workplaces, model.beta_g, model.gamma)
    best = _extrapolation_weights(1)
    error_weights = best - _extrapolation_weights(2)

    trials = np.empty((_ORDER, len(state)))
    rows = [(0.0, *state[:2], *_slopes(state, *system))]
    time, highest = 0.0, initial
    step = 0.01 / (model.gamma + rows[0][3] / initial)
    while state[_INFECTIOUS] > _OVER * highest:
        *_, infections, net_change = rows[-1]
        pace = abs(net_change) / state[_INFECTIOUS] + infections / max(1 - state[_INFECTED], 1e-3)
        step = min(step, _LARGEST_CHANGE / (pace + 1e-300))
        _euler_trials(state, step, trials, *system)
        errors = np.abs(np.einsum("t,ts->s", error_weights, trials))
        # Fewer digits are needed as the epidemic fades.
        scale = math.sqrt(state[_INFECTIOUS] * highest)
        error = (errors * infectious_members).sum() / scale / _TOLERANCE
        if error <= 1:
            state = np.maximum(state + np.einsum("t,ts->s", best, trials), 0)
            time += step
            rows.append((time, *state[:2], *_slopes(state, *system)))
            highest = max(highest, state[_INFECTIOUS])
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


@compiled
def _slopes(
    state: NDArray[np.float64], households: _Layer, workplaces: _Layer, beta_g: float, gamma: float
) -> tuple[float, float]:
    """The rates of change of the shares ever infected and infectious."""
    susceptible, at_home = _implicit_step(state, households, 0.0, gamma, 0.0)
    _, at_work = _implicit_step(state, workplaces, 0.0, gamma, 0.0)
    infections = beta_g * susceptible * state[_INFECTIOUS] + at_home + at_work
    return infections, infections - gamma * state[_INFECTIOUS]


@compiled
def _euler_trials(
    state: NDArray[np.float64],
    step: float,
    trials: NDArray[np.float64],
    households: _Layer,
    workplaces: _Layer,
    beta_g: float,
    gamma: float,
) -> None:
    """Set row n − 1 of `trials` to the change in `state` over `step`, taken in n substeps."""
    start_home = _implicit_step(state, households, 0.0, gamma, 0.0)
    start_work = _implicit_step(state, workplaces, 0.0, gamma, 0.0)
    for row in range(len(trials)):
        trial, substep = trials[row], step / (row + 1)
        for index in range(len(state)):
            trial[index] = state[index]
        home, work = start_home, start_work
        for _ in range(row + 1):
            general = beta_g * trial[_INFECTIOUS]
            outside_home, outside_work = general + _per_head(work), general + _per_head(home)
            home = _implicit_step(trial, households, outside_home, gamma, substep)
            work = _implicit_step(trial, workplaces, outside_work, gamma, substep)
            infections = substep * (home[0] * outside_home + home[1])
            trial[_INFECTED] += infections
            trial[_INFECTIOUS] = (trial[_INFECTIOUS] + infections) / (1 + substep * gamma)
        for index in range(len(state)):
            trial[index] -= state[index]


@inlined
def _per_head(totals: tuple[float, float]) -> float:
    """τ_X / S: the risk that a layer brings to one susceptible person."""
    return totals[1] / totals[0] if totals[0] > 0 else 0.0


@inlined
def _implicit_step(
    state: NDArray[np.float64], layer: _Layer, outside: float, gamma: float, step: float
) -> tuple[float, float]:
    """Advance one layer's densities in place, and return its S and τ_X afterwards."""
    max_size = len(layer.pressure) - 1
    susceptible = infections = 0.0
    row = layer.first
    for s in range(max_size, 0, -1):
        length = max_size - s + 1
        recovering = structures = pressure = 0.0
        for i in range(length - 1, -1, -1):
            density = state[row + i] + _FLOOR
            if i > 0:  # from (s + 1, i − 1), in the row before
                density += (
                    step * (s + 1) * (layer.pressure[i - 1] + outside) * state[row - length + i]
                )
            staying = 1 / (1 + step * (s * (layer.pressure[i] + outside) + gamma * i))
            density = (density + recovering) * staying
            state[row + i], recovering = density, step * gamma * i * density
            structures += density
            pressure += layer.pressure[i] * density
        susceptible += s * structures
        infections += s * pressure
        row += length
    return susceptible, infections
