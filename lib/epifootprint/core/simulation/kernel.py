"""The event loop: Gillespie's direct method with thinning, exact in law for every variant.

A person's household and daytime place are independent, and a susceptible person's risk is the sum
of what each of the two contributes. So nothing observed so far tells which susceptible member of a
household is which susceptible member of a place, and the pairing can be drawn late: someone
infected at home is given a random susceptible seat by day, and the reverse. Susceptible people
are then only counted, and a run that dies out touches almost nothing.
"""

from math import inf

import numpy as np

from ..compiled import compiled, inlined
from ..intrinsics import either, seldom
from ..randomness import gamma
from .blocks import draw_block, look_ahead, look_ahead_in_calendar
from .calendar import book, is_large, next_due, take_next
from .epidemic import (
    CASE_WORDS,
    DAYTIME,
    GENERAL,
    HOME,
    HOUSEHOLD,
    IMPORTED,
    INITIAL,
    NOBODY,
    ONE,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Case,
    Epidemic,
)
from .seats import next_seat, pass_seat
from .tickets import draw_ticket, issue_tickets

# Why `advance` returns.
OVER, OUT_OF_STEPS, AT_DEADLINE, AT_TRIGGER, SNAPSHOTS_FULL = range(5)


@compiled
def advance(epidemic: Epidemic, steps: int) -> int:
    """Run for about `steps` steps at most. A pause changes nothing of what follows."""
    state = epidemic.state[0]
    while steps > 0:
        if state.count[INITIAL] == 0:
            if not _goes_on(epidemic):
                return OVER
            if state.infected >= state.trigger:
                return AT_TRIGGER
        if state.next_step == state.steps:
            draw_block(epidemic)
            steps -= state.steps
        since_origin = (state.snapshots - state.early_snapshots) * epidemic.snapshot_step
        snapshot_time = state.origin + since_origin if len(epidemic.snapshots) else inf
        if not _take_steps(epidemic, min(snapshot_time, state.deadline)):
            continue
        if state.deadline <= snapshot_time:
            return AT_DEADLINE
        if state.snapshots == len(epidemic.snapshots):
            return SNAPSHOTS_FULL
        _take_snapshot(epidemic)
    return OUT_OF_STEPS


@inlined
def _goes_on(epidemic: Epidemic) -> bool:
    state = epidemic.state[0]
    return state.count[ONSET] + state.count[RECOVERY] + state.count[IMPORTED] > 0


@inlined
def _take_steps(epidemic: Epidemic, until: float) -> bool:
    """Go on with the block. Return whether the run has come to `until`, and is not over."""
    state = epidemic.state[0]
    stop = np.uint64(state.steps)  # the first step that comes after `until`
    if state.step_time[stop - np.uint64(1)] > until:
        stop = np.uint64(state.next_step)
        while state.step_time[stop] <= until:
            stop += np.uint64(1)

    for step in range(np.uint64(state.next_step), stop):
        look_ahead(epidemic, step)
        kind, slot = state.step_kind[step], state.step_slot[step]
        if seldom(not epidemic.memoryless):
            _recover_when_due(epidemic, state.step_time[step])
        state.time = state.step_time[step]
        if seldom(state.step_place[step] >= state.count[kind]):
            continue
        if kind == RECOVERY:
            _recover(epidemic, _take(epidemic, RECOVERY, slot))
            continue
        if kind == ONSET:
            case = _take(epidemic, ONSET, slot)
        else:
            structure, luck = epidemic.slots[slot], state.step_luck[step]
            if kind == GENERAL:
                pairs = np.int64(state.susceptible) * state.count[RECOVERY]
                if luck / ONE * state.most_pairs >= pairs:
                    continue
            elif seldom(kind == INITIAL):
                state.count[INITIAL] -= 1
            elif seldom(kind == IMPORTED):
                if luck / ONE * state.most_susceptible >= state.susceptible:
                    continue
            elif not draw_ticket(epidemic, kind, slot, luck):
                continue
            case = _infect(epidemic, kind, structure)

        if epidemic.latent and kind < INITIAL:
            _put(epidemic, ONSET, state.count[ONSET], case)
            over_ceiling = state.count[ONSET] > state.ceiling[ONSET]
        else:
            over_ceiling = _become_infectious(epidemic, case)
        if seldom(over_ceiling):
            state.steps = step + np.uint64(1)
            state.next_step = state.steps
            return False
        if seldom(state.infected >= state.trigger):
            state.next_step = step + np.uint64(1)
            return False
    state.next_step = stop
    if stop < state.steps and not epidemic.memoryless:
        _recover_when_due(epidemic, until)
    return stop < state.steps and _goes_on(epidemic)


@inlined
def _infect(epidemic: Epidemic, kind: int, structure: np.uint32) -> Case:
    """Make a case, in random structures where the infection itself has not chosen one."""
    state = epidemic.state[0]
    at_home, by_day = kind == HOUSEHOLD, (kind == WORKPLACE) | (kind == SCHOOL)
    household = either(at_home, structure, next_seat(epidemic, HOME))
    place = either(by_day, structure, next_seat(epidemic, DAYTIME))
    pass_seat(epidemic, HOME, not at_home)
    pass_seat(epidemic, DAYTIME, not by_day)
    epidemic.structures[household].susceptible -= 1
    epidemic.structures[place].susceptible -= 1
    case = (household, place, state.infected)
    state.susceptible -= 1
    state.infected += 1
    state.infections[kind] += 1
    _log(epidemic, kind, case)
    return case


@inlined
def _become_infectious(epidemic: Epidemic, case: Case) -> bool:
    """Return whether a count has passed its ceiling."""
    state, shape = epidemic.state[0], epidemic.period_shape
    row = state.count[RECOVERY]
    if seldom(not epidemic.memoryless):
        period = gamma(epidemic.stream, shape) / (shape * epidemic.calendar.gamma)
        row = book(epidemic.calendar, state.time, state.time + period)
    _put(epidemic, RECOVERY, row, case)
    infectious = state.count[RECOVERY]
    state.peak_time = either(infectious > state.peak_size, state.time, state.peak_time)
    state.peak_size = max(state.peak_size, infectious)
    _log(epidemic, ONSET, case)

    epidemic.structures[case[HOME]].infectious += 1
    epidemic.structures[case[DAYTIME]].infectious += 1
    over_ceiling = issue_tickets(epidemic, HOUSEHOLD, case[HOME])
    over_ceiling |= issue_tickets(epidemic, epidemic.structures[case[DAYTIME]].group, case[DAYTIME])
    return over_ceiling | (infectious > state.ceiling[RECOVERY])


@inlined
def _recover_when_due(epidemic: Epidemic, until: float) -> None:
    """Under a Gamma period, a case keeps the row of its entry in the calendar."""
    state = epidemic.state[0]
    while state.count[RECOVERY] > 0:
        due = next_due(epidemic.calendar, state.time)
        if due > until:
            return
        if is_large(epidemic.calendar):
            look_ahead_in_calendar(epidemic)
        slot = slot_of(epidemic, RECOVERY, take_next(epidemic.calendar))
        state.time = due
        state.count[RECOVERY] -= 1
        _recover(epidemic, _case_at(epidemic, slot))
        epidemic.slots[slot] = NOBODY


@inlined
def _recover(epidemic: Epidemic, case: Case) -> None:
    epidemic.structures[case[HOME]].infectious -= 1
    epidemic.structures[case[DAYTIME]].infectious -= 1
    epidemic.state[0].last_recovery = epidemic.state[0].time
    _log(epidemic, RECOVERY, case)


@inlined
def slot_of(epidemic: Epidemic, kind: int, row: int | np.uint32) -> np.uint64:
    """Where a case that waits for its onset or its recovery is kept."""
    return epidemic.state[0].base[kind] + np.uint64(CASE_WORDS * row)


@inlined
def _put(epidemic: Epidemic, kind: int, row: int, case: Case) -> None:
    slots, slot = epidemic.slots, slot_of(epidemic, kind, row)
    slots[slot], slots[slot + np.uint64(1)], slots[slot + np.uint64(2)] = case
    epidemic.state[0].count[kind] += 1


@inlined
def _take(epidemic: Epidemic, kind: int, slot: np.uint64) -> Case:
    """Remove the case in a slot, and move the last of its kind there."""
    state, case = epidemic.state[0], _case_at(epidemic, slot)
    state.count[kind] -= 1
    last = slot_of(epidemic, kind, state.count[kind])
    for word in range(CASE_WORDS):
        epidemic.slots[slot + np.uint64(word)] = epidemic.slots[last + np.uint64(word)]
    return case


@inlined
def _case_at(epidemic: Epidemic, slot: np.uint64) -> Case:
    slots = epidemic.slots
    return slots[slot], slots[slot + np.uint64(1)], slots[slot + np.uint64(2)]


@inlined
def _log(epidemic: Epidemic, kind: int, case: Case) -> None:
    if seldom(len(epidemic.log) > 0):
        state = epidemic.state[0]
        event = epidemic.log[state.events]
        event.time, event.kind = state.time, kind
        event.household, event.workplace, event.person = case
        state.events += 1


@inlined
def _take_snapshot(epidemic: Epidemic) -> None:
    state = epidemic.state[0]
    snapshot = epidemic.snapshots[state.snapshots]
    snapshot.susceptible = state.susceptible
    snapshot.exposed, snapshot.infectious = state.count[ONSET], state.count[RECOVERY]
    for kind in range(INITIAL + 1):
        snapshot.infections[kind] = state.infections[kind]
    state.snapshots += 1
