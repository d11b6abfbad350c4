"""When infections happen in one isolated structure, by simulation, for Gamma periods.

Rates and times are in units of γ, and time 0 is when the first case becomes infectious. Little is
left to chance at the start, where it would add the most noise. The first case's periods are spread
evenly over their law, and each is made to infect somebody and is weighed by the chance of that.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from ..randomness import Stream, exponential, gamma, starting_states, uniform
from .periods import periods

# Sixteen times to each power of two, so that the leading bits of a float are its place among them.
_LOW_BITS = 48
_FIRST, _LAST = (np.array([2.0**-90, 2.0**60]).view(np.int64) >> _LOW_BITS).tolist()
TIMES = (np.arange(_FIRST, _LAST + 1) << _LOW_BITS).view(np.float64)
_EARLIEST, _LATEST = TIMES[[0, -2]].tolist()

# Structures are simulated until there are this many of them, and this many cases for each member.
_STRUCTURES, _CASES_PER_MEMBER, _MOST_CASES = 16_000, 6_000, 300_000
_STRUCTURES_PER_CALL = 1_000
_GOLDEN = (math.sqrt(5) - 1) / 2


@lru_cache(maxsize=2048)
def infection_times(
    size: int, rate: float, mu: float | None, shape: float, effort: int, seed: int = 0
) -> NDArray[np.float64]:
    """The law, on `TIMES`, of the time of an infection picked at random in such structures."""
    first_periods, weights = periods(shape, 20, rate * size)
    weights = weights * -np.expm1(-rate * (size - 1) * first_periods)
    # Long periods start the large outbreaks and the late infections, and are drawn more often.
    # Half of the draws keep the true law.
    tilted = (weights * first_periods**power for power in (0, 0, 1, 3))
    drawn = np.sum([each / each.sum() for each in tilted], axis=0)
    starts = np.array([first_periods, weights / (drawn + 1e-300), np.cumsum(drawn) / drawn.sum()])
    starts[2, -1] = 1.0

    stream = starting_states(seed, size + 1)[size:]
    mass, heap = np.zeros(len(TIMES)), np.empty(size + 1)
    structures = cases = 0
    while structures < _STRUCTURES or cases < effort * min(_CASES_PER_MEMBER * size, _MOST_CASES):
        cases += _add_structures(stream, starts, size, rate, mu or 0.0, shape, heap, mass)
        structures += _STRUCTURES_PER_CALL
    return mass / mass.sum()


@compiled
def _add_structures(
    stream: Stream,
    starts: NDArray[np.float64],
    size: int,
    rate: float,
    mu: float,
    shape: float,
    heap: NDArray[np.float64],
    mass: NDArray[np.float64],
) -> int:
    """Add the infections of more structures to `mass`, and return their number of cases.

    The rows of `starts` are the first case's periods, their weights, and the chances to draw each
    or a shorter one. After the first infection, the rate is recorded rather than the infections.
    """
    cases = start = 0
    offset, spread = uniform(stream), uniform(stream)
    for number in range(_STRUCTURES_PER_CALL):
        while starts[2, start] < (number + offset) / _STRUCTURES_PER_CALL:
            start += 1
        heap[0], weight, first_rate = starts[0, start], starts[1, start], rate * (size - 1)
        spread += _GOLDEN - (spread + _GOLDEN >= 1)
        time = -math.log1p(spread * math.expm1(-first_rate * heap[0])) / first_rate
        _record(mass, time, weight)
        susceptible, exposed, infectious, onset = size - 2, 1, 1, mu == 0
        while susceptible > 0 and exposed + infectious > 0:
            if onset:
                _push(heap, infectious, time + gamma(stream, shape) / shape)
                exposed, infectious = exposed - 1, infectious + 1
            infecting = rate * susceptible * infectious
            total = infecting + mu * exposed
            due = heap[0] if infectious else math.inf
            end = min(time + exponential(stream) / total, due)
            _record(mass, time + uniform(stream) * (end - time), weight * infecting * (end - time))
            time, onset = end, False
            if time == due:
                infectious -= 1
                _pop(heap, infectious)
            elif mu > 0 and uniform(stream) * total >= infecting:
                onset = True
            else:
                susceptible, exposed, onset = susceptible - 1, exposed + 1, mu == 0
        cases += size - susceptible
    return cases


@inlined
def _record(mass: NDArray[np.float64], time: float, amount: float) -> None:
    """Share `amount` between the two `TIMES` around `time`, so that the mean time is kept."""
    bits = np.float64(min(max(time, _EARLIEST), _LATEST)).view(np.int64)
    index, later = (bits >> _LOW_BITS) - _FIRST, (bits & (1 << _LOW_BITS) - 1) / (1 << _LOW_BITS)
    mass[index] += amount * (1 - later)
    mass[index + 1] += amount * later


@inlined
def _push(heap: NDArray[np.float64], hole: int, due: float) -> None:
    """Add a recovery time to a binary heap, from the free place `hole` at the end of a branch."""
    while hole > 0 and due < heap[(hole - 1) >> 1]:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = due


@inlined
def _pop(heap: NDArray[np.float64], left: int) -> None:
    """Remove the earliest time, after which `left` remain."""
    hole = 0
    while 2 * hole + 1 < left:
        child = 2 * hole + 1 + (heap[2 * hole + 2] < heap[2 * hole + 1])
        heap[hole] = heap[child]
        hole = child
    if hole < left:
        _push(heap, hole, heap[left])
