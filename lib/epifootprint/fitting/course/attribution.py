"""What a member's contacts say of its usual rates, and of each past measure.

The usual rates are those of the weeks before the first change of measures or, with none, of the
last weeks. A scale that is "?" is the one that explains the change from the weeks before it.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ...core.measures import SCALES
from ...projection.past import Span, changes, last_end, last_start, liftings, unknowns
from ...projection.reporting import Array
from ...projection.steering import DAYS_BEFORE, USUAL_DAYS, Behaviour

# Before the counts, an unknown scale is log-normal, and lies from 0.13 to 2 with a chance of 95 %.
USUAL_SCALE, SCALE_SPREAD = 0.5, 0.7
Flags = NDArray[np.bool_]

# The relative error of a week's R_t that comes from the model, such as from the shape of the delay.
TOLERANCE = 0.02
_LOG_BOUNDS = math.log(1e-3), math.log(20)


def usual_days(past: Sequence[Span], first: int, unseen: int) -> tuple[int, int]:
    """The first of them, and the day after the last. The counts show `first` up to `unseen`."""
    if seen := [day for day in changes(past) if first < day < unseen]:
        return max(seen[0] - DAYS_BEFORE, first), seen[0]
    return max(unseen - USUAL_DAYS, first), unseen


def level_under(behaviour: Behaviour, past: Sequence[Span], name: str) -> float:
    """The contacts while a measure held or, if the counts do not show it, those it will meet."""
    start, unseen = last_start(past, name), behaviour.days[-1] + 1
    if start >= unseen:
        return behaviour.ahead(past)[1 + bisect_right(liftings(past, unseen), start)]
    return behaviour.level(start, last_end(past, name))


def rescaled(behaviour: Behaviour, past: Sequence[Span], ratios: Array) -> Behaviour:
    """As if each unknown scale had been multiplied by its ratio."""
    rates = behaviour.rates.copy()
    for (row, name), ratio in zip(unknowns(past), ratios, strict=True):
        rates[behaviour.under(past[row]), list(SCALES).index(name)] *= ratio
    return behaviour._replace(rates=rates)


def find_scales(behaviour: Behaviour, past: Sequence[Span], used: Array, priors: Array) -> Array:
    """From a run that had the scales `used`. `priors` are draws of each, made before the counts.

    Scales that begin together are found together, from the days on which no later one holds.
    """
    asked, scales = [past[row] for row, _ in unknowns(past)], priors.copy()
    starts = np.array([each.start for each in asked])
    held = np.array([behaviour.under(each) for each in asked])
    for start in np.unique(starts):
        own, earlier = starts == start, behaviour.days < start
        # The level to compare with is the last that owed nothing to a scale that has since ended.
        ended = held[[each.end <= start for each in asked]].any(axis=0)
        if not len(before := behaviour.days[earlier & ~ended]):
            continue
        level = rescaled(behaviour, past, scales / used).last_weeks(past, before[-1])
        days = held[own].any(axis=0) & ~held[starts > start].any(axis=0) & (behaviour.weights > 0)
        during = Behaviour(*(each[days] for each in behaviour))
        scales[own] = _explaining(during, level, past, scales, used, own)
    return scales


def _explaining(
    during: Behaviour, level: float, past: Sequence[Span], scales: Array, used: Array, own: Flags
) -> Array:
    """The `own` scales that give these days their infections, with contacts at that level."""
    layers = np.where([name == "scale_household" for name in SCALES], 1, level)
    priors = np.log(scales[own])
    # One equation for each phase of the measures, since the changes within it are not theirs.
    phases = np.searchsorted(changes(past), during.days, side="right")
    sums = (np.unique(phases)[:, None] == phases) * during.weights
    needed, weeks = sums @ during.needed, sums.sum(axis=1) / 7
    errors = TOLERANCE * np.maximum(np.abs(needed), 1e-9) / np.sqrt(weeks)

    def misses(logs: Array) -> Array:
        tried = scales.copy()
        tried[own] = np.exp(logs)
        expected = rescaled(during, past, tried / used).rates @ layers
        return np.append((sums @ expected - needed) / errors, (logs - priors) / SCALE_SPREAD)

    return np.exp(least_squares(misses, priors.clip(*_LOG_BOUNDS), bounds=_LOG_BOUNDS).x)
