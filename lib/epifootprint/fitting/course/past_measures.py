"""The table of past measures, checked and placed on the days before day 0."""

import os
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.measures import (
    Measure,
    check_measures,
    dates_of,
    end_of,
    is_switched,
    needs_people,
    unknown_scales,
)
from ...core.model import Model
from ...core.refusals import Message, Refusal, naming
from ...projection.past import Span
from ...projection.reporting import Reporting
from ...reading.policy_table import read_policies

_EARLIEST = 7305  # days

Named = list[tuple[str, Measure]]


def read_past_measures(given: Any, setting: Model) -> Named:
    """From the path of a table of policies, or from what `read_policies` makes of one."""
    if isinstance(given, str | os.PathLike):
        given = read_policies(given, setting)
    by_name = given.items() if isinstance(given, Mapping) else ()
    rows = [
        (str(name), x)
        for name, each in by_name
        for x in np.atleast_1d(np.array(each, dtype=object))
    ]
    if not rows or not all(isinstance(measure, Measure) for _, measure in rows):
        raise Refusal(
            "past_measures must be the path of a table of policies, or map names to lists of "
            f"epifootprint.Measure, not {reprlib.repr(given)}",
            kind="invalid",
        )
    for name, measure in rows:
        if measure.trigger is not None or measure.like is not None or is_switched(measure):
            raise Refusal(
                f"past measure {name!r} has a trigger, like, on_above or off_below",
                "Give its start and effects",
                kind="invalid",
            )
        if needs_people(measure):
            raise Refusal(
                f"past measure {name!r} reacts to cases or sets a rota, and a fit can only follow "
                "the counts under scales, teleworking and vaccination",
                "Give it a scale of ? instead, which the fit then estimates",
                kind="invalid",
            )
    return rows


def spans_of(rows: Named, reporting: Reporting, setting: Model, delay: float) -> list[Span]:
    spans = []
    for name, measure in rows:
        with naming(f"past measure {name!r}"):
            for field in ("start", "end"):
                given = getattr(measure, field) is not None
                if given and (field in dates_of(measure)) != reporting.dated:
                    form = "a date" if reporting.dated else "a day's number"
                    raise Refusal(f"its {field} must be {form}, as for the counts", kind="conflict")
            start = reporting.day_of(measure.start)
            end = end_of(measure, start) if measure.end is None else reporting.day_of(measure.end)
            span = Span(name, measure, start, end)
            plain: dict[str, Any] = dict.fromkeys(unknown_scales(measure), 0.5)
            check_measures(setting, [replace(span.since(start), **plain)])
            if plain and start < reporting.first_day - 2 * delay - 7:
                remedy = Message(
                    "Give its scale a value, or let the counts begin before it, with {first:bare}. "
                    "Leave out a measure that held all along, and give the immunity of an earlier "
                    "vaccination as {immune_share:bare}"
                )
                cause = "the counts begin too long after it to show what it changed"
                raise Refusal(cause, remedy, kind="too_little")
            if start < -_EARLIEST:
                raise Refusal(
                    "it starts over 20 years before the last count",
                    "Check its date",
                    kind="invalid",
                )
        spans.append(span)
    return spans
