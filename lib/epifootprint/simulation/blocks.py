"""Blocks of steps, drawn before they are taken.

Each count that sets a rate gets a ceiling a little above it. A step draws a place below the
ceiling, and does nothing if that place is empty. This is exact until a count passes its ceiling,
and until then the times, kinds and places of the steps do not depend on the state. So they are
drawn in one tight loop, and what each will touch is fetched from memory ahead of time.
"""

import math

import numpy as np

from ..compiled import inlined
from .epidemic import (
    CASE_WORDS,
    GENERAL,
    HOUSEHOLD,
    INITIAL,
    LONGEST_BLOCK,
    LOOKAHEAD,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Epidemic,
)
from .intrinsics import either, multiply_high, prefetch
from .randomness import exponential, fraction, random_bits, uniform


@inlined
def draw_block(epidemic: Epidemic) -> None:
    stream, state = epidemic.stream, epidemic.state[0]
    state.next_step, state.most_susceptible = 0, state.susceptible
    if state.count[INITIAL]:
        state.steps = state.ceiling[INITIAL] = 1
        state.step_time[0], state.step_kind[0], state.step_place[0] = 0.0, INITIAL, 0
        return
    for kind in range(HOUSEHOLD, RECOVERY + 1):
        state.ceiling[kind] = _ceiling(state.count[kind])
    # The general population's items are the infectious, with all the susceptible as their targets.
    state.ceiling[GENERAL] = state.ceiling[RECOVERY]
    rate, ceiling = state.rate, state.ceiling
    past_general = rate[GENERAL] * ceiling[GENERAL] * state.susceptible
    past_household = past_general + rate[HOUSEHOLD] * ceiling[HOUSEHOLD]
    past_workplace = past_household + rate[WORKPLACE] * ceiling[WORKPLACE]
    past_school = past_workplace + rate[SCHOOL] * ceiling[SCHOOL]
    past_onset = past_school + rate[ONSET] * ceiling[ONSET]
    total = past_onset + rate[RECOVERY] * ceiling[RECOVERY]

    # Steps that come after a ceiling is passed are wasted, so a block is only a little longer
    # than the last one lasted. It is short among few cases, whose ceilings soon lie too high.
    cases = state.count[ONSET] + state.count[RECOVERY]
    state.steps = 1 + min(state.steps + (state.steps >> 1), cases >> 3, LONGEST_BLOCK - 1)
    time, mean_wait = state.time, 1 / total
    for step in range(np.uint64(state.steps)):
        time += exponential(stream) * mean_wait
        choice = uniform(stream) * total
        kind = int(
            np.int64(choice >= past_general)
            + np.int64(choice >= past_household)
            + np.int64(choice >= past_workplace)
            + 2 * np.int64(choice >= past_school)
            + np.int64(choice >= past_onset)
        )
        # What the choice of a place leaves of 64 bits is plenty for the luck.
        bits, places = random_bits(stream), np.uint64(ceiling[kind])
        place = multiply_high(bits, places)
        offset = either(kind >= ONSET, place * np.uint64(CASE_WORDS), place)
        state.step_slot[step] = state.base[kind] + either(kind == GENERAL, np.uint64(0), offset)
        state.step_time[step], state.step_luck[step] = time, fraction(bits * places)
        state.step_kind[step], state.step_place[step] = kind, place
    if total == 0:  # only the calendar is left
        state.step_time[0] = math.inf


@inlined
def _ceiling(count: int) -> int:
    return count + (count >> 6) + (int(math.sqrt(count)) >> 1)


@inlined
def look_ahead(epidemic: Epidemic, step: int) -> None:
    """Fetch the slot of a far step, and the structures that the slot of a nearer one names.

    These are only hints: a slot may change before its step, or be left from an earlier block.
    """
    state, slots = epidemic.state[0], epidemic.slots
    near, far = step + np.uint64(LOOKAHEAD), step + np.uint64(2 * LOOKAHEAD)
    prefetch(slots, state.step_slot[far])
    slot = state.step_slot[near]
    prefetch(epidemic.structures, slots[slot])
    prefetch(epidemic.structures, slots[slot + np.uint64(state.step_kind[near] >= ONSET)])
