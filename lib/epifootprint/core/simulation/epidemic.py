"""All that a run reads and writes, laid out for compiled code."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..randomness import Stream
from .calendar import Calendar

# The kinds of step. The first six are infections.
GENERAL, HOUSEHOLD, WORKPLACE, SCHOOL, IMPORTED, INITIAL, ONSET, RECOVERY = range(8)
KINDS = 8
# The two layers. Workplaces, schools and people with neither make up the second.
HOME, DAYTIME = range(2)

# A case is its household, its daytime place and its rank in the order of infection.
Case = tuple[np.uint32, np.uint32, np.uint32]
CASE_WORDS = 3
NOBODY = np.uint32(2**32 - 1)

# Shares of a ticket are whole numbers, which are quicker than floats: ONE is a whole ticket.
FRACTION_BITS = 46
ONE = 1 << FRACTION_BITS

LONGEST_BLOCK, LOOKAHEAD = 512, 12  # in steps
SEAT_BATCH, GUIDE_BITS = 64, 10

# A structure's group is its row in `pressure`. By day that is also the kind of its infections, and
# 0 where there are none.
STRUCTURE = np.dtype(
    [("susceptible", "u2"), ("infectious", "u2"), ("tickets", "u2"), ("group", "u2")], align=True
)
# The structures of one kind and one size, which lie side by side.
COHORT = np.dtype(
    [
        ("seats_so_far", "u4"),  # in its layer, its own included
        ("first", "u4"),
        ("count", "u4"),
        ("size", "u4"),
        ("seats", "u4"),  # per structure: no structure has more susceptible members
        ("group", "u4"),
    ],
    align=True,
)
# Random seats of one layer, drawn ahead of need.
SEATS = np.dtype(
    [
        ("first_cohort", "u4"),
        ("last_cohort", "u4"),
        ("next", "u4"),
        ("ready", "u4"),
        ("structure", "u4", (2 * SEAT_BATCH,)),  # those that are ready, then those just drawn
        ("rank", "u2", (2 * SEAT_BATCH,)),
        ("guide", "u2", (1 << GUIDE_BITS,)),  # a cohort to search from, by leading random bits
    ],
    align=True,
)
_STEPS = (LONGEST_BLOCK + 2 * LOOKAHEAD,)
STATE = np.dtype(
    [
        # By kind of step: how many items wait for it, and the rate of each. Items are tickets, or
        # for the last two kinds the exposed and the infectious. They lie in `slots` from `base`.
        # The general population is one item, whose rate is by susceptible-infectious pair.
        # The outside world is one if there are imports, and its rate is by susceptible person.
        ("count", "u4", (KINDS,)),
        ("ceiling", "u4", (KINDS,)),
        ("rate", "f8", (KINDS,)),
        ("base", "u8", (KINDS,)),
        ("infections", "u4", (INITIAL + 1,)),
        ("susceptible", "u4"),
        ("infected", "u4"),  # so far
        ("peak_size", "u4"),
        ("peak_time", "f8"),
        ("last_recovery", "f8"),
        ("time", "f8"),
        # The run pauses at this time, or when this many have been infected.
        ("deadline", "f8"),
        ("trigger", "u4"),
        ("events", "u4"),  # in the log
        ("snapshots", "u4"),  # so far
        # Snapshots are whole steps away from the time `origin`, and so many come before it.
        ("origin", "f8"),
        ("early_snapshots", "i8"),
        # The block of steps under way.
        ("next_step", "u4"),
        ("steps", "u4"),
        ("most_pairs", "f8"),  # of a susceptible and an infectious person
        ("most_susceptible", "f8"),
        ("start", "f8", (KINDS,)),  # of each kind's stretch of the total rate
        ("step_time", "f8", _STEPS),
        ("step_luck", "i8", _STEPS),  # uniform below ONE, for thinning
        ("step_slot", "u8", _STEPS),
        ("step_place", "u4", _STEPS),
        ("step_kind", "u4", _STEPS),
    ],
    align=True,
)
EVENT = np.dtype(
    [("time", "f8"), ("household", "u4"), ("workplace", "u4"), ("person", "u4"), ("kind", "u1")],
    align=True,
)
SNAPSHOT = np.dtype(
    [
        ("susceptible", "u4"),
        ("exposed", "u4"),
        ("infectious", "u4"),
        ("infections", "u4", (INITIAL + 1,)),  # so far, by kind
    ]
)


class Epidemic(NamedTuple):
    """An array that a run has no use for is empty."""

    stream: Stream
    state: NDArray[Any]  # one STATE
    structures: NDArray[Any]  # of STRUCTURE
    cohorts: NDArray[Any]  # of COHORT
    seats: NDArray[Any]  # a SEATS per layer
    slots: NDArray[np.uint32]
    pressure: NDArray[np.int64]  # tickets per susceptible member, by group and by i
    calendar: Calendar
    log: NDArray[Any]  # of EVENT
    snapshots: NDArray[Any]  # of SNAPSHOT
    snapshot_step: float
    latent: bool
    memoryless: bool
    period_shape: float
