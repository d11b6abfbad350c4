"""When the measures of a policy hold, what they cost, and how to say it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.measures import SCALES, Measure, end_of, restricts
from ..core.model import Model, worker_share
from ..core.teleworking import teleworking_rate

COSTS = ("measure_days", "telework_days", "school_days")


class Phase(NamedTuple):
    """A stretch of time over which the same measures hold."""

    start: float
    end: float
    measures: list[Measure]


def costs(
    model: Model,
    measures: Sequence[Measure],
    starts: NDArray[np.float64],
    durations: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The three `COSTS` of each run, up to its last recovery. The last two are per inhabitant.

    `starts` has a row per run and a column per measure, with NaN for one that never began.
    """
    if not measures:
        return np.zeros((len(durations), len(COSTS)))
    over = durations[:, None]
    starts = np.fmin(starts, over)
    ends = np.empty_like(starts)
    for column, measure in enumerate(measures):
        ends[:, column] = end_of(measure, starts[:, column])
    ends = np.clip(ends, starts, over)
    # Nothing changes between two neighbouring cuts. `holding` is by run, stretch and measure.
    cuts = np.sort(np.hstack([starts, ends]), axis=1)
    holding = (starts[:, None] <= cuts[:, :-1, None]) & (cuts[:, :-1, None] < ends[:, None])
    alone = teleworking_rate(model.workplaces)
    sent_home = [max((each.teleworking_rate or 0) - alone, 0) for each in measures]
    school = np.where(holding, [each.scale_school for each in measures], 1).prod(axis=2)
    daily = (
        (holding & [restricts(each) for each in measures]).any(axis=2),
        worker_share(model) * (holding * sent_home).max(axis=2),
        model.pupil_share * np.maximum(1 - school, 0),
    )
    return np.column_stack([(each * np.diff(cuts)).sum(axis=1) for each in daily])


def costs_per_head(model: Model, population: int, summary: pd.DataFrame) -> pd.DataFrame:
    """The `COSTS` of a summary as they fall on one person, under titles in words."""
    table = {"Days under measures": summary["measure_days"]}
    if workers := worker_share(model) * population:
        table["Days of teleworking per worker"] = summary["telework_days"] / workers
    if pupils := model.pupil_share * population:
        table["Days of school lost per pupil"] = summary["school_days"] / pupils
    return pd.DataFrame(table)


def phases(measures: Sequence[Measure], starts: Sequence[float]) -> list[Phase]:
    """The phases of a policy whose measures begin at these times.

    A measure whose start is NaN comes last, in a phase of its own that has no dates.
    """
    spans, undated = [], []
    for measure, start in zip(measures, starts, strict=True):
        if math.isnan(start):
            undated.append(Phase(math.nan, math.nan, [measure]))
            continue
        if measure.vaccinate:  # which outlasts the rest of its measure
            spans.append((start, math.inf, Measure(vaccinate=measure.vaccinate)))
        if restricts(measure):
            spans.append((start, float(end_of(measure, start)), replace(measure, vaccinate=0)))
    cuts = sorted({time for span in spans for time in span[:2]})
    stretches = (
        Phase(start, end, [measure for first, last, measure in spans if first <= start < last])
        for start, end in pairwise(cuts)
    )
    return [phase for phase in stretches if phase.measures] + undated


def in_words(measure: Measure, day: Callable[[float], str] = "day {:g}".format) -> tuple[str, str]:
    """What a measure does, and when. `day` names a day."""
    parts = []
    if measure.teleworking_rate:
        parts.append(f"{_percent(measure.teleworking_rate)} teleworking ({measure.strategy})")
    places = ("in the general population", "at home", "at work", "at school")
    for name, place in zip(SCALES, places, strict=True):
        scale = getattr(measure, name)
        if scale == 0:
            parts.append("schools closed" if name == "scale_school" else f"no contacts {place}")
        elif scale != 1:
            parts.append(f"contacts {place} at {_percent(scale)} of usual")
    if measure.vaccinate:
        parts.append(f"{_percent(measure.vaccinate)} of the susceptible made immune")
    lasts = restricts(measure)
    when = f"{'from' if lasts else 'on'} {day(measure.start)}"
    if measure.trigger is not None:
        when = f"once {_percent(measure.trigger)} have been infected"
    if lasts and measure.duration is not None:
        when += f", for {measure.duration:g} day{'s' * (measure.duration != 1)}"
    elif lasts:
        when += ", with no end" if measure.end is None else f", until {day(measure.end)}"
    return ", ".join(parts) or "no change", when


def _percent(share: float) -> str:
    return f"{100 * share:.4g}\N{NO-BREAK SPACE}%"
