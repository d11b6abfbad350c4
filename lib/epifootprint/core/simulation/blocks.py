"""Blocks of steps, drawn before they are taken.

Each count that sets a rate gets an upper bound a little above it. A step draws a row below the
bound, and does nothing if that row is empty (thinning). This is exact until a count passes its
bound, and until then the times, kinds and rows of the steps do not depend on the state. So they
are drawn in tight loops, and what each will touch is fetched from memory ahead of time.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined, pasted
from ..intrinsics import either, prefetch
from ..randomness import Stream, fraction, next_bits
from .epidemic import (
    CASE_WORDS,
    GENERAL,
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
    Slots,
)

_NEGLIGIBLE_RATE = 1e-250


@pasted
def draw_block(stream: Stream, state: Any) -> None:
    total = _bound_rates(state)
    state.steps_taken, state.clock[0] = 0, 1.0
    if state.count[INITIAL] or total < _NEGLIGIBLE_RATE:
        # One step: an initial case now, or nothing ever, if only a calendar or a deadline is left.
        state.steps, state.clock[1], state.mean_wait = 1, 1.0, 0.0
        state.block_start = 0.0 if state.count[INITIAL] else math.inf
        state.step_kind[0], state.step_row[0] = INITIAL, 0
        return
    # Steps that come after a bound is passed are wasted, so a block is only a little longer
    # than the last one lasted. It is short among few cases, whose bounds soon lie too high.
    cases = state.count[ONSET] + state.count[RECOVERY]
    steps = 1 + min(3 * state.steps // 2, cases // 8, LONGEST_BLOCK - 1)
    state.steps, state.block_start, state.mean_wait = steps, state.time, 1 / total

    steps = (steps + 7) // 8 * 8  # whole vectors
    word, clock = stream[0], 1.0
    for step in range(steps):
        word, state.step_bits[step] = next_bits(word)
        word, bits = next_bits(word)
        clock *= 1 - fraction(bits)
        state.clock[step + 1] = clock
    stream[0] = word
    _choose_steps(state, steps, total)


@inlined
def time_after(state: Any, steps: np.uint64) -> float:
    """When this many steps of the block have been taken.

    Each wait is −log u for a uniform u, so their sum is −log of the product, which is the `clock`.
    Few steps need their time, and so the others cost no logarithm.
    """
    return state.block_start - math.log(state.clock[steps]) * state.mean_wait


@inlined
def steps_until(state: Any, until: float) -> np.uint64:
    """How many of the block's steps come no later than `until`, by bisection."""
    low, high = np.int64(state.steps_taken), np.int64(state.steps)
    probe = high  # nearly always, they all do
    while low < high:
        if time_after(state, np.uint64(probe)) <= until:
            low = probe
        else:
            high = probe - 1
        probe = (low + high + 1) >> 1
    return np.uint64(low)


@inlined
def _bound_rates(state: Any) -> float:
    """Give each kind of step a stretch of the total rate, and return that total."""
    for kind in range(HOUSEHOLD, KINDS):
        count = state.count[kind]
        state.bound[kind] = count + (count >> 6) + (int(math.sqrt(count)) >> 1)
    state.most_susceptible = state.susceptible
    state.most_pairs = state.most_susceptible * state.bound[RECOVERY]
    total = 0.0
    for kind in range(KINDS):
        rate = state.rate[kind]
        if kind == GENERAL:
            rate *= state.most_pairs
        elif kind == IMPORTED:
            rate *= state.most_susceptible
        state.start[kind], state.rows_per_rate[kind] = total, 1 / rate
        total += rate * state.bound[kind]
    return total


@inlined
def _choose_steps(state: Any, steps: int, total: float) -> None:
    """One point of the total rate gives a step its kind, its row and its acceptance draw.

    The loop has no branch and no lookup, so the processor works on several steps at once.
    """
    general = _stretch(state, np.uint64(GENERAL))
    others = (
        _stretch(state, np.uint64(HOUSEHOLD)),
        _stretch(state, np.uint64(WORKPLACE)),
        _stretch(state, np.uint64(SCHOOL)),
        _stretch(state, np.uint64(IMPORTED)),
        _stretch(state, np.uint64(ONSET)),
        _stretch(state, np.uint64(RECOVERY)),
    )
    for step in range(steps):
        point = fraction(state.step_bits[step]) * total
        kind, start, scale, first = general
        for later_kind, later_start, later_scale, later_first in others:
            kind = either(point >= later_start, later_kind, kind)
            start = either(point >= later_start, later_start, start)
            scale = either(point >= later_start, later_scale, scale)
            first = either(point >= later_start, later_first, first)
        position = (point - start) * scale
        whole = np.floor(position)
        row = _as_integer(whole)
        state.step_kind[step], state.step_row[step] = kind, row
        state.step_slot[step] = first + np.uint64(either(kind >= ONSET, CASE_WORDS * row, row))
        state.step_acceptance[step] = _as_integer((position - whole) * ONE)


@inlined
def _stretch(state: Any, kind: np.uint64) -> tuple[np.uint64, float, float, np.uint64]:
    return kind, state.start[kind], state.rows_per_rate[kind], state.base[kind]


@inlined
def _as_integer(number: float) -> np.int64:
    """The nearest to a number from 0 to 2^52. Unlike `int`, it needs no AVX-512 to be quick."""
    return np.float64(number + 2.0**52).view(np.int64) & (2**52 - 1)


@inlined
def look_ahead(state: Any, slots: Slots, structures: NDArray[Any], step: int) -> None:
    """Prefetch the slot of a far step, and the structures that the slot of a nearer one names.

    These are only hints: a slot may change before its step, or be left from an earlier block.
    """
    near, far = step + np.uint64(LOOKAHEAD), step + np.uint64(2 * LOOKAHEAD)
    prefetch(slots, state.step_slot[far])
    slot = state.step_slot[near]
    prefetch(structures, slots[slot])
    prefetch(structures, slots[slot + np.uint64(state.step_kind[near] >= ONSET)])
