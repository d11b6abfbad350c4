"""Which structure infects next?

Each structure holds at least s·i^a / unit tickets, and every ticket is drawn at rate λ·unit. A draw
infects with the chance that makes the rate exactly λ·s·i^a (thinning). Spare tickets are thrown
away when drawn, so that few draws are wasted whatever λ is.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined
from ..sizes import Sizes
from .epidemic import Epidemic
from .intrinsics import either

# Tickets are written this many at a time, needed or not, which costs less than a branch.
TICKET_BLOCK = 4


def ticket_unit(sizes: Sizes, rate: float, gamma: float) -> float:
    """How many infectious-susceptible pairs one ticket stands for. Any value is exact."""
    # Pairs that seldom infect share a ticket, or most tickets would be issued for nothing.
    fastest = min(0.5 * gamma / rate if rate else math.inf, sizes.max_size - 1)
    two_per_person = float(sizes.people_shares @ sizes.support) / 8
    within_16_bits = sizes.max_size**2 / 4 / 65_000
    return max(1.0, fastest, two_per_person, within_16_bits)


def most_tickets(cohorts: NDArray[Any]) -> NDArray[np.int64]:
    """The most tickets that a structure of each cohort ever holds: s·i^a is at most k²/4."""
    pairs = cohorts["size"].astype(np.int64) ** 2 // 4
    return np.ceil(pairs * cohorts["weight"] * (1 + 1e-12)).astype(np.int64)


@inlined
def draw_ticket(epidemic: Epidemic, kind: int, slot: np.uint64, luck: float) -> bool:
    """Whether the ticket in this slot infects somebody, whom the caller then counts."""
    state = epidemic.state[0]
    structure = epidemic.structures[epidemic.slots[slot]]
    each = _per_susceptible(epidemic, structure)
    infects = luck * structure.tickets < structure.susceptible * each
    spare = structure.tickets - 1 >= (structure.susceptible - infects) * each
    last = state.base[kind] + np.uint64(state.count[kind] - 1)
    epidemic.slots[slot] = epidemic.slots[either(spare, last, slot)]
    structure.tickets -= spare
    state.count[kind] -= spare
    return infects


@inlined
def issue_tickets(epidemic: Epidemic, index: np.uint32) -> bool:
    """Cover a structure's rate after it has risen. Return whether that passes a ceiling."""
    state, structure = epidemic.state[0], epidemic.structures[index]
    kind = epidemic.cohorts[structure.cohort].kind
    needed = math.ceil(structure.susceptible * _per_susceptible(epidemic, structure))
    missing = max(needed - structure.tickets, 0)
    first, count = state.base[kind] + state.count[kind], state.count[kind] + missing
    structure.tickets += missing
    state.count[kind] = count
    written = 0
    while True:
        for offset in range(TICKET_BLOCK):
            epidemic.slots[first + np.uint64(written + offset)] = index
        written += TICKET_BLOCK
        if written >= missing:
            return count > state.ceiling[kind]


@inlined
def _per_susceptible(epidemic: Epidemic, structure: Any) -> float:
    return epidemic.powers[structure.infectious] * epidemic.cohorts[structure.cohort].weight
