"""Blocks of steps, drawn before they are taken.

Each count that sets a rate gets a ceiling a little above it. A step draws a place below the
ceiling, and does nothing if that place is empty. This is exact until a count passes its ceiling,
and until then the times, kinds and places of the steps do not depend on the state. So they are
drawn in one tight loop, and what each will touch is fetched from memory ahead of time.
"""

import math
from typing import Any

import numpy as np

from ..compiled import inlined
from ..intrinsics import either, prefetch
from ..randomness import exponential_at, random_bits, uniform_at
from .calendar import scout
from .epidemic import (
    CASE_WORDS,
    DAYTIME,
    GENERAL,
    HOME,
    HOUSEHOLD,
    IMPORTED,
    INITIAL,
    KINDS,
    LONGEST_BLOCK,
    LOOKAHEAD,
    ONE,
    ONSET,
    RECOVERY,
    SCHOOL,
    WORKPLACE,
    Epidemic,
)


@inlined
def draw_block(epidemic: Epidemic) -> None:
    state = epidemic.state[0]
    state.next_step = 0
    if state.count[INITIAL]:
        state.steps = state.ceiling[INITIAL] = 1
        state.step_time[0], state.step_kind[0], state.step_place[0] = 0.0, INITIAL, 0
        return
    for kind in range(HOUSEHOLD, RECOVERY + 1):
        state.ceiling[kind] = _ceiling(state.count[kind])
    state.most_susceptible = state.susceptible
    state.most_pairs = state.most_susceptible * state.ceiling[RECOVERY]
    # Each kind takes a stretch of the total rate, from its start.
    total = 0.0
    for kind in range(KINDS):
        state.start[kind] = total
        targets = state.most_pairs if kind == GENERAL else 1.0
        targets = state.most_susceptible if kind == IMPORTED else targets
        total += state.rate[kind] * state.ceiling[kind] * targets

    # Steps that come after a ceiling is passed are wasted, so a block is only a little longer
    # than the last one lasted. It is short among few cases, whose ceilings soon lie too high.
    cases = state.count[ONSET] + state.count[RECOVERY]
    state.steps = 1 + min(state.steps + (state.steps >> 1), cases >> 3, LONGEST_BLOCK - 1)
    _draw_steps(state, random_bits(epidemic.stream), total)
    if total == 0:  # only the calendar, or a deadline, is left
        state.step_time[0] = math.inf


@inlined
def _draw_steps(state: Any, key: np.uint64, total: float) -> None:
    """The first loop has no branch and no lookup, so the processor draws several steps at once."""
    mean_wait = 1 / total
    stretches = (
        _stretch(state, HOUSEHOLD),
        _stretch(state, WORKPLACE),
        _stretch(state, SCHOOL),
        _stretch(state, IMPORTED),
        _stretch(state, ONSET),
        _stretch(state, RECOVERY),
    )
    for step in range((state.steps + 7) // 8 * 8):  # whole vectors
        choice = uniform_at(key, step) * total
        kind, places, first = GENERAL, 1.0, np.uint64(0)
        for later, start, ceiling, base in stretches:
            kind = either(choice >= start, later, kind)
            places = either(choice >= start, ceiling, places)
            first = either(choice >= start, base, first)
        place = np.int64(uniform_at(key, step + LONGEST_BLOCK) * places)
        offset = either(kind >= ONSET, CASE_WORDS * place, place)
        state.step_kind[step], state.step_place[step] = kind, place
        state.step_slot[step] = first + np.uint64(offset)
        state.step_luck[step] = np.int64(uniform_at(key, step + 2 * LONGEST_BLOCK) * ONE)
        state.step_time[step] = exponential_at(key, step + 3 * LONGEST_BLOCK) * mean_wait
    time = state.time
    for step in range(np.int64(state.steps)):
        time += state.step_time[step]
        state.step_time[step] = time


@inlined
def _stretch(state: Any, kind: int) -> tuple[int, float, float, np.uint64]:
    return kind, state.start[kind], float(state.ceiling[kind]), state.base[kind]


@inlined
def _ceiling(count: int) -> int:
    return count + (count >> 6) + (int(math.sqrt(count)) >> 1)


@inlined
def look_ahead_in_calendar(epidemic: Epidemic) -> None:
    """The same hints as below, for recoveries that are no steps."""
    first, slots = epidemic.state[0].base[RECOVERY], epidemic.slots
    for _ in range(2):  # for each recovery, since some entries are for a later year
        newer, older = scout(epidemic.calendar)
        prefetch(slots, first + np.uint64(CASE_WORDS * newer))
        for layer in (HOME, DAYTIME):
            prefetch(epidemic.structures, slots[first + np.uint64(CASE_WORDS * older + layer)])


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
