"""How many are infectious over time, from the onsets and the recoveries of a run that is over."""

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]
_BINS = 2048


def so_far(events: Times, first: float, step: float, count: int) -> NDArray[np.int64]:
    """How many events have happened by each of `count` times, which are a `step` apart."""
    steps = np.ceil((events - first) / step).clip(0, count).astype(np.int64)
    return np.bincount(steps, minlength=count).cumsum()[:count]


def peak(onsets: Times, recoveries: Times, since: float, until: float) -> tuple[int, float]:
    """The most who are infectious at once between two times, and when that is first so.

    Counts on a grid tell where it may be, and only the events there are sorted.
    """
    until = min(until, onsets.max(initial=since))
    if until <= since:
        return 0, since
    step = (until - since) / _BINS
    onsets = onsets[onsets <= until]
    begun, over = (so_far(each, since, step, _BINS + 2) for each in (onsets, recoveries))
    bins = np.flatnonzero(begun[1:] - over[:-1] >= (begun - over).max())
    first, last = since + step * max(bins[0] - 1, 0), since + step * (bins[-1] + 2)
    rises, falls = (np.sort(x[(x > first) & (x <= last)]) for x in (onsets, recoveries))
    before = np.count_nonzero(onsets <= first) - np.count_nonzero(recoveries <= first)
    infectious = before + np.arange(1, len(rises) + 1) - np.searchsorted(falls, rises)
    return (int(infectious.max()), float(rises[infectious.argmax()])) if len(rises) else (0, since)
