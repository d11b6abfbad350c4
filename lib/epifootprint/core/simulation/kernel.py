"""The event loop: Gillespie's direct method with thinning, exact in law for every variant.

A person's household and daytime place are independent, and a susceptible person's risk is the sum
of what each of the two contributes. So nothing observed so far tells which susceptible member of a
household is which susceptible member of a place, and the pairing can be drawn late: someone
infected at home is given a random susceptible seat by day, and the reverse. Susceptible people
are then only counted, and a run that dies out touches almost nothing.
"""

from math import inf
from typing import Any

import numpy as np

from ..compiled import compiled, inlined, pasted
from ..intrinsics import either, prefetch, seldom
from .blocks import draw_block, look_ahead, steps_until, time_after
from .calendar import Calendar, book, next_period, take_before, upcoming
from .epidemic import (
    CASE_WORDS,
    DAYTIME,
    GENERAL,
    HOME,
    HOUSEHOLD,
    IMPORTED,
    INITIAL,
    LOOKAHEAD,
    NOBODY,
    ONE,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Case,
    Epidemic,
    Log,
    Slots,
)
from .seats import next_seat
from .tickets import draw_ticket, issue_tickets

# Why `advance` returns.
OVER, OUT_OF_STEPS, AT_DEADLINE, AT_TRIGGER, SNAPSHOTS_FULL = range(5)


@compiled
def advance(epidemic: Epidemic, calendar: Calendar | None, log: Log | None, steps: int) -> int:
    """Run for about `steps` steps at most. A pause changes nothing of what follows.

    Only a Gamma period has a `calendar`, and only a trace has a `log`.
    """
    state = epidemic.state[0]
    while steps > 0:
        if state.count[INITIAL] == 0:
            if not _goes_on(state):
                return OVER
            if state.infected >= state.trigger:
                return AT_TRIGGER
        if state.steps_taken == state.steps:
            draw_block(epidemic.stream, state)
            steps -= state.steps
        since_origin = (state.snapshots - state.early_snapshots) * epidemic.snapshot_step
        snapshot_time = state.origin + since_origin if len(epidemic.snapshots) else inf
        until = min(snapshot_time, state.deadline)

        peak_size, stop = state.peak_size, steps_until(state, until)
        state.steps_taken = _take_steps(epidemic, calendar, log, stop)
        state.time = time_after(state, np.uint64(state.steps_taken))
        if state.peak_size > peak_size:
            state.peak_time = time_after(state, np.uint64(state.steps_at_peak))
        if state.steps_taken == state.steps or state.infected >= state.trigger:
            continue

        # The next step comes after `until`.
        if calendar is not None:
            _recover_when_due(epidemic, calendar, log, until)
        if not _goes_on(state):
            return OVER
        if state.deadline <= snapshot_time:
            return AT_DEADLINE
        if state.snapshots == len(epidemic.snapshots):
            return SNAPSHOTS_FULL
        _take_snapshot(state, epidemic.snapshots[state.snapshots])
    return OUT_OF_STEPS


@inlined
def _goes_on(state: Any) -> bool:
    return state.count[ONSET] + state.count[RECOVERY] + state.count[IMPORTED] > 0


@pasted
def _take_steps(
    epidemic: Epidemic, calendar: Calendar | None, log: Log | None, stop: np.uint64
) -> np.uint64:
    """Go on with the block, and return how many of its steps have then been taken.

    That is `stop`, unless a bound or the trigger is passed first.
    """
    state, slots, structures = epidemic.state[0], epidemic.slots, epidemic.structures
    for step in range(np.uint64(state.steps_taken), stop):
        look_ahead(state, slots, structures, step)
        kind, slot, taken = state.step_kind[step], state.step_slot[step], step + np.uint64(1)
        if calendar is not None or log is not None:  # only these need the time of every step
            now = time_after(state, taken)
            if calendar is not None:
                _recover_when_due(epidemic, calendar, log, now)
            state.time = now
        if seldom(state.step_row[step] >= state.count[kind]):
            continue
        if kind == RECOVERY:
            _recover(epidemic, log, _take(state, slots, kind, slot))
            if seldom(state.count[RECOVERY] == 0):
                state.last_recovery = time_after(state, taken)
            continue
        if kind == ONSET:
            case = _take(state, slots, kind, slot)
        else:
            structure, acceptance = slots[slot], state.step_acceptance[step]
            if kind == GENERAL:
                pairs = np.int64(state.susceptible) * state.count[RECOVERY]
                if acceptance / ONE * state.most_pairs >= pairs:
                    continue
            elif seldom(kind == INITIAL):
                state.count[INITIAL] -= 1
            elif seldom(kind == IMPORTED):
                if acceptance / ONE * state.most_susceptible >= state.susceptible:
                    continue
            elif not draw_ticket(epidemic, kind, slot, acceptance):
                continue
            case = _infect(epidemic, kind, structure)
            _log(log, state, kind, case)

        if epidemic.latent and kind < INITIAL:
            _put(state, slots, ONSET, state.count[ONSET], case)
            over_bound = state.count[ONSET] > state.bound[ONSET]
        else:
            over_bound = _become_infectious(epidemic, calendar, case)
            _log(log, state, ONSET, case)
            is_peak = state.count[RECOVERY] > state.peak_size
            state.steps_at_peak = either(is_peak, taken, state.steps_at_peak)
            state.peak_size = either(is_peak, state.count[RECOVERY], state.peak_size)
        if seldom(over_bound):
            state.steps = taken
            return taken
        if seldom(state.infected >= state.trigger):
            return taken
    return stop


@pasted
def _infect(epidemic: Epidemic, kind: int, structure: np.uint32) -> Case:
    """Make a case, in random structures where the infection itself has not chosen one."""
    state, structures = epidemic.state[0], epidemic.structures
    at_home, by_day = kind == HOUSEHOLD, (kind == WORKPLACE) | (kind == SCHOOL)
    household = either(at_home, structure, next_seat(epidemic, epidemic.seats[HOME], not at_home))
    place = either(by_day, structure, next_seat(epidemic, epidemic.seats[DAYTIME], not by_day))
    structures[household].susceptible -= 1
    structures[place].susceptible -= 1
    case = (household, place, state.infected)
    state.susceptible -= 1
    state.infected += 1
    state.infections[kind] += 1
    return case


@pasted
def _become_infectious(epidemic: Epidemic, calendar: Calendar | None, case: Case) -> bool:
    """Return whether a count has passed its bound."""
    state, structures = epidemic.state[0], epidemic.structures
    row = state.count[RECOVERY]
    if calendar is not None:
        row = book(calendar, state.time, next_period(calendar, epidemic.stream, state.time))
    _put(state, epidemic.slots, RECOVERY, row, case)

    household, place, _ = case
    structures[household].infectious += 1
    structures[place].infectious += 1
    over_bound = issue_tickets(epidemic, HOUSEHOLD, household)
    over_bound |= issue_tickets(epidemic, structures[place].group, place)
    return over_bound | (state.count[RECOVERY] > state.bound[RECOVERY])


@inlined
def _recover_when_due(
    epidemic: Epidemic, calendar: Calendar, log: Log | None, until: float
) -> None:
    """Under a Gamma period, a case keeps the row of its entry in the calendar."""
    state, slots, structures = epidemic.state[0], epidemic.slots, epidemic.structures
    while True:
        row = take_before(calendar, until)
        if row == NOBODY:
            return
        # Prefetch the slot of a far recovery, and the structures of a nearer one.
        prefetch(slots, slot_of(state, RECOVERY, upcoming(calendar, 2 * LOOKAHEAD)))
        nearer = _case_at(slots, slot_of(state, RECOVERY, upcoming(calendar, LOOKAHEAD)))
        prefetch(structures, nearer[HOME])
        prefetch(structures, nearer[DAYTIME])

        slot = slot_of(state, RECOVERY, row)
        case, slots[slot] = _case_at(slots, slot), NOBODY
        state.time = state.last_recovery = calendar.entries[row].due
        state.count[RECOVERY] -= 1
        _recover(epidemic, log, case)


@inlined
def _recover(epidemic: Epidemic, log: Log | None, case: Case) -> None:
    epidemic.structures[case[HOME]].infectious -= 1
    epidemic.structures[case[DAYTIME]].infectious -= 1
    _log(log, epidemic.state[0], RECOVERY, case)


@inlined
def slot_of(state: Any, kind: int, row: int | np.uint32) -> np.uint64:
    """Where a case that waits for its onset or its recovery is kept."""
    return state.base[kind] + np.uint64(CASE_WORDS * row)


@inlined
def _put(state: Any, slots: Slots, kind: int, row: int, case: Case) -> None:
    slot = slot_of(state, kind, row)
    slots[slot], slots[slot + np.uint64(1)], slots[slot + np.uint64(2)] = case
    state.count[kind] += 1


@inlined
def _take(state: Any, slots: Slots, kind: int, slot: np.uint64) -> Case:
    """Remove the case in a slot, and move the last of its kind there."""
    case = _case_at(slots, slot)
    state.count[kind] -= 1
    last = slot_of(state, kind, state.count[kind])
    for word in range(CASE_WORDS):
        slots[slot + np.uint64(word)] = slots[last + np.uint64(word)]
    return case


@inlined
def _case_at(slots: Slots, slot: np.uint64) -> Case:
    return slots[slot], slots[slot + np.uint64(1)], slots[slot + np.uint64(2)]


@inlined
def _log(log: Log | None, state: Any, kind: int, case: Case) -> None:
    if log is not None:
        event = log[state.events]
        event.time, event.kind = state.time, kind
        event.household, event.workplace, event.person = case
        state.events += 1


@inlined
def _take_snapshot(state: Any, snapshot: Any) -> None:
    snapshot.susceptible = state.susceptible
    snapshot.exposed, snapshot.infectious = state.count[ONSET], state.count[RECOVERY]
    for kind in range(INITIAL + 1):
        snapshot.infections[kind] = state.infections[kind]
    state.snapshots += 1
