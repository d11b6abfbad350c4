"""Which structure holds a susceptible person picked at random?

A structure of size k has k seats, and its s susceptible members take the first s. Seats are drawn
uniformly until one is taken. A seat that is empty stays so, which lets a whole batch be sifted in
advance, without a branch, and looked at once more when it is used.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined, rarely_called
from ..intrinsics import multiply_high, prefetch, seldom
from ..randomness import Stream, random_bits
from .epidemic import GUIDE_BITS, SEAT_BATCH, Epidemic

_GUIDE_SHIFT = np.uint64(64 - GUIDE_BITS)


@inlined
def next_seat(epidemic: Epidemic, layer: int) -> np.uint32:
    """The structure of a random susceptible person. It stays the next until `pass_seat`."""
    seats = epidemic.seats[layer]
    while True:
        if seldom(seats.next == seats.ready):
            _sift(epidemic.stream, seats, epidemic.cohorts, epidemic.structures)
            continue
        index = seats.structure[seats.next]
        if not seldom(seats.rank[seats.next] >= epidemic.structures[index].susceptible):
            return index
        seats.next += 1


@inlined
def pass_seat(epidemic: Epidemic, layer: int, used: bool) -> None:
    epidemic.seats[layer].next += used


@rarely_called
def number_seats(
    stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]
) -> None:
    """Start afresh, after the layer's structures have been laid out or have gained members."""
    total = 0
    for number in range(seats.first_cohort, seats.last_cohort + 1):
        total += cohorts[number].count * cohorts[number].seats
        cohorts[number].seats_so_far = total
    number = seats.first_cohort
    for cell in range(1 << GUIDE_BITS):
        while cohorts[number].seats_so_far <= cell * total >> GUIDE_BITS:
            number += 1
        seats.guide[cell] = number
    seats.next = seats.ready = 0
    _draw(stream, seats, cohorts, structures)


@rarely_called
def _sift(stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]) -> None:
    """Keep the drawn seats that are taken, and draw more, which memory has time to fetch."""
    ready = np.uint64(0)
    for drawn in range(SEAT_BATCH, 2 * SEAT_BATCH):
        index, rank = seats.structure[drawn], seats.rank[drawn]
        seats.structure[ready], seats.rank[ready] = index, rank
        ready += np.uint64(rank < structures[index].susceptible)
    seats.next, seats.ready = 0, ready
    _draw(stream, seats, cohorts, structures)


@inlined
def _draw(stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]) -> None:
    total = np.uint64(cohorts[seats.last_cohort].seats_so_far)
    for drawn in range(SEAT_BATCH, 2 * SEAT_BATCH):
        bits = random_bits(stream)
        seat, number = multiply_high(bits, total), np.uint64(seats.guide[bits >> _GUIDE_SHIFT])
        while seldom(cohorts[number].seats_so_far <= seat):
            number += np.uint64(1)
        cohort = cohorts[number]
        offset = np.uint32(cohort.seats_so_far - seat - np.uint64(1))
        index = cohort.first + offset % cohort.count
        seats.structure[drawn], seats.rank[drawn] = index, offset // cohort.count
        prefetch(structures, index)
