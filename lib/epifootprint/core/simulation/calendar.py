"""Recovery times in order, for infectious periods that are not exponential.

This is a calendar queue (Brown 1988). Time is cut into "days" that hold a thousand recoveries at
an epidemic's peak. An entry is filed, unsorted, under its day modulo the length of the "year". When
its day comes, the day's entries are sorted into the agenda. So an entry costs constant time.

An entry for the day under way is inserted into the agenda directly. That is slow only if much of an
epidemic passes within one day and many periods are shorter still: an R_0 above 1,000, with a Gamma
shape below 1.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import inlined, rarely_called
from ..intrinsics import prefetch, seldom
from ..randomness import Stream, gamma
from .epidemic import NOBODY

ENTRY = np.dtype([("due", "f8"), ("next", "u4")], align=True)
# A day has several linked lists, so that memory can be asked for a link of each at once.
_LISTS_PER_DAY = 16
# A mean infectious period has a day for so many people in the population.
_PEOPLE_PER_DAY, _PERIODS_PER_YEAR = 4096, 4
_FEW, _MOST_BINS = 12, 2048  # entries that need no bins to be sorted, and bins for the others
_PERIOD_BATCH = 64
DESK = np.dtype(
    [
        ("origin", "f8"),  # when day 0 starts
        ("today", "i8"),
        ("end_of_today", "f8"),
        ("booked", "i8"),  # entries in all
        ("on_agenda", "i8"),
        ("never_used", "u4"),  # the first such entry
        ("free", "u4"),  # head of the list of entries that can be used again
        ("periods_left", "i8"),
        ("periods", "f8", (_PERIOD_BATCH,)),
        ("bins", "u4", (_MOST_BINS + 1,)),  # for sorting
    ],
    align=True,
)
BYTES_PER_PERSON = ENTRY.itemsize + 8


class Calendar(NamedTuple):
    entries: NDArray[Any]  # of ENTRY
    heads: NDArray[np.uint32]  # of the lists, day after day. Their number is a power of two.
    agenda: NDArray[np.uint32]  # today's entries, the earliest last
    unsorted: NDArray[np.uint32]
    desk: NDArray[Any]  # one DESK
    days_per_time: float
    gamma: float
    period_shape: float


def new_calendar(population: int, gamma: float, period_shape: float) -> Calendar:
    """It must be cleared before each run."""
    days_per_period = 16 + population // _PEOPLE_PER_DAY
    year = 1 << (_PERIODS_PER_YEAR * days_per_period).bit_length()
    return Calendar(
        entries=np.empty(population, ENTRY),
        heads=np.empty(year * _LISTS_PER_DAY, np.uint32),
        agenda=np.empty(population, np.uint32),
        unsorted=np.empty(population + _LISTS_PER_DAY, np.uint32),
        desk=np.empty(1, DESK),
        days_per_time=days_per_period * gamma,
        gamma=gamma,
        period_shape=period_shape,
    )


def clear(calendar: Calendar) -> None:
    calendar.heads.fill(NOBODY)
    calendar.desk.view(np.uint8).fill(0)
    calendar.desk["free"] = NOBODY


@inlined
def next_period(calendar: Calendar, stream: Stream, now: float) -> float:
    """An infectious period. They are drawn ahead of need, so that their days can be prefetched."""
    desk = calendar.desk[0]
    if seldom(desk.periods_left == 0):
        _draw_periods(calendar, stream)
    desk.periods_left -= 1
    later = desk.periods[np.uint64(max(desk.periods_left - 4, 0))]
    prefetch(calendar.heads, _head(calendar, now + later, np.uint32(0)))
    return desk.periods[np.uint64(desk.periods_left)]


@rarely_called
def _draw_periods(calendar: Calendar, stream: Stream) -> None:
    desk, shape = calendar.desk[0], calendar.period_shape
    for number in range(_PERIOD_BATCH):
        desk.periods[number] = gamma(stream, shape) / (shape * calendar.gamma)
    desk.periods_left = _PERIOD_BATCH


@inlined
def book(calendar: Calendar, now: float, period: float) -> np.uint32:
    """Add an entry and return its index, which stays its own until it is taken."""
    desk, due = calendar.desk[0], now + period
    if seldom(desk.booked == 0):  # skip the empty days since the last entry
        desk.origin, desk.today, desk.end_of_today = now, -1, now
    index = desk.free
    if index == NOBODY:
        index = desk.never_used
        desk.never_used += 1
    else:
        desk.free = calendar.entries[index].next
    desk.booked += 1
    calendar.entries[index].due = due
    if seldom(due < desk.end_of_today):
        _insert(calendar, index, desk.on_agenda, 1)
        desk.on_agenda += 1
    else:
        _file(calendar, index)
    return index


@inlined
def take_before(calendar: Calendar, time: float) -> np.uint32:
    """Remove the earliest entry and return its index, or NOBODY if none is due before `time`."""
    desk = calendar.desk[0]
    while seldom(desk.on_agenda == 0):
        if desk.booked == 0 or desk.end_of_today >= time:
            return NOBODY
        _open_next_day(calendar)
    index = upcoming(calendar, 0)
    if calendar.entries[index].due >= time:
        return NOBODY
    calendar.entries[index].next, desk.free = desk.free, index
    desk.on_agenda -= 1
    desk.booked -= 1
    return index


@inlined
def upcoming(calendar: Calendar, ahead: int) -> np.uint32:
    """The entry that has so many before it, or else today's last."""
    return calendar.agenda[np.uint64(max(calendar.desk[0].on_agenda - 1 - ahead, 0))]


@inlined
def _file(calendar: Calendar, index: np.uint32) -> None:
    entry = calendar.entries[index]
    head = _head(calendar, entry.due, index)
    entry.next, calendar.heads[head] = calendar.heads[head], index


@inlined
def _head(calendar: Calendar, due: float, index: np.uint32) -> np.uint64:
    """Where the list starts that an entry belongs to, if it is not for today."""
    desk = calendar.desk[0]
    day = max(int((due - desk.origin) * calendar.days_per_time), desk.today + 1)
    return np.uint64((day * _LISTS_PER_DAY + index % _LISTS_PER_DAY) & (len(calendar.heads) - 1))


@inlined
def _insert(calendar: Calendar, index: np.uint32, position: int, gap: int) -> None:
    """One step of an insertion sort: from `position`, move past the earlier entries."""
    agenda, entries = calendar.agenda, calendar.entries
    while position >= gap and entries[agenda[np.uint64(position - gap)]].due < entries[index].due:
        agenda[np.uint64(position)] = agenda[np.uint64(position - gap)]
        position -= gap
    agenda[np.uint64(position)] = index


@rarely_called
def _open_next_day(calendar: Calendar) -> None:
    """Follow its lists side by side. Entries for a later year are filed again.

    `unsorted` is the queue of links to follow. Today's entries gather in the part already read.
    """
    desk, entries, unsorted = calendar.desk[0], calendar.entries, calendar.unsorted
    desk.today += 1
    desk.end_of_today = desk.origin + (desk.today + 1) / calendar.days_per_time
    first = desk.today * _LISTS_PER_DAY & (len(calendar.heads) - 1)
    found = position = np.uint64(0)
    for head in range(first, first + _LISTS_PER_DAY):
        unsorted[found], calendar.heads[head] = calendar.heads[head], NOBODY
        found += np.uint64(unsorted[found] != NOBODY)
    while position < found:
        index = unsorted[position]
        position += np.uint64(1)
        unsorted[found] = entries[index].next
        prefetch(entries, unsorted[found])
        found += np.uint64(unsorted[found] != NOBODY)
        if entries[index].due < desk.end_of_today:
            unsorted[np.uint64(desk.on_agenda)] = index
            desk.on_agenda += 1
        else:
            _file(calendar, index)
    _sort(calendar)


@inlined
def _sort(calendar: Calendar) -> None:
    """A counting sort into bins of time, and then Shell's sort, which has little left to do."""
    desk, entries, agenda = calendar.desk[0], calendar.entries, calendar.agenda
    count = np.uint64(desk.on_agenda)
    if count <= _FEW:
        for position in range(desk.on_agenda):
            _insert(calendar, calendar.unsorted[position], position, 1)
        return
    bins = min(2 * desk.on_agenda, _MOST_BINS)
    for number in range(bins + 1):
        desk.bins[number] = 0
    for position in range(count):
        entry = entries[calendar.unsorted[position]]
        share_of_day = (desk.end_of_today - entry.due) * calendar.days_per_time
        # The entry is in no list now, so its link can hold the number of its bin.
        entry.next = min(int(share_of_day * bins), bins)
        desk.bins[entry.next] += 1
    before = fullest = 0
    for number in range(bins + 1):
        size, desk.bins[number] = desk.bins[number], before
        before, fullest = before + size, max(fullest, size)
    for position in range(count):
        index = calendar.unsorted[position]
        agenda[desk.bins[entries[index].next]] = index
        desk.bins[entries[index].next] += 1

    gap = fullest // 4 + 1  # no entry has to leave its bin, so a few gaps do, and mostly one
    while True:
        gap = gap // 3 + 1
        for later in range(gap, desk.on_agenda):
            _insert(calendar, agenda[np.uint64(later)], later, gap)
        if gap == 1:
            return
