"""Recovery times in order, for infectious periods that are not exponential.

This is a calendar queue (Brown 1988). Time is cut into days so short that each has about two
recoveries, and an entry is filed under its day, modulo the length of the year. Today's entries sit
in a heap. The days are cut anew as the number of entries changes, so an entry costs constant time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined, rarely_called
from ..intrinsics import prefetch

_QUEUE, _DAYS_AHEAD, _LARGE_YEAR = 32, 48, 1 << 16
ENTRY = np.dtype([("due", "f8"), ("next", "u4")], align=True)
DESK = np.dtype(
    [
        ("origin", "f8"),  # when day 0 starts
        ("days_per_time", "f8"),
        ("today", "i8"),
        ("year", "i8"),  # in days, a power of two
        ("entries", "i8"),
        ("in_heap", "i8"),
        ("never_used", "u4"),  # the first such entry
        ("free", "u4"),  # head of the list of entries that can be used again
        # For `scout`: the last day that it has opened, and its queue of entries.
        ("scouted", "i8"),
        ("joined", "u8"),
        ("left", "u8"),
        ("queue", "u4", (_QUEUE,)),
    ],
    align=True,
)
_NONE = np.uint32(2**32 - 1)
SHORTEST_YEAR = 4
_PERIODS_PER_YEAR = 2


class Calendar(NamedTuple):
    entries: NDArray[Any]  # of ENTRY
    days: NDArray[np.uint32]  # head of each day's list
    heap: NDArray[np.uint32]
    desk: NDArray[Any]  # one DESK
    gamma: float


@inlined
def clear(calendar: Calendar) -> None:
    desk = calendar.desk[0]
    desk.year = desk.entries = desk.in_heap = desk.never_used = 0
    desk.free = _NONE


@inlined
def book(calendar: Calendar, now: float, due: float) -> np.uint32:
    """Add an entry and return its index, which stays its own until it is taken."""
    desk = calendar.desk[0]
    if desk.entries == 0 or not desk.year // 4 <= desk.entries <= 2 * desk.year:
        _cut_days(calendar, now)
    index = desk.free
    if index == _NONE:
        index = desk.never_used
        desk.never_used += 1
    else:
        desk.free = calendar.entries[index].next
    desk.entries += 1
    calendar.entries[index].due = due
    _file(calendar, index)
    return index


@inlined
def next_due(calendar: Calendar, now: float) -> float:
    """The earliest time in a calendar that is not empty."""
    desk = calendar.desk[0]
    while desk.in_heap == 0:
        if desk.entries < desk.year // 4:
            _cut_days(calendar, now)
            continue
        desk.today += 1
        page = np.uint64(desk.today & (desk.year - 1))
        index, calendar.days[page] = calendar.days[page], _NONE
        while index != _NONE:
            following = calendar.entries[index].next
            _file(calendar, index)
            index = following
    return calendar.entries[calendar.heap[0]].due


@inlined
def take_next(calendar: Calendar) -> np.uint32:
    """Remove the entry that `next_due` has just found, and return its index."""
    desk, heap, entries = calendar.desk[0], calendar.heap, calendar.entries
    taken = heap[0]
    desk.in_heap -= 1
    moved, hole = heap[desk.in_heap], 0
    while 2 * hole + 1 < desk.in_heap:
        # The slot past the end still holds `moved`, so looking at it does no harm.
        left = 2 * hole + 1
        child = left + (entries[heap[left + 1]].due < entries[heap[left]].due)
        if entries[moved].due <= entries[heap[child]].due:
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = moved
    entries[taken].next = desk.free
    desk.free = taken
    desk.entries -= 1
    return taken


@inlined
def is_large(calendar: Calendar) -> bool:
    """Whether it has outgrown the processor's nearer caches."""
    return calendar.desk[0].year >= _LARGE_YEAR


@inlined
def scout(calendar: Calendar) -> tuple[np.uint32, np.uint32]:
    """Fetch the entries of the coming days from memory, one at each call. It changes no result.

    A list can only be read link by link, so many take turns in a queue. Returns the entry that has
    just been asked for, and one that was asked for a while ago. Either may be out of date.
    """
    desk, slots = calendar.desk[0], np.uint64(_QUEUE)
    older, newer = np.uint32(0), _NONE
    if desk.joined - desk.left >= slots // np.uint64(2):
        older = desk.queue[desk.left % slots]
        newer = calendar.entries[older].next
        desk.left += np.uint64(1)
    while newer == _NONE and desk.scouted < desk.today + _DAYS_AHEAD:
        desk.scouted = max(desk.scouted, desk.today) + 1
        newer = calendar.days[np.uint64(desk.scouted & (desk.year - 1))]
    if newer == _NONE:
        return older, older
    desk.queue[desk.joined % slots] = newer
    desk.joined += np.uint64(1)
    prefetch(calendar.entries, newer)
    return newer, older


@inlined
def _file(calendar: Calendar, index: np.uint32) -> None:
    desk, heap, entries = calendar.desk[0], calendar.heap, calendar.entries
    due = entries[index].due
    day = int((due - desk.origin) * desk.days_per_time)
    if day > desk.today:
        page = np.uint64(day & (desk.year - 1))
        entries[index].next = calendar.days[page]
        calendar.days[page] = index
        return
    hole = desk.in_heap
    desk.in_heap += 1
    while hole > 0 and due < entries[heap[(hole - 1) >> 1]].due:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = index


@rarely_called
def _cut_days(calendar: Calendar, now: float) -> None:
    """Start a year of about as many days as there are entries, and file them all again."""
    desk, entries = calendar.desk[0], calendar.entries
    # They are gathered after today's, the heads of the lists first, so that memory can be asked
    # for many at once.
    gathered, count = calendar.heap, desk.in_heap
    for page in range(desk.year):
        if calendar.days[page] != _NONE:
            gathered[count], count = calendar.days[page], count + 1
    for position in range(desk.in_heap, desk.entries):
        prefetch(entries, gathered[min(position + _QUEUE, count - 1)])
        if entries[gathered[position]].next != _NONE:
            gathered[count], count = entries[gathered[position]].next, count + 1

    desk.year = SHORTEST_YEAR
    while 2 * desk.year <= desk.entries:
        desk.year *= 2
    for page in range(desk.year):
        calendar.days[page] = _NONE
    desk.origin, desk.today, desk.in_heap = now, 0, 0
    desk.scouted = desk.joined = desk.left = 0
    desk.days_per_time = desk.year * calendar.gamma / _PERIODS_PER_YEAR
    for position in range(count):
        prefetch(entries, gathered[min(position + _QUEUE, count - 1)])
        _file(calendar, gathered[position])
