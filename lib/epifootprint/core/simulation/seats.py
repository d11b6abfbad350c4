"""Which structure holds a susceptible person picked at random?

A structure has at least as many seats as susceptible members, who take the first seats. Seats are
drawn uniformly until one is taken (rejection sampling). A seat that is empty stays so, which lets a
whole batch be filtered in advance, without a branch, and looked at once more when it is used.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined, pasted, rarely_called
from ..intrinsics import multiply_high, prefetch, seldom
from ..randomness import Stream, next_bits
from .epidemic import GUIDE_BITS, SEAT_BATCH, Epidemic

_GUIDE_SHIFT = np.uint64(64 - GUIDE_BITS)
_DRAWS_PER_RESEATING = 2  # for each structure
_ALL_BITS = np.uint64(2**64 - 1)


@pasted
def next_seat(epidemic: Epidemic, seats: Any, used: bool) -> np.uint32:
    """The structure of a random susceptible person in a layer. Until `used`, it stays the next."""
    while True:
        if seldom(seats.next == seats.ready):
            _filter(epidemic.stream, seats, epidemic.cohorts, epidemic.structures)
            continue
        index = seats.structure[seats.next]
        if not seldom(seats.rank[seats.next] >= epidemic.structures[index].susceptible):
            seats.next += used
            return index
        seats.next += 1


@rarely_called
def number_seats(
    stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]
) -> None:
    """Start afresh, with the seats that each cohort of the layer has."""
    total, seats.draws_left = 0, 1 << GUIDE_BITS
    for number in range(seats.first_cohort, seats.last_cohort + 1):
        cohort = cohorts[number]
        total += cohort.count * cohort.seats
        cohort.seats_so_far, cohort.reciprocal = total, _ALL_BITS // np.uint64(max(cohort.seats, 1))
        seats.draws_left += _DRAWS_PER_RESEATING * cohort.count
    if total == 0:  # nobody is left to be drawn
        return
    number = seats.first_cohort
    for cell in range(1 << GUIDE_BITS):
        while cohorts[number].seats_so_far <= cell * total >> GUIDE_BITS:
            number += 1
        seats.guide[cell] = number
    seats.next = seats.ready = 0
    _draw(stream, seats, cohorts, structures)


@rarely_called
def reseat(stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]) -> None:
    """Give each cohort just the seats that its fullest structure needs.

    This is a must after people have moved. Otherwise it spares the draws of many empty seats.
    """
    for number in range(seats.first_cohort, seats.last_cohort + 1):
        cohort, fullest = cohorts[number], np.uint16(0)
        for index in range(np.uint64(cohort.first), np.uint64(cohort.first + cohort.count)):
            fullest = max(fullest, structures[index].susceptible)
        cohort.seats = fullest
    number_seats(stream, seats, cohorts, structures)


@rarely_called
def _filter(stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]) -> None:
    """Keep the drawn seats that are taken, and draw more, which memory has time to fetch."""
    if seats.draws_left < 0:
        reseat(stream, seats, cohorts, structures)
    seats.draws_left -= SEAT_BATCH
    ready = np.uint64(0)
    for drawn in range(SEAT_BATCH, 2 * SEAT_BATCH):
        index, rank = seats.structure[drawn], seats.rank[drawn]
        seats.structure[ready], seats.rank[ready] = index, rank
        ready += np.uint64(rank < structures[index].susceptible)
    seats.next, seats.ready = 0, ready
    _draw(stream, seats, cohorts, structures)


@inlined
def _draw(stream: Stream, seats: Any, cohorts: NDArray[Any], structures: NDArray[Any]) -> None:
    word, total = stream[0], np.uint64(cohorts[seats.last_cohort].seats_so_far)
    for drawn in range(SEAT_BATCH, 2 * SEAT_BATCH):
        word, bits = next_bits(word)
        seat, number = multiply_high(bits, total), np.uint64(seats.guide[bits >> _GUIDE_SHIFT])
        while seldom(cohorts[number].seats_so_far <= seat):
            number += np.uint64(1)
        # Counted from 1 in its cohort, the seat is divmod(seat − 1, cohort.seats).
        cohort = cohorts[number]
        seat = cohort.seats_so_far - seat
        offset = multiply_high(seat, cohort.reciprocal)
        seats.structure[drawn] = cohort.first + offset
        seats.rank[drawn] = seat - np.uint64(1) - offset * cohort.seats
        prefetch(structures, cohort.first + offset)
    stream[0] = word
