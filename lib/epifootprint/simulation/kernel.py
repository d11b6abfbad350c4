"""The event loop: Gillespie's direct method, exact in law for every variant.

A person's household and workplace are independent, and a susceptible person's risk is the sum of
what each of the two contributes. So nothing observed so far tells which susceptible member of a
household is which susceptible member of a workplace, and the pairing can be drawn late: someone
infected at home is given a random susceptible seat at work, and the reverse. Susceptible people
are then only counted, and a run that dies out touches almost nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from .calendar import Calendar, book, clear, next_due, take_next
from .layer import (
    NO_STRUCTURE,
    Layer,
    add_infectious,
    draw_ticket,
    infect_anyone,
    remove_infectious,
)
from .randomness import Stream, below, exponential, gamma, uniform

# The kinds of event. The first four are infections.
GENERAL, HOUSEHOLD, WORKPLACE, INITIAL, ONSET, RECOVERY = range(6)

Case = tuple[
    np.uint32, np.uint32, np.uint32
]  # person (by order of infection), household, workplace

EVENT = np.dtype(
    [("time", "f8"), ("person", "u4"), ("household", "u4"), ("workplace", "u4"), ("kind", "u1")],
    align=True,
)
STATE = np.dtype(
    [
        ("time", "f8"),
        ("infected", "i8"),  # so far
        ("exposed", "i8"),
        ("infectious", "i8"),
        ("peak_size", "i8"),
        ("peak_time", "f8"),
        ("infections", "i8", (4,)),  # by kind
        ("events", "i8"),  # in the log
    ],
    align=True,
)


class Epidemic(NamedTuple):
    """All that a run reads and writes. An array that its variant does not use is empty."""

    stream: Stream
    state: NDArray[Any]  # one STATE
    households: Layer
    workplaces: Layer
    exposed: NDArray[np.uint32]  # a Case per row
    infectious: NDArray[np.uint32]  # a Case per row: packed, or at its index in the calendar
    calendar: Calendar
    log: NDArray[Any]  # of EVENT
    population: int
    initial_infected: int
    general_rate: float  # β_G / (N − 1)
    mu: float  # 0 for no latent period
    gamma: float
    period_shape: float


@compiled
def advance(epidemic: Epidemic, steps: int) -> bool:
    """Run for about `steps` steps, from a zeroed state at first. Return whether it is over."""
    state = epidemic.state[0]
    if state.infected == 0:
        clear(epidemic.calendar)
    while steps > 0:
        if state.infected < epidemic.initial_infected:
            _infect(epidemic, INITIAL, NO_STRUCTURE, NO_STRUCTURE)
            steps -= 1
        elif state.exposed + state.infectious > 0:
            steps -= _run_under_ceilings(epidemic)
        else:
            return True
    return False


@inlined
def _run_under_ceilings(epidemic: Epidemic) -> int:
    """Take steps at rates that are fixed a little above the true ones, and return how many.

    Each count that sets a rate gets a ceiling. A step draws a place below the ceiling, and does
    nothing if that place is empty. This is exact until a count passes its ceiling, and it lets
    the processor choose the next event before it has finished the last.
    """
    stream, state = epidemic.stream, epidemic.state[0]
    households, workplaces = epidemic.households, epidemic.workplaces
    memoryless = epidemic.period_shape == 1

    most_infectious, most_exposed = _ceiling(state.infectious), _ceiling(state.exposed)
    most_at_home = _ceiling(households.tally[0].tickets)
    most_at_work = _ceiling(workplaces.tally[0].tickets)
    most_pairs = (epidemic.population - state.infected) * most_infectious
    # The rates, as running totals.
    to_recovery = epidemic.gamma * most_infectious if memoryless else 0.0
    to_onset = to_recovery + epidemic.mu * most_exposed
    to_general = to_onset + epidemic.general_rate * most_pairs
    to_household = to_general + households.ticket_rate * most_at_home
    total = to_household + workplaces.ticket_rate * most_at_work
    mean_wait = 1 / total

    # Cases cannot run out before the last of these steps.
    steps = 1 + min((state.exposed + state.infectious) >> 3, 128)
    upcoming = uniform(stream) * total  # drawn a step early, to be ready when it is needed
    for step in range(steps):
        choice, upcoming = upcoming, uniform(stream) * total
        time = state.time + exponential(stream) * mean_wait
        if not memoryless and state.infectious > 0:
            due = next_due(epidemic.calendar, state.time)
            if total == 0 or due <= time:
                # The waiting time has no memory, so it is simply drawn again afterwards.
                state.time = due
                _recover(epidemic, _case_at(epidemic.infectious, take_next(epidemic.calendar)))
                continue
        state.time = time

        if choice < to_recovery:
            row = below(stream, most_infectious)
            if row < state.infectious:
                _recover(epidemic, _take(epidemic.infectious, row, state.infectious))
            continue
        if choice < to_onset:
            row = below(stream, most_exposed)
            if row < state.exposed:
                case = _take(epidemic.exposed, row, state.exposed)
                state.exposed -= 1
                _become_infectious(epidemic, case)
        elif choice < to_general:
            pairs = (epidemic.population - state.infected) * state.infectious
            if uniform(stream) * most_pairs < pairs:
                _infect(epidemic, GENERAL, NO_STRUCTURE, NO_STRUCTURE)
        elif choice < to_household:
            household = draw_ticket(stream, households, most_at_home)
            if household != NO_STRUCTURE:
                _infect(epidemic, HOUSEHOLD, household, NO_STRUCTURE)
        else:
            workplace = draw_ticket(stream, workplaces, most_at_work)
            if workplace != NO_STRUCTURE:
                _infect(epidemic, WORKPLACE, NO_STRUCTURE, workplace)

        if (
            state.infectious > most_infectious
            or state.exposed > most_exposed
            or households.tally[0].tickets > most_at_home
            or workplaces.tally[0].tickets > most_at_work
        ):
            return step + 1
    return steps


@inlined
def _ceiling(count: int) -> int:
    return count + (count >> 6)


@inlined
def _infect(epidemic: Epidemic, kind: int, household: np.uint32, workplace: np.uint32) -> None:
    """Make a case, in random structures where the infection itself has not chosen them."""
    state = epidemic.state[0]
    if kind != HOUSEHOLD:
        household = infect_anyone(epidemic.stream, epidemic.households)
    if kind != WORKPLACE:
        workplace = infect_anyone(epidemic.stream, epidemic.workplaces)
    case = (np.uint32(state.infected), household, workplace)
    state.infected += 1
    state.infections[kind] += 1
    _log(epidemic, kind, case)
    if epidemic.mu == 0 or kind == INITIAL:
        _become_infectious(epidemic, case)
    else:
        _put(epidemic.exposed, np.uint32(state.exposed), case)
        state.exposed += 1


@inlined
def _become_infectious(epidemic: Epidemic, case: Case) -> None:
    state, shape = epidemic.state[0], epidemic.period_shape
    row = np.uint32(state.infectious)
    if shape != 1:
        period = gamma(epidemic.stream, shape) / (shape * epidemic.gamma)
        row = book(epidemic.calendar, state.time, state.time + period)
    _put(epidemic.infectious, row, case)
    add_infectious(epidemic.households, case[1])
    add_infectious(epidemic.workplaces, case[2])
    state.infectious += 1
    state.peak_time = state.time if state.infectious > state.peak_size else state.peak_time
    state.peak_size = max(state.peak_size, state.infectious)
    _log(epidemic, ONSET, case)


@inlined
def _recover(epidemic: Epidemic, case: Case) -> None:
    remove_infectious(epidemic.households, case[1])
    remove_infectious(epidemic.workplaces, case[2])
    epidemic.state[0].infectious -= 1
    _log(epidemic, RECOVERY, case)


@inlined
def _log(epidemic: Epidemic, kind: int, case: Case) -> None:
    if len(epidemic.log):
        state = epidemic.state[0]
        event = epidemic.log[state.events]
        event.time, event.kind = state.time, kind
        event.person, event.household, event.workplace = case
        state.events += 1


@inlined
def _take(cases: NDArray[np.uint32], row: np.uint32, count: int) -> Case:
    """Return one of the first `count` cases, and move the last into its row."""
    case = _case_at(cases, row)
    _put(cases, row, _case_at(cases, np.uint32(count - 1)))
    return case


@inlined
def _case_at(cases: NDArray[np.uint32], row: np.uint32) -> Case:
    return cases[row, 0], cases[row, 1], cases[row, 2]


@inlined
def _put(cases: NDArray[np.uint32], row: np.uint32, case: Case) -> None:
    cases[row, 0], cases[row, 1], cases[row, 2] = case
