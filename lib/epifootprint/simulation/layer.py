"""One layer of structures, households or workplaces, during an epidemic.

A layer answers two questions in constant time, on average.

*Which structure holds a susceptible person picked at random?* `seats` names each structure once
per member, and is read once, in random order. A seat whose owner has been infected in the meantime
is skipped. Members are interchangeable, so a chance of susceptible / unread stands in for a record
of who sits where.

*Which structure infects next?* Each structure holds at least s·i^a / unit tickets, and every
ticket is drawn at rate λ·unit. A draw infects with the chance that makes the rate exactly λ·s·i^a
(thinning). Spare tickets are thrown away when drawn, so that few draws are wasted whatever λ is.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from ..sizes import Sizes
from .intrinsics import prefetch
from .randomness import Stream, below, uniform

STRUCTURE = np.dtype(
    [("susceptible", "u2"), ("infectious", "u2"), ("unread", "u2"), ("tickets", "u2")], align=True
)
TALLY = np.dtype([("seats_read", "u4"), ("tickets", "u4")], align=True)
NO_STRUCTURE = np.uint32(2**32 - 1)

# Seats are shuffled this far ahead of the reader, so that memory has time to answer.
_LOOKAHEAD = 16
# Tickets are written this many at a time, needed or not, which costs less than a branch.
TICKET_BLOCK = 4


class Layer(NamedTuple):
    structures: NDArray[Any]  # of STRUCTURE
    seats: NDArray[np.uint32]
    tickets: NDArray[np.uint32]
    tally: NDArray[Any]  # one TALLY
    pressure: NDArray[np.float64]  # i^a / unit, by i
    ticket_rate: float  # λ·unit


def ticket_unit(sizes: Sizes, rate: float, gamma: float) -> float:
    """How many infectious-susceptible pairs one ticket stands for. Any value is exact."""
    # Pairs that seldom infect share a ticket, or most tickets would be issued for nothing.
    fastest = min(0.5 * gamma / rate if rate else math.inf, sizes.max_size - 1)
    two_per_person = float(sizes.people_shares @ sizes.support) / 8
    within_16_bits = sizes.max_size**2 / 4 / 65_000
    return max(1.0, fastest, two_per_person, within_16_bits)


def most_tickets(max_size: int, unit: float) -> NDArray[np.int64]:
    """The most tickets that a structure ever holds, by size: s·i^a is at most k²/4."""
    pairs = np.arange(max_size + 1) ** 2 // 4
    return np.ceil(pairs / unit * (1 + 1e-12)).astype(np.int64)


@compiled
def populate(stream: Stream, layer: Layer, census: NDArray[np.int64]) -> None:
    """Lay out the structures of a census by increasing size, with everybody susceptible."""
    first = seat = np.uint64(0)
    for size in range(1, len(census)):
        count = np.uint64(census[size])
        for offset in range(count):
            structure = layer.structures[first + offset]
            structure.susceptible = structure.unread = size
            structure.infectious = structure.tickets = 0
        for _ in range(size if count else 0):
            for offset in range(count):
                layer.seats[seat + offset] = first + offset
            seat += count
        first += count
    layer.tally[0].seats_read = layer.tally[0].tickets = 0
    for position in range(min(_LOOKAHEAD, len(layer.seats))):
        _shuffle_seat(stream, layer.seats, position)


@inlined
def _shuffle_seat(stream: Stream, seats: NDArray[np.uint32], position: int) -> None:
    """One step of Fisher and Yates's shuffle."""
    other = np.uint32(position + below(stream, len(seats) - position))
    seats[position], seats[other] = seats[other], seats[position]


@inlined
def infect_anyone(stream: Stream, layer: Layer) -> np.uint32:
    """Infect a susceptible person picked at random, and return their structure."""
    tally = layer.tally[0]
    while True:
        position = tally.seats_read
        tally.seats_read += 1
        if position + _LOOKAHEAD < len(layer.seats):
            _shuffle_seat(stream, layer.seats, position + _LOOKAHEAD)
            prefetch(layer.structures, layer.seats[position + _LOOKAHEAD // 2])
        index = layer.seats[position]
        structure = layer.structures[index]
        unread = structure.unread
        structure.unread = unread - 1
        if below(stream, unread) < structure.susceptible:
            structure.susceptible -= 1
            return index


@inlined
def draw_ticket(stream: Stream, layer: Layer, places: int) -> np.uint32:
    """Draw one of `places`, and return where its ticket, if any, infects, or else NO_STRUCTURE."""
    tally = layer.tally[0]
    position = below(stream, places)
    if position >= tally.tickets:
        return NO_STRUCTURE
    index = layer.tickets[position]
    structure = layer.structures[index]
    pressure = layer.pressure[structure.infectious]
    infects = uniform(stream) * structure.tickets < structure.susceptible * pressure
    structure.susceptible -= infects
    spare = structure.tickets - 1 >= structure.susceptible * pressure
    last_if_spare = np.uint32(position + spare * (tally.tickets - 1 - position))
    layer.tickets[position] = layer.tickets[last_if_spare]
    structure.tickets -= spare
    tally.tickets -= spare
    return index if infects else NO_STRUCTURE


@inlined
def add_infectious(layer: Layer, index: np.uint32) -> None:
    """Count one more infectious member, the only event that raises a structure's rate."""
    tally = layer.tally[0]
    structure = layer.structures[index]
    structure.infectious += 1
    needed = math.ceil(structure.susceptible * layer.pressure[structure.infectious])
    missing = max(needed - structure.tickets, 0)
    position, end = np.uint64(tally.tickets), np.uint64(tally.tickets + missing)
    structure.tickets += missing
    tally.tickets = end
    while True:
        for offset in range(TICKET_BLOCK):
            layer.tickets[position + np.uint64(offset)] = index
        position += np.uint64(TICKET_BLOCK)
        if position >= end:
            return


@inlined
def remove_infectious(layer: Layer, index: np.uint32) -> None:
    layer.structures[index].infectious -= 1
