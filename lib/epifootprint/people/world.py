"""All that a run of explicit people reads and writes, laid out for compiled code."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.randomness import Stream

# The kinds of event. The first five are contacts, in the order of the columns of infections.
# In the others, a case draws its contacts again, a case is found, or somebody leaves home.
GENERAL, HOUSEHOLD, WORKPLACE, SCHOOL, IMPORTED, DRAW, FOUND, BACK = range(8)

PERSON = np.dtype(
    [
        ("onset", "f8"),  # both are −∞ until they are known
        ("recovery", "f8"),
        ("home_until", "f8"),
        ("household", "u4"),
        ("place", "u4"),
        ("team", "u2"),
        ("teleworks", "?"),
    ]
)
# Its members are `members[first : first + size]`. Its kind is WORKPLACE, SCHOOL, or 0 for none.
PLACE = np.dtype(
    [("closed_until", "f8"), ("days_closed", "f8"), ("first", "u4"), ("size", "u2"), ("kind", "u1")]
)
# How a measure responds to a case. Those found before the time `until` count.
RESPONSE = np.dtype(
    [
        *((name, "f8") for name in ("until", "found_share", "found_after", "compliance")),
        *((name, "f8") for name in ("isolation_days", "quarantine_days")),
        ("closure_days", "f8", (SCHOOL + 1,)),  # by kind of place
    ]
)
ROTA = np.dtype([("start", "f8"), ("days", "f8"), ("teams", "i8")])
# `other` is the person met, or for FOUND the number of a response.
EVENT = np.dtype([("time", "f8"), ("person", "u4"), ("other", "u4"), ("kind", "u4")])
TALLY = np.dtype(
    [
        ("queued", "i8"),
        ("at_home", "i8"),
        ("home_peak", "i8"),
        ("home_days", "f8"),
    ]
)


class World(NamedTuple):
    """People are numbered household by household. One more, the last, is the outside world."""

    stream: Stream
    state: NDArray[Any]  # that of the first simulator, whose counts of infections go on
    tally: NDArray[Any]  # one TALLY
    queue: NDArray[Any]  # of EVENT
    people: NDArray[Any]  # of PERSON
    susceptible: NDArray[np.bool_]  # by person
    households: NDArray[np.uint32]  # the first member of each, and then the population
    places: NDArray[Any]  # of PLACE
    members: NDArray[np.uint32]
    responses: NDArray[Any]  # of RESPONSE
    rotas: NDArray[Any]  # a ROTA for each kind of place
    rates: NDArray[np.float64]  # by kind of contact, for one pair of people
    dilution: NDArray[np.float64]  # a factor on that rate, by the size of a household
    mean_latency: float
    mean_period: float
    period_shape: float
    infection_exponent: float
    horizon: float
