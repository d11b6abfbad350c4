"""The measures that were taken before day 0, with the scales that a fit has found for them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..core.measures import MAX_SCALE, SCALES, Measure, end_of, unknown_scales
from ..core.refusals import Refusal
from ..reading.phrases import listed, quoted


class Past(NamedTuple):
    """One row of the table of past measures. Its times are days since the ensemble's start."""

    name: str
    measure: Measure

    @property
    def end(self) -> float:
        return float(end_of(self.measure, self.measure.start))


def unknowns(past: Sequence[Past]) -> list[tuple[int, str]]:
    """The row and the name of each scale to be found, in the order of a member's `scales`."""
    return [(row, name) for row, each in enumerate(past) for name in unknown_scales(each.measure)]


def filled(past: Sequence[Past], scales: Sequence[float]) -> list[Past]:
    rows = list(past)
    for (row, name), scale in zip(unknowns(past), scales, strict=True):
        changes: dict[str, Any] = {name: scale}
        rows[row] = Past(rows[row].name, replace(rows[row].measure, **changes))
    return rows


def last_start(past: Sequence[Past], name: str) -> float:
    """A past measure of several rows is judged, and repeated, as it was when the last one began."""
    if starts := [each.measure.start for each in past if each.name == name]:
        return float(max(starts))
    names = listed(map(quoted, dict.fromkeys(each.name for each in past))) or "none"
    raise Refusal(
        f"like is {quoted(name)}, and the fit's past measures are {names}",
        "Correct it",
        kind="unknown",
    )


def holding(past: Sequence[Past], time: float) -> list[Past]:
    return [each for each in past if each.measure.start <= time < each.end]


def last_end(past: Sequence[Past], name: str) -> float:
    return max(each.end for each in holding(past, last_start(past, name)) if each.name == name)


def effects_of(past: Sequence[Past], name: str, start: float, end: float) -> dict[str, Any]:
    """The teleworking and the scales of a measure that repeats a past one from `start` to `end`.

    It takes the place of later past measures that hold by then, so their scales are divided out.
    """
    then = holding(past, last_start(past, name))
    own = [each.measure for each in then if each.name == name]
    later = [x for x in past if x not in then and x.measure.start < end and x.end > start]
    later = [x for x in later if any(getattr(x.measure, scale) != 1 for scale in SCALES)]
    for each in later:
        if each.measure.start > start or each.end < end:
            raise Refusal(
                f"the measure like {quoted(name)} would take the place of {quoted(each.name)} for "
                "only a part of its time",
                "Give it dates, and a row for each part",
                kind="conflict",
            )
    at_home = max(own, key=lambda each: each.teleworking_rate or 0)
    effects: dict[str, Any] = {x: getattr(at_home, x) for x in ("teleworking_rate", "strategy")}
    for scale in SCALES:
        replaced = math.prod(getattr(each.measure, scale) for each in later) or 1
        effects[scale] = min(math.prod(getattr(each, scale) for each in own) / replaced, MAX_SCALE)
    return effects
