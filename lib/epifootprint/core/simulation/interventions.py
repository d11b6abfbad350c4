"""What a measure does to people: it makes them immune, sends them home, or brings them back.

Under teleworking each workplace has a twin, in which nothing spreads, for its members at home. The
twins are the last structures, and lie in the order of their workplaces.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from ..randomness import Stream, below, binomial, uniform
from .epidemic import DAYTIME, GENERAL, HOME, HOUSEHOLD, NOBODY, ONE, ONSET, RECOVERY, Epidemic
from .kernel import slot_of
from .seats import next_seat, reseat
from .tickets import issue_tickets

# A workplace's members are asked one by one whether they leave. These count what remains to do.
QUOTA = np.dtype([("to_leave", "u2"), ("to_ask", "u2")])


class Workforce(NamedTuple):
    """Where to find the workplaces, their twins and the cases."""

    workplace_cohort: int  # the first, of size 0
    twin_cohort: int
    workplaces: int  # their number
    infectious_rows: int  # that may hold a case. A calendar leaves gaps, marked NOBODY.


@compiled
def count_immunised(epidemic: Epidemic, people: int, chance: float) -> int:
    return binomial(epidemic.stream, people, chance)


@compiled
def immunise(epidemic: Epidemic, people: int) -> None:
    """Make this many susceptible people immune. Their pairing is never needed."""
    for layer in (HOME, DAYTIME):
        for _ in range(people):
            epidemic.structures[next_seat(epidemic, epidemic.seats[layer], True)].susceptible -= 1
    epidemic.state[0].susceptible -= people


@compiled
def count_pairs(epidemic: Epidemic, infectious_rows: int, items: NDArray[np.float64]) -> None:
    """Add to `items`, by kind, the infectious-susceptible pairs in the unit of that kind's rate.

    Rates must be linear, so that each case adds the susceptible members of its structures.
    """
    state, slots, pressure = epidemic.state[0], epidemic.slots, epidemic.pressure
    for row in range(infectious_rows):
        slot = slot_of(state, RECOVERY, row)
        if slots[slot] != NOBODY:
            home = epidemic.structures[slots[slot]]
            place = epidemic.structures[slots[slot + np.uint64(DAYTIME)]]
            items[HOUSEHOLD] += home.susceptible * pressure[home.group, 1] / ONE
            items[place.group] += place.susceptible * pressure[place.group, 1] / ONE
            items[GENERAL] += state.susceptible


@compiled
def send_home(
    epidemic: Epidemic,
    workforce: Workforce,
    leaving: NDArray[np.int64],
    share_tight: float,
    quotas: NDArray[Any],
) -> None:
    """Move members of each workplace to its twin, drawn at random whatever their state.

    `leaving[0, k]` people leave a workplace of size k, or with the chance `share_tight`,
    `leaving[1, k]`. `quotas` is room for a QUOTA per workplace. The susceptible are asked first,
    and then the cases. The recovered and the immune make up the rest, and need no record.
    """
    stream, structures, cohorts = epidemic.stream, epidemic.structures, epidemic.cohorts
    first = cohorts[workforce.workplace_cohort].first
    for size in range(leaving.shape[1]):
        cohort = cohorts[workforce.workplace_cohort + size]
        for place in range(cohort.first, cohort.first + cohort.count):
            workplace, twin = structures[place], structures[_twin(cohorts, workforce, place)]
            quota, is_tight = quotas[place - first], uniform(stream) < share_tight
            quota.to_leave, quota.to_ask = leaving[np.int64(is_tight), size], size
            for _ in range(workplace.susceptible if quota.to_leave else 0):
                twin.susceptible += _leaves(stream, quota)
            workplace.susceptible -= twin.susceptible

    state, slots = epidemic.state[0], epidemic.slots
    for kind in (ONSET, RECOVERY):
        for row in range(workforce.infectious_rows if kind == RECOVERY else state.count[kind]):
            slot = slot_of(state, kind, row)
            place = slots[slot + np.uint64(DAYTIME)].item()
            works = slots[slot] != NOBODY and first <= place < first + workforce.workplaces
            if works and _leaves(stream, quotas[place - first]):
                at_home = _twin(cohorts, workforce, place)
                slots[slot + np.uint64(DAYTIME)] = at_home
                structures[place].infectious -= kind == RECOVERY
                structures[at_home].infectious += kind == RECOVERY
    reseat(stream, epidemic.seats[DAYTIME], cohorts, structures)


@compiled
def bring_back(epidemic: Epidemic, workforce: Workforce) -> None:
    """Undo `send_home`, for everybody in whatever state they now are."""
    structures, cohorts = epidemic.structures, epidemic.cohorts
    first = cohorts[workforce.workplace_cohort].first
    first_twin = _twin(cohorts, workforce, first)
    for number in range(workforce.workplaces):
        workplace, twin = structures[first + number], structures[first_twin + number]
        workplace.susceptible += twin.susceptible
        workplace.infectious += twin.infectious
        twin.susceptible = twin.infectious = 0
        issue_tickets(epidemic, workplace.group, np.uint32(first + number))

    state, slots = epidemic.state[0], epidemic.slots
    for kind in (ONSET, RECOVERY):
        for row in range(workforce.infectious_rows if kind == RECOVERY else state.count[kind]):
            slot = slot_of(state, kind, row) + np.uint64(DAYTIME)
            if slots[slot] >= first_twin:
                slots[slot] -= first_twin - first
    reseat(epidemic.stream, epidemic.seats[DAYTIME], cohorts, structures)


@inlined
def _leaves(stream: Stream, quota: Any) -> bool:
    """Whether the next member who is asked goes home."""
    leaves = below(stream, quota.to_ask) < quota.to_leave
    quota.to_leave -= leaves
    quota.to_ask -= 1
    return leaves


@inlined
def _twin(cohorts: NDArray[Any], workforce: Workforce, workplace: int) -> np.uint32:
    shift = cohorts[workforce.twin_cohort].first - cohorts[workforce.workplace_cohort].first
    return np.uint32(workplace + shift)
