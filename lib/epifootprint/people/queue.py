"""The events to come, in a heap whose nodes have four children. A sorted array is such a heap."""

import numpy as np

from ..core.compiled import inlined
from ..core.intrinsics import either, prefetch
from .world import World


@inlined
def push(world: World, time: float, kind: int, person: int, other: int) -> None:
    queue, tally = world.queue, world.tally[0]
    hole = np.uint64(tally.queued)
    tally.queued += 1
    while hole > 0:
        parent = (hole - np.uint64(1)) >> np.uint64(2)
        if queue[parent].time <= time:
            break
        queue[hole] = queue[parent]
        hole = parent
    event = queue[hole]
    event.time, event.kind, event.person, event.other = time, kind, person, other


@inlined
def pop(world: World) -> tuple[float, int, int, int]:
    """Remove the earliest event, and return it as `push` took it."""
    queue, tally = world.queue, world.tally[0]
    earliest = queue[0].time, queue[0].kind, queue[0].person, queue[0].other
    tally.queued -= 1
    last, hole = np.uint64(tally.queued), np.uint64(0)
    while True:
        first = min(np.uint64(4) * hole + np.uint64(1), last)
        for step in range(1, 17, 3):  # the sixteen grandchildren, of which three share a cache line
            prefetch(queue, np.uint64(4) * first + np.uint64(step))
        child, time = first, queue[first].time
        for step in range(1, 4):
            sibling = min(first + np.uint64(step), last)
            child = either(queue[sibling].time < time, sibling, child)
            time = min(queue[sibling].time, time)
        if time >= queue[last].time:
            break
        queue[hole] = queue[child]
        hole = child
    queue[hole] = queue[last]
    return earliest
