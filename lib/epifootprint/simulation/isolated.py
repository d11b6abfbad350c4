"""When infections happen in one isolated structure, by simulation, for Gamma periods."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..compiled import compiled, inlined
from .calendar import DESK, ENTRY, SHORTEST_YEAR, Calendar, book, clear, next_due, take_next
from .randomness import Stream, exponential, gamma, starting_states, uniform

# Bins of time are even in log(t), from e^-30 to e^20 infectious periods.
_BINS_PER_LOG, _FIRST_LOG, _BINS = 16, -30, 800
# Structures are simulated until there are this many of them and this many cases.
_STRUCTURES, _CASES = 40_000, 400_000
_STRUCTURES_PER_CALL = 1_000


@lru_cache(maxsize=1024)
def infection_times(
    size: int, rate: float, mu: float | None, shape: float, seed: int = 0
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The law of the time from a structure's first infection to a later one, picked at random.

    Rates and times are in units of γ. Returns the mean time in each bin and the bin's share.
    """
    stream = starting_states(seed, size + 1)[size:]
    room = size + SHORTEST_YEAR
    days, heap = np.empty(room, np.uint32), np.empty(room, np.uint32)
    calendar = Calendar(np.empty(room, ENTRY), days, heap, np.zeros(1, DESK), 1.0)
    mass, moment = np.zeros(_BINS), np.zeros(_BINS)
    structures = cases = 0
    while structures < _STRUCTURES or cases < _CASES:
        cases += _add_structures(stream, calendar, size, rate, mu or 0.0, shape, mass, moment)
        structures += _STRUCTURES_PER_CALL
    if not mass.any():
        raise ValueError(f"mu is too small beside gamma, at {mu:g} of it, for a Gamma period")
    return moment[mass > 0] / mass[mass > 0], mass[mass > 0] / mass.sum()


@compiled
def _add_structures(
    stream: Stream,
    calendar: Calendar,
    size: int,
    rate: float,
    mu: float,
    shape: float,
    mass: NDArray[np.float64],
    moment: NDArray[np.float64],
) -> int:
    """Add the infection rate of more structures to the bins, and return their number of cases.

    The rate is recorded rather than the infections, so that a structure in which nobody is
    infected still informs.
    """
    cases = 0
    for _ in range(_STRUCTURES_PER_CALL):
        clear(calendar)
        period, weight = _first_period(stream, shape)
        susceptible, exposed, infectious, time = size - 1, 1, 0, 0.0
        while susceptible > 0 and exposed + infectious > 0:
            if mu == 0 and exposed > 0:
                onset = True
            else:
                infecting = rate * susceptible * infectious
                total = infecting + mu * exposed
                due = next_due(calendar, time) if infectious > 0 else math.inf
                end = min(time + exponential(stream) / total, due)

                instant = time + uniform(stream) * (end - time)
                place = (math.log(instant) - _FIRST_LOG) * _BINS_PER_LOG
                index = int(min(max(place, 0.0), _BINS - 1.0))
                mass[index] += weight * infecting * (end - time)
                moment[index] += weight * infecting * (end - time) * instant
                time = end

                if time == due:
                    take_next(calendar)
                    infectious -= 1
                    continue
                onset = uniform(stream) * total >= infecting
            if onset:
                book(calendar, time, time + period)
                period = gamma(stream, shape) / shape
                exposed, infectious = exposed - 1, infectious + 1
            else:
                susceptible, exposed = susceptible - 1, exposed + 1
        cases += size - susceptible
    return cases


@inlined
def _first_period(stream: Stream, shape: float) -> tuple[float, float]:
    """The first case's period, stretched half of the time, and the weight that makes up for it.

    Below the threshold, r is decided by the rare cases who stay infectious for long.
    """
    stretch = 1 + 3 / math.sqrt(shape)
    period = gamma(stream, shape) / shape * (stretch if uniform(stream) < 0.5 else 1.0)
    log_odds = shape * (period * (1 - 1 / stretch) - math.log(stretch))
    return period, 2 / (1 + math.exp(log_odds))
