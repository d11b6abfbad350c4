"""A new population: how many structures of each size it has, and their layout.

The article (section 2.4) draws sizes one after another, and cuts the last structure short to fit.
Only the counts matter here, so sizes are drawn by multinomial batches, to the same law.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, pasted
from ..model import Model, daytime_layer, household_rate
from ..randomness import Stream, below, binomial
from ..sizes import Sizes
from .epidemic import (
    COHORT,
    DAYTIME,
    GENERAL,
    HOME,
    HOUSEHOLD,
    KINDS,
    ONE,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Epidemic,
)
from .seats import number_seats
from .tickets import ticket_unit

_KINDS = {"household": HOUSEHOLD, "workplace": WORKPLACE, "school": SCHOOL}


class SizeLaw(NamedTuple):
    """A size distribution, as compiled code reads it."""

    support: NDArray[np.int64]
    chances: NDArray[np.float64]  # of each size, given that it is none of the smaller ones
    mean: float
    deviation: float
    batch: NDArray[np.int64]  # room for the counts of one batch


def size_law(sizes: Sizes) -> SizeLaw:
    chances = sizes.shares / np.cumsum(sizes.shares[::-1])[::-1]
    batch = np.zeros_like(sizes.support)
    return SizeLaw(sizes.support.copy(), chances, sizes.mean, math.sqrt(sizes.variance), batch)


class Part(NamedTuple):
    """The structures of one kind, and the people who belong to them."""

    name: str  # "household", "workplace", "school" or "none"
    people: int
    sizes: Sizes
    cohorts: slice  # by size, from 0


class Plan(NamedTuple):
    """What every population of one model and one size has in common."""

    parts: dict[str, Part]
    cohorts: NDArray[Any]  # with no structures yet
    pressure: NDArray[np.int64]
    rates: NDArray[np.float64]  # of one item, by kind of step
    most_tickets: NDArray[np.int64]  # that one structure ever holds, by kind of step and by cohort


def plan_population(model: Model, population: int, teleworking: bool) -> Plan:
    """With `teleworking`, each workplace has a twin in the part "away", where nothing spreads."""
    groups = daytime_layer(model)
    ends = np.rint(population * np.cumsum([0, *(group.share for group in groups)])).astype(int)
    listed = [("household", population, model.households, model.lambda_h)]
    listed += [(g.kind, n, g.sizes, g.rate) for g, n in zip(groups, np.diff(ends), strict=True)]
    if teleworking:
        listed.append(("away", 0, model.workplaces, 0.0))

    cohorts = np.zeros(sum(sizes.max_size + 1 for _, _, sizes, _ in listed), COHORT)
    rates, most_tickets = np.zeros(KINDS), np.zeros((KINDS, len(cohorts)), np.int64)
    weights = [0.0] * (SCHOOL + 1)  # tickets per infectious-susceptible pair, by group
    parts, first = {}, 0
    for name, people, sizes, rate in listed:
        own, size = slice(first, first := first + sizes.max_size + 1), np.arange(sizes.max_size + 1)
        parts[name], cohorts["size"][own] = Part(name, int(people), sizes, own), size
        if rate:
            kind, unit = _KINDS[name], ticket_unit(sizes, rate, model.gamma)
            cohorts["group"][own], weights[kind], rates[kind] = kind, 1 / unit, rate * unit
            # s·i^a is at most k²/4.
            most_tickets[kind, own] = np.ceil(size**2 // 4 / unit * (1 + 1e-12))
            if kind == HOUSEHOLD and model.household_dilution:
                cohorts["group"][own] = len(weights) + size
                weights += [household_rate(model, k) / rates[kind] for k in size.tolist()]
    powers = [i**model.infection_exponent for i in range(cohorts["size"].max() + 1)]
    pressure = (np.outer(weights, powers) * ONE).astype(np.int64)

    rates[GENERAL], rates[ONSET] = model.beta_g / max(population - 1, 1), model.mu or 0.0
    rates[RECOVERY] = model.gamma if model.period_shape == 1 else 0.0
    return Plan(parts, cohorts, pressure, rates, most_tickets)


@compiled
def populate(epidemic: Epidemic) -> None:
    """Lay out the structures that the cohorts count, with everybody susceptible."""
    first = np.uint64(0)
    for cohort in epidemic.cohorts:
        cohort.first = first
        for index in range(first, first + cohort.count):
            structure = epidemic.structures[index]
            structure.susceptible, structure.group = cohort.seats, cohort.group
            structure.infectious = structure.tickets = 0
        first += cohort.count
    for layer in (HOME, DAYTIME):
        number_seats(epidemic.stream, epidemic.seats[layer], epidemic.cohorts, epidemic.structures)


@compiled
def draw_census(stream: Stream, law: SizeLaw, population: int, census: NDArray[np.int64]) -> None:
    """Set `census[k]` to the number of structures of size k in a new population."""
    for size in range(len(census)):
        census[size] = 0
    left = population
    while left > 0:
        # Three standard deviations short of full: a large batch nearly always fits whole.
        expected = left / law.mean
        count = max(int(expected - 3 * law.deviation / law.mean * math.sqrt(expected)), 32)
        people = _draw_batch(stream, law, count)
        if people > left:
            _fill_from_batch(stream, law, count, left, census)
            return
        for index in range(len(law.support)):
            census[law.support[index]] += law.batch[index]
        left -= people


@pasted
def _draw_batch(stream: Stream, law: SizeLaw, count: int) -> int:
    """Draw the sizes of `count` structures, and return how many people they hold."""
    people = 0
    for index in range(len(law.support)):
        law.batch[index] = binomial(stream, count, law.chances[index])
        count -= law.batch[index]
        people += law.batch[index] * law.support[index]
    return people


@pasted
def _fill_from_batch(
    stream: Stream, law: SizeLaw, count: int, left: int, census: NDArray[np.int64]
) -> None:
    """Take the batch's structures in random order, until nobody is left."""
    while left > 0:
        rank, index = int(below(stream, count)), 0
        while rank >= law.batch[index]:
            rank -= law.batch[index]
            index += 1
        law.batch[index] -= 1
        count -= 1
        size = min(law.support[index], left)
        census[size] += 1
        left -= size
