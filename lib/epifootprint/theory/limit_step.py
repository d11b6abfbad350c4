"""Implicit Euler steps of the large-population limit.

The equations are stiff, but triangular once the risk from outside a layer is given, so a step
costs one sweep per layer.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, rarely_called

# The state is one vector: these two shares, then each layer's densities.
INFECTED, INFECTIOUS, FIRST_DENSITY = range(3)
_FLOOR = 1e-200  # keeps densities out of the subnormal range, where processors crawl

Totals = tuple[float, float]  # a layer's S and τ_X


class Layer(NamedTuple):
    """Densities run by decreasing s, then increasing i. Those with s = 0 no longer matter."""

    first: int
    pressure: NDArray[np.float64]  # λ·i^a, for i from 0 to the largest size


class System(NamedTuple):
    households: Layer
    workplaces: Layer
    beta_g: float
    gamma: float
    scratch: NDArray[np.float64]  # as long as the state


@compiled
def slopes(system: System, state: NDArray[np.float64]) -> tuple[float, float]:
    """The rates of change of the shares ever infected and infectious."""
    susceptible, at_home = _totals(system, system.households, state)
    _, at_work = _totals(system, system.workplaces, state)
    infections = system.beta_g * susceptible * state[INFECTIOUS] + at_home + at_work
    return infections, infections - system.gamma * state[INFECTIOUS]


@compiled
def euler_trials(
    system: System, state: NDArray[np.float64], step: float, trials: NDArray[np.float64]
) -> None:
    """Set row n − 1 of `trials` to the change in `state` over `step`, taken in n substeps."""
    households, workplaces = system.households, system.workplaces
    start = _totals(system, households, state), _totals(system, workplaces, state)
    # A fast layer passes infection on within the step, too soon for its risk to be held fixed.
    stiff = step * max(_first_rate(households), _first_rate(workplaces)) > 3
    for row in range(len(trials)):
        trial, substep = trials[row], step / (row + 1)
        for index in range(len(state)):
            trial[index] = state[index]
        home, work = start
        for _ in range(row + 1):
            general = system.beta_g * trial[INFECTIOUS]
            if stiff:
                home, work = _totals_ahead(system, trial, general, _risk(work), substep)
            outside_home, outside_work = general + _risk(work), general + _risk(home)
            home = _sweep(system, households, trial, trial, outside_home, substep)
            work = _sweep(system, workplaces, trial, trial, outside_work, substep)
            infections = substep * (home[0] * outside_home + home[1])
            trial[INFECTED] += infections
            trial[INFECTIOUS] = (trial[INFECTIOUS] + infections) / (1 + substep * system.gamma)
        for index in range(len(state)):
            trial[index] -= state[index]


@rarely_called
def _totals_ahead(
    system: System, state: NDArray[np.float64], general: float, guess: float, step: float
) -> tuple[Totals, Totals]:
    """The totals at the end of a step, if each layer feels the other's risk at that end.

    The risk from workplaces is found by the secant method, from `guess`.
    """
    earlier = earlier_gap = 0.0
    for attempt in range(12):
        home = _sweep(system, system.households, state, system.scratch, general + guess, step)
        work = _sweep(system, system.workplaces, state, system.scratch, general + _risk(home), step)
        gap = _risk(work) - guess
        if abs(gap) <= 1e-13 * guess or gap == earlier_gap:
            break
        shift = gap if attempt == 0 else gap * (guess - earlier) / (earlier_gap - gap)
        earlier, earlier_gap, guess = guess, gap, max(guess + shift, 0.0)
    return home, work


@rarely_called
def _first_rate(layer: Layer) -> float:
    """The rate of the first infection in the layer's largest structure."""
    return layer.pressure[1] * (len(layer.pressure) - 2)


@rarely_called
def _risk(totals: Totals) -> float:
    """τ_X / S: the risk that a layer brings to one susceptible person."""
    return totals[1] / totals[0] if totals[0] > 0 else 0.0


@rarely_called
def _totals(system: System, layer: Layer, state: NDArray[np.float64]) -> Totals:
    return _sweep(system, layer, state, system.scratch, 0.0, 0.0)


@rarely_called
def _sweep(
    system: System,
    layer: Layer,
    before: NDArray[np.float64],
    after: NDArray[np.float64],
    outside: float,
    step: float,
) -> Totals:
    """Advance one layer's densities, and return its new totals. `after` may be `before`."""
    max_size, gamma = len(layer.pressure) - 1, system.gamma
    susceptible = infections = 0.0
    row = layer.first
    for s in range(max_size, 0, -1):
        length = max_size - s + 1
        recovering = structures = pressure = 0.0
        for i in range(length - 1, -1, -1):
            density = before[row + i] + _FLOOR
            if i > 0:  # from (s + 1, i − 1), in the row before
                source = after[row - length + i]
                density += step * (s + 1) * (layer.pressure[i - 1] + outside) * source
            staying = 1 / (1 + step * (s * (layer.pressure[i] + outside) + gamma * i))
            density = (density + recovering) * staying
            after[row + i], recovering = density, step * gamma * i * density
            structures += density
            pressure += layer.pressure[i] * density
        susceptible += s * structures
        infections += s * pressure
        row += length
    return susceptible, infections
