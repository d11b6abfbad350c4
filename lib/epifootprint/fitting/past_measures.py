"""Past measures in a fit: their table, the growth before them, and what is found for each."""

import os
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.measures import Measure, check_measures, dates_of, model_under, unknown_scales
from ..core.model import Model, value_or_nan
from ..core.notes import Note
from ..core.refusals import Message, Refusal, naming
from ..exact.ranks import basic_reproduction_number
from ..projection.ensemble import Ensemble, Reporting
from ..projection.past import Past, holding, last_start, unknowns
from ..reading.policy_table import read_policies
from .growth import GrowthFit, refit
from .moments import elapsed, shown
from .profiles import Z

# Before the counts, an unknown scale is log-normal, and lies from 0.13 to 2 with a chance of 95 %.
USUAL_SCALE, SCALE_ERROR = 0.5, 0.7
_LEAST_USUAL = 0.13
_RISE_DAYS, _FEWEST_COUNTS = 28, 3
_SEEN = 0.75  # the part of the mean delay within which a measure hardly shows in the counts
# A scale is not told if the error of its log stays above half of that, and its interval this wide.
_WIDE = 0.35
_RECENT_DAYS, _ENTANGLED = 14, -0.5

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
        if measure.trigger is not None or measure.like is not None:
            raise Refusal(
                f"past measure {name!r} has a trigger or like",
                "Give its start and effects",
                kind="invalid",
            )
    return rows


def first_start(rows: Named, reporting: Reporting) -> float:
    """The day of the first measure, unless some time is not given as those of the counts are."""
    for name, measure in rows:
        for field in ("start", "end"):
            if (
                getattr(measure, field) is not None
                and (field in dates_of(measure)) != reporting.dated
            ):
                form = "a date" if reporting.dated else "a day's number"
                raise Refusal(
                    f"past measure {name!r}: its {field} must be {form}, as for the counts",
                    kind="conflict",
                )
    return min(reporting.day_of(measure.start) for _, measure in rows)


def placed(rows: Named, reporting: Reporting, start: int, setting: Model) -> tuple[Past, ...]:
    """With times in days since the ensemble's `start`."""

    def since(moment: Any) -> float | None:
        return None if moment is None else reporting.day_of(moment) - start

    past = [Past(name, replace(x, start=since(x.start), end=since(x.end))) for name, x in rows]
    for name, measure in past:
        with naming(f"past measure {name!r}"):
            usual: dict[str, Any] = dict.fromkeys(unknown_scales(measure), USUAL_SCALE)
            check_measures(setting, [replace(measure, **usual)])
    return tuple(past)


def without_trend(whole: GrowthFit) -> GrowthFit:
    """A wave is not exponential, so the warnings that say so do not apply."""
    kept = (line for line in whole.warnings if line.kind not in ("not_exponential", "outlier"))
    return replace(whole, warnings=tuple(kept))


def rise_of(whole: GrowthFit, reporting: Reporting, first_day: float, delay: float) -> GrowthFit:
    """The growth of the last weeks of counts that the first measure has not touched."""
    days = np.array([count.last_day for count in reporting.counts])
    seen = first_day + _SEEN * delay
    last = max(int((days < seen).sum()), _FEWEST_COUNTS) - 1
    first = min(int((days < min(seen, 0) - _RISE_DAYS).sum()), last + 1 - _FEWEST_COUNTS)
    remedy = Message(
        "Let the counts begin some weeks before it, with {first:bare}. Leave out a measure that "
        "held all along, and give the immunity of an earlier vaccination as {immune_share:bare}"
    )
    if days[1] >= first_day + 2 * delay + 7:
        raise Refusal("the counts begin after the first past measure", remedy, kind="too_little")
    try:
        rise = refit(whole, whole.table.index[first], whole.table.index[last])
    except Refusal:
        raise Refusal(
            "there are too few counts before the first past measure", remedy, kind="too_little"
        ) from None
    # The rate only centres the first draws, so it need not be clear beyond the error of counting.
    time, counts = elapsed(rise.table.index), rise.table["observed"].to_numpy()
    information = counts @ (time - np.average(time, weights=counts)) ** 2
    if rise.growth_rate * np.sqrt(information) < Z:
        if first_day >= 0:
            raise Refusal(
                "the first past measure starts after the last count",
                "Check its date",
                kind="conflict",
            )
        raise Refusal(
            "the counts do not clearly grow before the first past measure", remedy, kind="misfit"
        )
    return replace(rise, warnings=whole.warnings, notes=whole.notes)


def found_for(ensemble: Ensemble) -> pd.DataFrame:
    """By member, each scale, and R_0 under each past measure and all that holds with it."""
    scales = pd.DataFrame([each.scales for each in ensemble.members], columns=_labels(ensemble))
    r_0: dict[str, list[float]] = {f"r_0: {each.name}": [] for each in ensemble.past}
    for member in ensemble.members:
        past = ensemble.past_of(member)
        for name in dict.fromkeys(each.name for each in past):
            time = last_start(past, name)
            measures = [replace(each.measure, vaccinate=0) for each in holding(past, time)]
            measures += [Measure(vaccinate=x.vaccinate) for _, x in past if x.start <= time]
            model = model_under(ensemble.model_of(member), measures)
            r_0[f"r_0: {name}"].append(value_or_nan(basic_reproduction_number, model))
    return scales.assign(**r_0)


def _labels(ensemble: Ensemble) -> list[str]:
    """Such as "scale_general: Lockdown", with a start if several rows have that label."""
    found = [(ensemble.past[row], scale) for row, scale in unknowns(ensemble.past)]
    labels = [f"{scale}: {each.name}" for each, scale in found]
    return [
        label if labels.count(label) == 1 else f"{label} from {_start_of(ensemble, each)}"
        for label, (each, _) in zip(labels, found, strict=True)
    ]


def _start_of(ensemble: Ensemble, past: Past) -> str:
    return shown(ensemble.reporting.moments([int(past.measure.start) + ensemble.start])[0])


def untold_scales(ensemble: Ensemble) -> list[Note]:
    """A warning for each scale of which the counts say little."""
    logs = np.log(pd.DataFrame([each.scales for each in ensemble.members]))
    delay = np.median([each.report_delay for each in ensemble.members])
    labels, correlations, warnings = _labels(ensemble), logs.corr(), []
    for number, (row, _) in enumerate(unknowns(ensemble.past)):
        low, high = np.exp(np.quantile(logs[number], [0.025, 0.975], method="inverted_cdf"))
        age = -(ensemble.past[row].measure.start + ensemble.start)
        if high < _LEAST_USUAL:
            doubt = (
                f"The counts pull “{labels[number]}” close to 0, and may fall faster than the "
                "model can. Check that the table has all that the measure did, in every layer."
            )
            warnings.append(Note("misfit", doubt))
        if age > delay and (logs[number].std() < SCALE_ERROR / 2 or high - low < _WIDE):
            continue
        partner = correlations[number].idxmin()
        recent = 0 < age < delay + _RECENT_DAYS
        if age <= 0:
            reason = "The measure had not begun by the last count. Give it a value"
        elif recent:
            reason = "The measure is too recent to show in them. Give it a value, or wait for more"
        elif correlations[number][partner] < _ENTANGLED:
            reason = f"It is confounded with “{labels[partner]}”. Merge them, or give one a value"
        else:
            reason = "It hardly changes them. Give it a value"
        doubt = (
            f"The counts cannot estimate “{labels[number]}”: its interval, {low:.2g} to "
            f"{high:.2g}, rests on our assumption that a scale lies from 0.13 to 2. {reason}."
        )
        warnings.append(Note("few_counts" if recent else "unidentified", doubt))
    return warnings
