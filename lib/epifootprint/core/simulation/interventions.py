"""What a measure does to people: it makes them immune, sends them home, or brings them back."""

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from ..randomness import below, binomial, uniform
from .epidemic import DAYTIME, HOME, NOBODY, ONSET, RECOVERY, Epidemic
from .kernel import slot_of
from .seats import next_seat, number_seats, pass_seat
from .tickets import issue_tickets


@compiled
def count_immunised(epidemic: Epidemic, people: int, chance: float) -> int:
    return binomial(epidemic.stream, people, chance)


@compiled
def immunise(epidemic: Epidemic, people: int) -> None:
    """Make this many susceptible people immune. Their pairing is never needed."""
    for layer in (HOME, DAYTIME):
        for _ in range(people):
            epidemic.structures[next_seat(epidemic, layer)].susceptible -= 1
            pass_seat(epidemic, layer, True)
    epidemic.state[0].susceptible -= people


@compiled
def send_home(
    epidemic: Epidemic, workplaces: int, away: int, leaving: NDArray[np.int64], share_tight: float
) -> None:
    """Move members of each workplace to its twin, drawn at random whatever their state.

    `workplaces` and `away` are the two parts' first cohorts. `leaving[0, k]` people leave a
    workplace of size k, or with the chance `share_tight`, `leaving[1, k]`. Members are asked one
    by one, the susceptible first: meanwhile a twin's `tickets` counts those yet to leave, and its
    `group` those yet to be asked.
    """
    stream, structures, cohorts = epidemic.stream, epidemic.structures, epidemic.cohorts
    first, end = cohorts[workplaces].first, cohorts[workplaces].first + _twins(epidemic, away)
    shift = cohorts[away].first - first
    for size in range(leaving.shape[1]):
        cohort = cohorts[workplaces + size]
        for index in range(cohort.first, cohort.first + cohort.count):
            workplace, twin = structures[index], structures[index + shift]
            twin.tickets, twin.group = leaving[np.int64(uniform(stream) < share_tight), size], size
            for _ in range(workplace.susceptible if twin.tickets else 0):
                twin.susceptible += _leaves(epidemic, index + shift)
            workplace.susceptible -= twin.susceptible
        cohort.seats, cohorts[away + size].seats = size - leaving[0, size], leaving[1, size]

    for kind in (ONSET, RECOVERY):
        for row in range(_rows(epidemic, kind)):
            slot = slot_of(epidemic, kind, row)
            place = epidemic.slots[slot + np.uint64(DAYTIME)]
            if epidemic.slots[slot] != NOBODY and first <= place < end:
                leaves = _leaves(epidemic, place + shift)
                epidemic.slots[slot + np.uint64(DAYTIME)] = place + leaves * shift
                structures[place].infectious -= leaves * (kind == RECOVERY)
                structures[place + shift].infectious += leaves * (kind == RECOVERY)

    for index in range(first + shift, end + shift):
        structures[index].tickets = structures[index].group = 0
    number_seats(stream, epidemic.seats[DAYTIME], cohorts, structures)


@compiled
def bring_back(epidemic: Epidemic, workplaces: int, away: int) -> None:
    """Undo `send_home`, for everybody in whatever state they now are."""
    structures, cohorts = epidemic.structures, epidemic.cohorts
    first, first_twin = cohorts[workplaces].first, cohorts[away].first
    for offset in range(_twins(epidemic, away)):
        workplace, twin = structures[first + offset], structures[first_twin + offset]
        workplace.susceptible += twin.susceptible
        workplace.infectious += twin.infectious
        twin.susceptible = twin.infectious = 0
        issue_tickets(epidemic, workplace.group, np.uint32(first + offset))
    for kind in (ONSET, RECOVERY):
        for row in range(_rows(epidemic, kind)):
            slot = slot_of(epidemic, kind, row) + np.uint64(DAYTIME)
            if epidemic.slots[slot] >= first_twin:
                epidemic.slots[slot] -= first_twin - first
    for size in range(len(cohorts) - away):
        cohorts[away + size].seats, cohorts[workplaces + size].seats = 0, size
    number_seats(epidemic.stream, epidemic.seats[DAYTIME], cohorts, structures)


@inlined
def _leaves(epidemic: Epidemic, index: int) -> np.int64:
    twin = epidemic.structures[index]
    leaves = np.int64(below(epidemic.stream, twin.group) < twin.tickets)
    twin.tickets -= leaves
    twin.group -= 1
    return leaves


@inlined
def _twins(epidemic: Epidemic, away: int) -> int:
    """Their number. They are the last structures."""
    last = epidemic.cohorts[len(epidemic.cohorts) - 1]
    return np.int64(last.first) + last.count - epidemic.cohorts[away].first


@inlined
def _rows(epidemic: Epidemic, kind: int) -> int:
    """How many rows may hold a case. The calendar leaves gaps, which are marked NOBODY."""
    if kind == RECOVERY and not epidemic.memoryless:
        return epidemic.calendar.desk[0].never_used
    return epidemic.state[0].count[kind]
