"""Which structure infects next?

Each structure holds at least s·i^a / unit tickets, and every ticket is drawn at rate λ·unit. A draw
infects with the chance that makes the rate exactly λ·s·i^a (thinning). Spare tickets are thrown
away when drawn, so that few draws are wasted whatever λ is.
"""

import math

import numpy as np

from ..compiled import inlined
from ..intrinsics import either, seldom
from ..sizes import Sizes
from .epidemic import FRACTION_BITS, ONE, Epidemic

# Tickets are written this many at a time, needed or not, which costs less than a branch.
TICKET_BLOCK = 4


def ticket_unit(sizes: Sizes, rate: float, gamma: float) -> float:
    """How many infectious-susceptible pairs one ticket stands for. Any value is exact."""
    # Pairs that seldom infect share a ticket, or most tickets would be issued for nothing.
    fastest = min(gamma / rate if rate else math.inf, sizes.max_size - 1)
    two_per_person = float(sizes.people_shares @ sizes.support) / 8
    within_16_bits = sizes.max_size**2 / 4 / 65_000
    return max(1.0, fastest, two_per_person, within_16_bits)


@inlined
def draw_ticket(epidemic: Epidemic, kind: int, slot: np.uint64, acceptance: int) -> bool:
    """Whether the ticket in this slot infects somebody, whom the caller then counts."""
    state, structure = epidemic.state[0], epidemic.structures[epidemic.slots[slot]]
    each, tickets = (
        epidemic.pressure[structure.group, structure.infectious],
        np.int64(structure.tickets),
    )
    needed = structure.susceptible * each
    infects = acceptance * tickets < needed
    spare = (tickets - 1) * ONE >= either(infects, needed - each, needed)
    last = state.base[kind] + np.uint64(state.count[kind] - 1)
    epidemic.slots[slot] = epidemic.slots[either(spare, last, slot)]
    structure.tickets -= spare
    state.count[kind] -= spare
    return infects


@inlined
def issue_tickets(epidemic: Epidemic, kind: int, index: np.uint32) -> bool:
    """Cover a structure's rate after it has risen. Return whether that passes a bound."""
    state, structure = epidemic.state[0], epidemic.structures[index]
    needed = structure.susceptible * epidemic.pressure[structure.group, structure.infectious]
    missing = max(((needed + ONE - 1) >> FRACTION_BITS) - structure.tickets, 0)
    first, count = state.base[kind] + state.count[kind], state.count[kind] + missing
    structure.tickets += missing
    state.count[kind] = count
    for offset in range(TICKET_BLOCK):
        epidemic.slots[first + np.uint64(offset)] = index
    if seldom(missing > TICKET_BLOCK):
        for offset in range(TICKET_BLOCK, missing):
            epidemic.slots[first + np.uint64(offset)] = index
    return count > state.bound[kind]
