"""From the counts of the first simulator to explicit people.

That simulator knows the household and the place of each case, and of the others only how many are
susceptible in each structure. Given all that has happened, every pairing of the susceptible is as
likely as another, so one is drawn now. The pairing of the remaining people has no effect.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .world import PERSON, PLACE

Numbers = NDArray[Any]


class Layer(NamedTuple):
    """The households, or the places."""

    sizes: Numbers
    susceptible: Numbers  # by structure
    of_cases: Numbers  # the structure of each known case

    @property
    def firsts(self) -> NDArray[np.uint32]:
        """The first seat of each structure, and then the number of seats."""
        return np.cumsum(np.insert(self.sizes, 0, 0), dtype=np.uint32)

    def first_seats(self, taken: Numbers) -> NDArray[np.bool_]:
        """By seat, whether it is among the first `taken` of its structure."""
        lengths = np.column_stack([taken, self.sizes - taken]).ravel()
        return np.repeat(np.tile([True, False], len(self.sizes)), lengths)

    def seats_of_cases(self) -> Numbers:
        """They follow those of the susceptible."""
        order = np.argsort(self.of_cases, kind="stable")
        structures, seats = self.of_cases[order], np.empty_like(order)
        ranks = np.arange(len(order)) - np.searchsorted(structures, structures)
        seats[order] = self.firsts[structures] + self.susceptible[structures] + ranks
        return seats


class Paired(NamedTuple):
    people: NDArray[Any]
    susceptible: NDArray[np.bool_]
    places: NDArray[Any]
    members: NDArray[np.uint32]
    cases: Numbers  # the number that each known case has as a person


def pair(homes: Layer, places: Layer, teleworking: Numbers, rng: np.random.Generator) -> Paired:
    """A person's number is their seat at home. By place, so many susceptible are `teleworking`."""
    susceptible, cases = homes.first_seats(homes.susceptible), homes.seats_of_cases()
    free, seats = places.first_seats(places.susceptible), places.seats_of_cases()
    numbers = np.arange(len(susceptible), dtype=np.uint32)
    members = np.empty_like(numbers)
    members[free], members[seats] = rng.permutation(numbers[susceptible]), cases
    unpaired, empty = ~susceptible, ~free
    unpaired[cases] = empty[seats] = False
    members[empty] = numbers[unpaired]

    people = np.repeat(
        np.array((-np.inf, -np.inf, -np.inf, 0, 0, 0, False), PERSON), len(numbers) + 1
    )
    people["household"][:-1] = np.repeat(numbers[: len(homes.sizes)], homes.sizes)
    people["place"][members] = np.repeat(numbers[: len(places.sizes)], places.sizes)
    if teleworking.any():
        people["teleworks"][members[places.first_seats(teleworking)]] = True
    by_place = np.zeros(len(places.sizes), PLACE)
    by_place["first"], by_place["size"] = places.firsts[:-1], places.sizes
    return Paired(people, susceptible, by_place, members, cases)
