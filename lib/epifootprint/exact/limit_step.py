"""Implicit Euler steps of the large-population limit.

The unknowns are the densities of structures with s susceptible, e exposed and i infectious members.
The equations are stiff. But a structure never returns to a state, so once the risk of infection
from outside a layer is given, a step is one sweep over the layer's states in the right order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.compiled import compiled, rarely_called

# The state is one vector: these three shares, then each layer's densities.
INFECTED, EXPOSED, INFECTIOUS, FIRST_DENSITY = range(4)
_FLOOR = 1e-200  # keeps densities out of the subnormal range, where processors crawl
_ONE = np.uint64(1)  # unsigned indices spare the check for negative ones

Totals = tuple[float, float]  # a layer's share susceptible S, and its rate of infections τ_X


class Layer(NamedTuple):
    """Densities run by group, by decreasing s and e, and by increasing i. s = 0 is left out."""

    first: int
    max_sizes: NDArray[np.int64]  # by group
    pressure: NDArray[np.float64]  # λ·i^a, at [group, i]


class System(NamedTuple):
    households: Layer
    workplaces: Layer
    beta_g: float
    mu: float  # 0 for no latent period
    gamma: float
    scratch: NDArray[np.float64]  # as long as the state


@compiled
def slopes(system: System, state: NDArray[np.float64]) -> tuple[float, float, float]:
    """The rates of change of the shares ever infected, exposed and infectious."""
    susceptible, at_home = _totals(system, system.households, state)
    _, at_work = _totals(system, system.workplaces, state)
    infections = system.beta_g * susceptible * state[INFECTIOUS] + at_home + at_work
    onsets = system.mu * state[EXPOSED] if system.mu else infections
    return infections, infections - onsets, onsets - system.gamma * state[INFECTIOUS]


@compiled
def euler_trials(
    system: System, state: NDArray[np.float64], step: float, trials: NDArray[np.float64]
) -> None:
    """Set row n − 1 of `trials` to the change in `state` over `step`, taken in n substeps."""
    households, workplaces = system.households, system.workplaces
    start = _totals(system, households, state), _totals(system, workplaces, state)
    # A fast layer passes infection on within the step, too soon for its risk to be held fixed.
    # Near the threshold a step spans generations, and then the general population does so too.
    spans_generations = step * system.gamma > 3
    stiff = (
        spans_generations or step * max(_fastest_rate(households), _fastest_rate(workplaces)) > 3
    )
    for row in range(len(trials)):
        trial, substep = trials[row], step / (row + 1)
        for index in range(len(state)):
            trial[index] = state[index]
        home_totals, work_totals = start
        for _ in range(row + 1):
            general_risk = system.beta_g * trial[INFECTIOUS]
            if stiff:
                general_risk, home_totals, work_totals = _risks_at_end(
                    system, trial, general_risk, _risk(work_totals), substep, spans_generations
                )
            outside_home, outside_work = (
                general_risk + _risk(work_totals),
                general_risk + _risk(home_totals),
            )
            home_totals = _sweep(system, households, trial, trial, outside_home, substep)
            work_totals = _sweep(system, workplaces, trial, trial, outside_work, substep)
            infections = substep * (home_totals[0] * outside_home + home_totals[1])
            trial[INFECTED] += infections
            trial[EXPOSED], trial[INFECTIOUS] = _cases_after(system, trial, infections, substep)
        for index in range(len(state)):
            trial[index] -= state[index]


@compiled
def extrapolate(
    state: NDArray[np.float64],
    trials: NDArray[np.float64],
    weights: NDArray[np.float64],
    cases_per_density: NDArray[np.float64],
    reached: NDArray[np.float64],
) -> float:
    """Combine the trials into the state `reached` by the first row of `weights`.

    This is Richardson extrapolation. The second row gives the error, which is returned. It is
    relative to the number of cases, so that the start and the end of an epidemic are accurate too.
    """
    in_cases = in_infectious = 0.0
    for index in range(len(state)):
        change = error = 0.0
        for row in range(len(trials)):
            change += weights[0, row] * trials[row, index]
            error += weights[1, row] * trials[row, index]
        reached[index] = max(state[index] + change, 0.0)
        in_cases += abs(error) * cases_per_density[index]
        if index == INFECTIOUS:
            in_infectious = abs(error)
    return in_cases / (state[EXPOSED] + state[INFECTIOUS]) + in_infectious / state[INFECTIOUS]


@rarely_called
def _cases_after(
    system: System, state: NDArray[np.float64], infections: float, step: float
) -> tuple[float, float]:
    """The shares exposed and infectious after a step that brings these infections."""
    exposed, onsets = 0.0, infections
    if system.mu:
        exposed = (state[EXPOSED] + infections) / (1 + step * system.mu)
        onsets = step * system.mu * exposed
    return exposed, (state[INFECTIOUS] + onsets) / (1 + step * system.gamma)


@rarely_called
def _risks_at_end(
    system: System,
    state: NDArray[np.float64],
    general_risk: float,
    at_work: float,
    step: float,
    spans_generations: bool,
) -> tuple[float, Totals, Totals]:
    """The general risk and the totals, if each layer feels the other's risk at the step's end.

    The risk from outside the home is found by the secant method, from `general_risk` and `at_work`.
    The general risk moves only in a step that `spans_generations`.
    """
    guess, last_guess, last_gap = general_risk + at_work, 0.0, 0.0
    for attempt in range(12):
        home_totals = _sweep(system, system.households, state, system.scratch, guess, step)
        if spans_generations:
            infections = step * (home_totals[0] * guess + home_totals[1])
            general_risk = system.beta_g * _cases_after(system, state, infections, step)[1]
        work_totals = _sweep(
            system,
            system.workplaces,
            state,
            system.scratch,
            general_risk + _risk(home_totals),
            step,
        )
        gap = general_risk + _risk(work_totals) - guess
        if abs(gap) <= (1e-13 if spans_generations else 1e-10) * guess or gap == last_gap:
            break
        shift = gap if attempt == 0 else gap * (guess - last_guess) / (last_gap - gap)
        last_guess, last_gap, guess = guess, gap, max(guess + shift, 0.0)
    return general_risk, home_totals, work_totals


@rarely_called
def _fastest_rate(layer: Layer) -> float:
    """The rate of the first infection in the layer's fastest structure."""
    fastest = 0.0
    for group in range(len(layer.max_sizes)):
        fastest = max(fastest, layer.pressure[group, 1] * (layer.max_sizes[group] - 1))
    return fastest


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
    outside_risk: float,
    step: float,
) -> Totals:
    """Advance one layer's densities, and return its new totals. `after` may be `before`."""
    latent, recovery = system.mu > 0, step * system.gamma
    susceptible = infections = 0.0
    row = layer.first
    for group in range(len(layer.max_sizes)):
        pressure = layer.pressure[group]
        for most_cases in range(layer.max_sizes[group]):
            s = layer.max_sizes[group] - most_cases  # which leaves room for that many cases
            structures = force_of_infection = 0.0
            for e in range(most_cases if latent else 0, -1, -1):
                length, onset = most_cases - e + 1, step * system.mu
                old, new = before[row:], after[row:]
                # At i, these rows hold the states that lead to (s, e, i). Without a latent period,
                # an infection is an onset at once.
                before_onset, before_infection = (
                    after[row - length :],
                    after[row - most_cases * (most_cases + 1) // 2 :],
                )
                before_recovery = 0.0
                for index in range(length):
                    i = np.uint64(length - 1 - index)
                    density = old[i] + _FLOOR
                    if e > 0:
                        density += (
                            step * (s + 1) * (pressure[i] + outside_risk) * before_infection[i]
                        )
                    if i > 0 and latent:
                        density += onset * (e + 1) * before_onset[i]
                    elif i > 0:
                        density += (
                            step * (s + 1) * (pressure[i - _ONE] + outside_risk) * before_onset[i]
                        )
                    outflow = step * s * (pressure[i] + outside_risk) + onset * e + recovery * i
                    staying = 1 / (1 + outflow)
                    recovered = recovery * (i + _ONE) * staying * before_recovery
                    new[i] = current = density * staying + recovered
                    structures += current
                    force_of_infection += pressure[i] * current
                    before_recovery = current  # for i − 1
                row += length
            susceptible += s * structures
            infections += s * force_of_infection
    return susceptible, infections
