"""When the measures of a policy hold, what they cost, and how to say it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.measures import (
    RESPONSES,
    SCALES,
    TEAMS,
    Measure,
    contacts_of,
    end_of,
    is_switched,
    restricts,
)
from ..core.model import Model, worker_share
from ..core.teleworking import teleworking_rate
from ..reading.phrases import percent, rounded

COSTS = ("measure_days", "telework_days", "school_days")
AT_HOME = ("home_days", "home_peak")  # the costs of isolation and quarantine
CAMPAIGN = Measure()  # stands in a phase for a vaccination that is under way


class Phase(NamedTuple):
    """A stretch of time over which the same measures hold."""

    start: float
    end: float
    measures: list[Measure]


class _Span(NamedTuple):
    number: int | None  # of its measure, unless it is a vaccination, which nothing replaces
    start: float
    end: float
    measure: Measure


class Course(NamedTuple):
    """When each measure held in each run of a policy.

    Attributes:
        starts: by run and by measure, with NaN for one that never began.
        ends: by run, its last recovery or its horizon.
        switched: for a measure that the counts switch, by run and by day whether it held.
        replacing: pairs of measures, of which the second does not hold while the first does.
    """

    measures: Sequence[Measure]
    starts: NDArray[np.float64]
    ends: NDArray[np.float64]
    switched: Mapping[int, NDArray[np.bool_]] = {}
    replacing: Sequence[tuple[int, int]] = ()

    def typical_starts(self) -> list[float]:
        """Each measure's date, or else its median start in the runs in which it began."""
        medians = pd.DataFrame(self.starts).median()
        return [
            median if each.trigger or is_switched(each) or median < 0 else each.start
            for each, median in zip(self.measures, medians, strict=True)
        ]


def costs(model: Model, course: Course, own: int) -> NDArray[np.float64]:
    """The three `COSTS` of the first `own` measures, by run. The last two are per inhabitant.

    The other measures are past ones. Days that those take anyway are no cost of the policy.
    """
    if not own:
        return np.zeros((len(course.ends), len(COSTS)))
    measures, (lengths, holding) = course.measures, _stretches(course)
    anyway = holding & (np.arange(len(measures)) >= own)
    by_schedule = holding.copy()
    for first, second in course.replacing:
        holding[..., second] &= ~by_schedule[..., first]
    alone = teleworking_rate(model.workplaces)
    sent_home = [max((each.teleworking_rate or 0) - alone, 0) for each in measures]

    def lost(holding: NDArray[np.bool_]) -> NDArray[np.float64]:
        school = np.where(holding, [each.scale_school for each in measures], 1).prod(axis=2)
        at_home = worker_share(model) * (holding * sent_home).max(axis=2)
        return np.array([at_home, model.pupil_share * np.maximum(1 - school, 0)])

    restricted = (holding & [restricts(each) for each in measures])[..., :own].any(axis=2)
    daily = restricted, *(lost(holding) - lost(anyway))
    return np.column_stack([(each * lengths).sum(axis=1) for each in daily])


def _stretches(course: Course) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """The lengths of those in which nothing changes, and by run, stretch and measure what holds."""
    over = course.ends[:, None]
    starts = np.fmin(course.starts, over).clip(0)
    ends = np.empty_like(starts)
    for column, measure in enumerate(course.measures):
        ends[:, column] = end_of(measure, starts[:, column])
    ends = np.clip(ends, starts, over)
    days = max((each.shape[1] for each in course.switched.values()), default=0)
    cuts = np.sort(np.hstack([starts, ends, np.minimum(np.arange(days), over)]), axis=1)
    holding = (starts[:, None] <= cuts[:, :-1, None]) & (cuts[:, :-1, None] < ends[:, None])
    for column, by_day in course.switched.items():
        holding[..., column] = np.take_along_axis(by_day, cuts[:, :-1].astype(int), axis=1)
    return np.diff(cuts), holding


def costs_per_head(model: Model, population: int, summary: pd.DataFrame) -> pd.DataFrame:
    """The `COSTS` of a summary as they fall on one person, under titles in words."""
    table = {"Days under measures": summary["measure_days"]}
    if workers := worker_share(model) * population:
        table["Days of teleworking per worker"] = summary["telework_days"] / workers
    if pupils := model.pupil_share * population:
        table["Days of school lost per pupil"] = summary["school_days"] / pupils
    if "home_days" in summary:
        table["Days of isolation or quarantine per person"] = summary["home_days"] / population
    return pd.DataFrame(table)


def phases(course: Course, *, with_gaps: bool = False) -> list[Phase]:
    """The phases of a typical run from day 0 on, `with_gaps` in which no measure holds or without.

    A vaccination counts from its last day. A measure that the counts switch follows in a phase of
    its own, with those that hold when it first begins. One that never began has no dates.
    """
    spans, apart, starts = list[_Span](), list[_Span](), course.typical_starts()
    for n, (measure, start) in enumerate(zip(course.measures, starts, strict=True)):
        if math.isnan(start):
            apart.append(_Span(n, math.nan, math.nan, measure))
            continue
        if measure.vaccinate:  # which outlasts the rest of its measure
            last_day = max(start + (measure.vaccinate_over or 1) - 1, 0)
            spans.append(_Span(None, max(start, 0), last_day, CAMPAIGN))
            spans.append(_Span(None, last_day, math.inf, Measure(vaccinate=measure.vaccinate)))
        if restricts(measure) and is_switched(measure):
            apart.append(_Span(n, start, measure.end or math.inf, contacts_of(measure)))
        elif restricts(measure):
            spans.append(_Span(n, max(start, 0), end_of(measure, start), contacts_of(measure)))

    def holding(time: float, *others: _Span) -> list[Measure]:
        found = [*(each for each in spans if each.start <= time < each.end), *others]
        numbers = [each.number for each in found]
        replaced = {second for first, second in course.replacing if first in numbers}
        return [each.measure for each in found if each.number not in replaced]

    cuts = sorted({0, math.inf, *(time for each in spans for time in (each.start, each.end))})
    stretches = [Phase(start, end, holding(start)) for start, end in pairwise(cuts)]
    return [
        *(phase for phase in stretches if phase.measures or with_gaps),
        *(Phase(each.start, each.end, holding(each.start, each)) for each in apart),
    ]


def in_words(
    measure: Measure, day: Callable[[float], str] = "day {:g}".format, label: str = "counts"
) -> tuple[str, str]:
    """What a measure does, and when. `day` names a day, and `label` what is counted."""
    parts = []
    if measure.teleworking_rate:
        parts.append(f"{percent(measure.teleworking_rate)} teleworking ({measure.strategy})")
    places = ("in the general population", "at home", "at work", "at school")
    for name, place in zip(SCALES, places, strict=True):
        scale = getattr(measure, name)
        if scale == 0:
            parts.append("schools closed" if name == "scale_school" else f"no contacts {place}")
        elif scale != 1:
            parts.append(f"contacts {place} at {percent(scale)} of usual")
    if measure.vaccinate:
        over = f" over {_days(measure.vaccinate_over)}" if measure.vaccinate_over else ""
        parts.append(f"{percent(measure.vaccinate)} of the susceptible made immune{over}")
    return ", ".join([*parts, *_of_people(measure)]) or "no change", _when(measure, day, label)


def _of_people(measure: Measure) -> Iterator[str]:
    if measure.found_share:
        after = f"{_days(measure.found_after)} after they become infectious"
        yield f"{percent(measure.found_share)} of cases found {after}"
    complying = (
        "" if measure.compliance == 1 else f" in {percent(measure.compliance)} of households"
    )
    responses = (
        "isolated",
        f"housemates quarantined{complying}",
        "their workplace closed",
        "their class closed",
    )
    for name, words in zip(RESPONSES, responses, strict=True):
        if days := getattr(measure, name):
            yield f"{words} for {_days(days)}"
    for name, place in zip(TEAMS, ("at work", "at school"), strict=True):
        if (teams := getattr(measure, name)) > 1:
            yield f"{teams} teams {place} in turns of {_days(measure.rota_days)}"


def _when(measure: Measure, day: Callable[[float], str], label: str) -> str:
    lasts = restricts(measure)
    on_one_day = not (lasts or measure.vaccinate_over or is_switched(measure))
    parts = [f"{'on' if on_one_day else 'from'} {day(measure.start)}"]
    if measure.trigger is not None:
        parts = [f"once {percent(measure.trigger)} have been infected"]
    if measure.on_above is not None:
        parts.append(f"when a week's {label} exceed {rounded(measure.on_above, 9)}")
    if lasts and measure.off_below is not None:
        subject = f"a week's {label}" if measure.on_above is None else "they"
        parts.append(f"until {subject} fall below {rounded(measure.off_below, 9)}")
    if lasts and measure.duration is not None:
        parts.append(f"for {_days(measure.duration)}")
    elif lasts and measure.end is not None:
        parts.append(f"until {day(measure.end)}{' at the latest' * is_switched(measure)}")
    elif lasts and measure.off_below is None:
        parts.append("with no end")
    return ", ".join(parts)


def _days(days: float) -> str:
    return f"{days:g} day{'s' * (days != 1)}"
