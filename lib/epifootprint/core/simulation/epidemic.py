"""All that a run reads and writes, laid out for compiled code."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..randomness import Stream

# The kinds of step. The first six are infections.
GENERAL, HOUSEHOLD, WORKPLACE, SCHOOL, IMPORTED, INITIAL, ONSET, RECOVERY = range(8)
KINDS = 8
# The two layers. Workplaces, schools and people with neither make up the second.
HOME, DAYTIME = range(2)

# A case is its household, its daytime place and its rank in the order of infection.
Case = tuple[np.uint32, np.uint32, np.uint32]
CASE_WORDS = 3
NOBODY = np.uint32(2**32 - 1)  # in an empty slot, and at the end of a list of cases

# Shares of a ticket are whole numbers, which are quicker than floats: ONE is a whole ticket.
FRACTION_BITS = 46
ONE = 1 << FRACTION_BITS

# In steps. The clock of a much longer block could fall below the smallest float.
LONGEST_BLOCK, LOOKAHEAD = 448, 12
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
        ("reciprocal", "u8"),  # (2^64 − 1) // seats, to divide by multiplying
    ],
    align=True,
)
# Random seats of one layer, drawn ahead of need.
SEATS = np.dtype(
    [
        ("first_cohort", "u4"),
        ("last_cohort", "u4"),
        ("draws_left", "i8"),  # until the seats are counted again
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
        ("bound", "u4", (KINDS,)),
        ("rate", "f8", (KINDS,)),
        ("base", "u8", (KINDS,)),
        ("infections", "u4", (INITIAL + 1,)),
        ("susceptible", "u4"),
        ("infected", "u4"),  # so far
        ("peak_size", "u4"),
        ("peak_time", "f8"),
        ("last_recovery", "f8"),
        ("time", "f8"),  # between steps. Only a calendar or a log has it follow every step.
        # The run pauses at this time, or when this many have been infected.
        ("deadline", "f8"),
        ("trigger", "u4"),
        ("events", "u4"),  # in the log
        ("snapshots", "u4"),  # so far
        # Snapshots are whole steps away from the time `origin`, and so many come before it.
        ("origin", "f8"),
        ("early_snapshots", "i8"),
        # The block of steps under way, which blocks.py explains.
        ("steps", "u4"),
        ("steps_taken", "u4"),
        ("steps_at_peak", "u4"),
        ("most_pairs", "f8"),  # of a susceptible and an infectious person
        ("most_susceptible", "f8"),
        ("start", "f8", (KINDS,)),  # of each kind's stretch of the total rate
        ("rows_per_rate", "f8", (KINDS,)),
        ("block_start", "f8"),
        ("mean_wait", "f8"),
        ("clock", "f8", _STEPS),  # by the number of steps taken
        ("step_bits", "u8", _STEPS),
        ("step_kind", "u8", _STEPS),
        ("step_row", "u8", _STEPS),
        ("step_slot", "u8", _STEPS),
        ("step_acceptance", "i8", _STEPS),  # uniform from 0 to ONE, for thinning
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


Slots = NDArray[np.uint32]  # the tickets and the cases, kind after kind
Log = NDArray[Any]  # of EVENT


class Epidemic(NamedTuple):
    """What every run has. One that takes no snapshots has an empty array for them."""

    stream: Stream
    state: NDArray[Any]  # one STATE
    structures: NDArray[Any]  # of STRUCTURE
    cohorts: NDArray[Any]  # of COHORT
    seats: NDArray[Any]  # a SEATS per layer
    slots: Slots
    pressure: NDArray[np.int64]  # tickets per susceptible member, by group and by i
    snapshots: NDArray[Any]  # of SNAPSHOT
    snapshot_step: float
    latent: bool
