"""How many structures of each size a population has.

The article (section 2.4) draws sizes one after another, and cuts the last structure short to fit.
Only the counts matter here, so sizes are drawn by multinomial batches, to the same law.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, rarely_called
from ..sizes import Sizes
from .randomness import Stream, below, binomial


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
        for index, size in enumerate(law.support):
            census[size] += law.batch[index]
        left -= people


@rarely_called
def _draw_batch(stream: Stream, law: SizeLaw, count: int) -> int:
    """Draw the sizes of `count` structures, and return how many people they hold."""
    people = 0
    for index, size in enumerate(law.support):
        law.batch[index] = binomial(stream, count, law.chances[index])
        count -= law.batch[index]
        people += law.batch[index] * size
    return people


@rarely_called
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
