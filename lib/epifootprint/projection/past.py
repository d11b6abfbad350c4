"""The measures that were taken before day 0, with the scales that a fit has found for them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from ..core.measures import (
    SCALES,
    Measure,
    contacts_of,
    end_of,
    restricts,
    unknown_scales,
    vaccinated,
    vaccination_of,
)
from ..core.refusals import Refusal
from ..reading.phrases import listed, quoted


class Past(NamedTuple):
    """A past measure as a fit stores it. Times cannot be negative, so they count from `start`."""

    name: str
    measure: Measure

    @property
    def end(self) -> float:
        return float(end_of(self.measure, self.measure.start))


class Span(NamedTuple):
    """A past measure as we compute with it, from the day `start` to the day `end`."""

    name: str
    effects: Measure  # whose own times mean nothing
    start: float
    end: float

    def since(self, day: float) -> Measure:
        """What is left of it from that day on, with times from then. Immunity is left for ever."""
        if self.end <= day:
            return vaccination_of(self.effects)
        end = self.end - day if self.end < math.inf else None
        return replace(self.effects, start=max(self.start - day, 0), end=end, duration=None)


def unknowns(past: Sequence[Span]) -> list[tuple[int, str]]:
    """The row and the name of each scale to be found, in the order of a member's `scales`."""
    return [(row, name) for row, each in enumerate(past) for name in unknown_scales(each.effects)]


def filled(past: Sequence[Span], scales: Sequence[float]) -> list[Span]:
    rows = list(past)
    for (row, name), scale in zip(unknowns(past), scales, strict=True):
        changes: dict[str, Any] = {name: scale}
        rows[row] = rows[row]._replace(effects=replace(rows[row].effects, **changes))
    return rows


def changes(past: Sequence[Span]) -> list[int]:
    """The days before day 0 on which a measure starts or ends, in order."""
    times = [each.start for each in past] + [each.end for each in past if restricts(each.effects)]
    return sorted({math.ceil(time) for time in times if time <= -1})


def first_unseen(past: Sequence[Span], delay: float) -> int:
    """The day from which the counts say little: half a delay ago, or a change of measures.

    A change within the last delay shows too little to be told from chance.
    """
    return min([-round(delay / 2), *(day for day in changes(past) if day > -delay)])


def liftings(past: Sequence[Span], unseen: int) -> list[float]:
    """In order, the ends of the measures that hold on the last day that the counts show."""
    ends = {each.end for each in holding(past, unseen - 1) if restricts(each.effects)}
    return sorted(ends - {math.inf})


def last_start(past: Sequence[Span], name: str) -> float:
    """A past measure of several rows is judged, and repeated, as it was when the last one began."""
    if starts := [each.start for each in past if each.name == name]:
        return max(starts)
    names = listed(map(quoted, dict.fromkeys(each.name for each in past))) or "none"
    raise Refusal(
        f"like is {quoted(name)}, and the fit's past measures are {names}",
        "Correct it",
        kind="unknown",
    )


def holding(past: Sequence[Span], day: float) -> list[Span]:
    return [each for each in past if each.start <= day < each.end]


def in_force(past: Sequence[Span], day: float, *, so_far: bool = True) -> list[Measure]:
    """The effects of the measures that hold on a day, and of every vaccination that has begun.

    A vaccination counts with those whom it has reached `so_far`, or else with all.
    """
    lasting = [
        Measure(vaccinate=vaccinated(each.effects, day - each.start + 1 if so_far else math.inf))
        for each in past
        if each.start <= day
    ]
    return [*(contacts_of(each.effects) for each in holding(past, day)), *lasting]


def last_end(past: Sequence[Span], name: str) -> float:
    return max(each.end for each in holding(past, last_start(past, name)) if each.name == name)


def effects_of(past: Sequence[Span], name: str) -> dict[str, Any]:
    """The teleworking and the scales of a measure that repeats a past one."""
    own = [each.effects for each in holding(past, last_start(past, name)) if each.name == name]
    at_home = max(own, key=lambda each: each.teleworking_rate or 0)
    scales = {scale: math.prod(getattr(each, scale) for each in own) for scale in SCALES}
    return {"teleworking_rate": at_home.teleworking_rate, "strategy": at_home.strategy, **scales}


def replacing(policy: Sequence[Measure], past: Sequence[Span]) -> list[tuple[int, int]]:
    """Pairs of a repeat and a measure whose place it takes.

    That is any past measure that began after the one repeated. A repeat that the counts switch on
    also replaces those with a lower threshold or none, unless their past measures held together.
    The measures are numbered from 0: first those of the policy, and then the past ones.
    """
    repeats = [(n, each.like, each.on_above) for n, each in enumerate(policy) if each.like]
    pairs = [
        (first, second)
        for first, name, _ in repeats
        for second, later in enumerate(past, start=len(policy))
        if later.start > last_start(past, name)
    ]
    repeats.sort(key=lambda each: -1 if each[2] is None else each[2])
    for (second, lower, _), (first, higher, on_above) in combinations(repeats, 2):
        begun = max(last_start(past, name) for name in (lower, higher))
        together = len({each.name for each in holding(past, begun)} & {lower, higher}) == 2
        if on_above is not None and not together:
            pairs.append((first, second))
    return pairs
