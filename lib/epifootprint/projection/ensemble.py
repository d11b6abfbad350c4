"""A set of plausible epidemics, each of which could have given the observed counts.

Time is in days. Day 0 is the day after the last count, and day d runs from time d to time d + 1.
"""

import datetime
import json
import math
import reprlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import BaseModel, Field, ValidationError, model_validator

from ..core import checks
from ..core.measures import MAX_SCALE, SCALES, Measure, check_measures, dates_of, end_of
from ..core.model import MAX_RATE, Model
from ..core.notes import Note, as_notes
from ..core.refusals import Message, Refusal
from ..core.simulation import MAX_POPULATION
from .model_digest import digest_of, matches
from .past import Past, effects_of, filled, last_end, unknowns

MAX_PEOPLE = 10**10
RATES = ("lambda_h", "lambda_w", "lambda_s", "beta_g")
# A sample has at least so many people, and enough for so many to be infected at the start.
_SMALLEST_SAMPLE, _INFECTED_IN_SAMPLE, _FEWEST_INFECTED = 500_000, 300, 50
# And for so many to be infected in the last days of counts, unless that takes too many people.
_INFECTED_LATELY, _LATELY, _MOST_FOR_LATELY = 100, 14, 3_000_000
_SERIAL_DATES = range(30_000, 80_000)

_Rate = Annotated[float, Field(ge=0, le=MAX_RATE)]
_Positive = Annotated[float, Field(gt=0, le=MAX_RATE)]
_Day = Annotated[int, Field(ge=-50_000, le=0)]


class Member(NamedTuple):
    """One plausible epidemic."""

    seed: Annotated[int, Field(ge=0)]
    lambda_h: _Rate
    lambda_w: _Rate
    lambda_s: _Rate
    beta_g: _Rate
    growth_rate: _Positive
    infected: Annotated[float, Field(gt=0, le=1)]  # the share, on the ensemble's `start`
    reported_share: _Positive
    report_delay: _Rate
    scales: tuple[Annotated[float, Field(ge=0, le=MAX_SCALE)], ...] = ()  # for each ? of the past


class Count(NamedTuple):
    """One figure of the case file."""

    last_day: Annotated[_Day, Field(lt=0)]
    days: Annotated[int, Field(ge=1, le=50_000)]  # that it covers
    cases: _Rate


class Reporting(NamedTuple):
    """The counts that were fitted, and the rhythm and the noise of their file.

    Attributes:
        day_zero: its date, or its number in a file that has no dates.
        period: the days from one count to the next.
        lag: the days from a count's date to the last that it covers: 6 if it begins a week.
        weekdays: a factor for the counts of days 0 to 6, and so of every week. Their mean is 1.
        dispersion: α, where a count with the mean m has the variance m + α·m².
    """

    day_zero: int | datetime.date
    period: Annotated[int, Field(ge=1, le=366)]
    lag: Annotated[int, Field(ge=0, le=6)]
    weekdays: Annotated[tuple[_Rate, ...], Field(min_length=7, max_length=7)]
    dispersion: _Rate
    counts: Annotated[tuple[Count, ...], Field(min_length=1)]

    @property
    def dated(self) -> bool:
        return isinstance(self.day_zero, datetime.date)

    def day_of(self, moment: Any) -> float:
        """Days since day 0, for a date or for one of the file's day numbers."""
        if isinstance(self.day_zero, int):
            return float(moment - self.day_zero)
        return float((pd.Timestamp(moment) - pd.Timestamp(self.day_zero)).days)

    def moments(self, days: ArrayLike) -> pd.Index:
        """These days as the case file would name them."""
        if isinstance(self.day_zero, int):
            return pd.Index(self.day_zero + np.asarray(days), name="day")
        dates = pd.Timestamp(self.day_zero) + pd.to_timedelta(np.asarray(days), "D")
        return pd.DatetimeIndex(dates, name="date")


@dataclass(frozen=True)
class Ensemble:
    """What `compare` needs of a fit. `fit_model` makes one, and `read_fit` opens a saved one.

    Attributes:
        model: the central model. The members differ from it in their rates.
        start: the day, 0 or earlier, on which each member has its share `infected`.
        warnings: reasons to doubt the fit, which every comparison repeats.
        past: the measures that were taken, which hold under every policy.
    """

    model: Model
    population: int
    start: int
    members: tuple[Member, ...]
    reporting: Reporting
    warnings: tuple[Note, ...] = ()
    past: tuple[Past, ...] = ()

    def __post_init__(self) -> None:
        vars(self).update(warnings=as_notes(self.warnings))

    def model_of(self, member: Member) -> Model:
        return replace(self.model, **{name: getattr(member, name) for name in RATES})

    def past_of(self, member: Member | None = None) -> list[Past]:
        """The past measures with a member's scales, or by default with their medians."""
        members = self.members if member is None else [member]
        return filled(self.past, np.median([each.scales for each in members], axis=0).tolist())

    def ongoing(self, member: Member | None = None) -> list[Measure]:
        """What is left of those from day 0 on, with times from then. Immunity is left for ever."""
        left = []
        for row in self.past_of(member):
            start, end = max(row.measure.start + self.start, 0), row.end + self.start
            if end > 0:
                times: dict[str, Any] = {
                    "start": start,
                    "end": end if end < math.inf else None,
                    "duration": None,
                }
                left.append(replace(row.measure, **times))
            elif row.measure.vaccinate:
                left.append(Measure(vaccinate=row.measure.vaccinate))
        return left

    def settle(self, measures: Iterable[Measure], member: Member | None = None) -> list[Measure]:
        """Placed measures, in which `like` has given way to a member's effects."""
        past, settled = self.past_of(member), []
        for each in measures:
            effects = {}
            if each.like is not None:
                start, end = each.start, end_of(each, each.start)
                if each.trigger is not None:  # at any time after the past measure
                    start, end = (
                        max(last_end(past, each.like) + self.start, 0),
                        each.end or math.inf,
                    )
                effects = effects_of(past, each.like, start - self.start, end - self.start)
            settled.append(replace(each, like=None, **effects))
        return settled

    def sample_size(self, sample: int | None = None) -> int:
        """How many people are simulated: by default enough to scale up, and at most everybody."""
        infected = float(np.median([each.infected for each in self.members]))
        whole = min(self.population, MAX_POPULATION)
        if sample is None:
            needed = max(_INFECTED_IN_SAMPLE / infected, self._needed_lately())
            return min(max(_SMALLEST_SAMPLE, 100_000 * math.ceil(needed / 100_000)), whole)
        sample = checks.integer("sample", sample, 1, MAX_POPULATION)
        if sample < (fewest := min(math.ceil(_FEWEST_INFECTED / infected), whole)):
            cause = f"a sample of {sample:,} people would start with too few cases to be scaled up"
            raise Refusal(
                cause, Message("Raise {sample:bare} to {:,} at least", fewest), kind="too_little"
            )
        return sample

    def _needed_lately(self) -> float:
        """After a wave, the latest counts may stand for far fewer infections than the start."""
        cases = sum(each.cases for each in self.reporting.counts if each.last_day >= -_LATELY)
        share = float(np.median([each.reported_share for each in self.members]))
        needed = _INFECTED_LATELY * self.population * share / max(cases, 1)
        return min(needed, _MOST_FOR_LATELY) if self.past else 0

    def place(self, measures: Iterable[Measure]) -> tuple[Measure, ...]:
        """The measures with days for their dates, unless they do not suit the fit."""
        if not isinstance(measures, Iterable):
            measures = [measures]
        placed = tuple(measures)
        if not all(isinstance(each, Measure) for each in placed):
            return check_measures(self.model, placed)  # which refuses them
        placed = tuple(self._after_its_like(self._placed(each)) for each in placed)
        check_measures(self.model, self.settle(placed))
        return placed

    def _after_its_like(self, measure: Measure) -> Measure:
        """While a past measure holds, a measure that is like it would count twice."""
        if measure.like is None:
            return measure
        if measure.teleworking_rate or any(getattr(measure, name) != 1 for name in SCALES):
            raise Refusal(
                "like takes all its effects from a past measure",
                "Leave out the others",
                kind="conflict",
            )
        lifted = last_end(self.past, measure.like) + self.start
        if lifted == math.inf or (measure.end or math.inf) <= lifted:
            raise Refusal(
                f"{measure.like!r} holds anyway, for all that time",
                "To compare dates for lifting it, give it the earliest as its end among the past "
                "measures",
                kind="conflict",
            )
        if measure.trigger is not None or measure.start >= lifted:
            return measure
        return replace(measure, start=lifted)

    def _placed(self, measure: Measure) -> Measure:
        day_zero, days = self.reporting.day_zero, dict[str, Any]()
        for time in (measure.start, measure.end):
            if isinstance(time, float) and int(time) in _SERIAL_DATES:
                raise Refusal(
                    f"{time:g} may be a spreadsheet's date",
                    "Write it as 2026-03-31",
                    kind="ambiguous",
                )
        for name, date in dates_of(measure).items():
            if isinstance(day_zero, int):
                raise Refusal(
                    f"{name} is a date, and the counts have none", "Give days", kind="conflict"
                )
            days[name] = (date - day_zero).days
            if days[name] < (name == "end"):
                raise Refusal(
                    f"its {name} is {date}, and a policy can only act from {day_zero}, the day "
                    "after the last count",
                    "Give a later date",
                    kind="invalid",
                )
        return replace(measure, **days)

    def as_record(self) -> dict[str, Any]:
        """All but the model, in the types of JSON."""
        fields = {name: value for name, value in vars(self).items() if name != "model"}
        record = {"model_digest": digest_of(self.model), **fields}
        record["reporting"] = self.reporting._asdict()
        record["members"] = [member._asdict() for member in self.members]
        record["past"] = [[each.name, asdict(each.measure)] for each in self.past]
        return dict(json.loads(json.dumps(record, default=str)))

    @classmethod
    def from_record(cls, model: Model, record: object) -> "Ensemble":
        """The inverse of `as_record`."""
        try:
            fields: dict[str, Any] = dict(_Record.model_validate(record))
        except ValidationError as error:
            place = ", ".join(["fit", *map(str, error.errors()[0]["loc"][:3])])
            raise Refusal(
                f"the ensemble is damaged at {place}", "Fit it again", kind="damaged"
            ) from None
        if not matches(fields.pop("model_digest"), model):
            raise Refusal(
                "the model was edited after it was fitted, so its ensemble no longer belongs to it",
                "Fit it again, or remove the key fit to keep the model alone",
                kind="damaged",
            )
        return cls(model, **fields)


class _Record(BaseModel, extra="forbid"):
    model_digest: str
    population: Annotated[int, Field(ge=1, le=MAX_PEOPLE)]
    start: _Day
    members: Annotated[tuple[Member, ...], Field(min_length=1)]
    reporting: Reporting
    warnings: tuple[str, ...]
    past: tuple[Past, ...] = ()

    @model_validator(mode="after")
    def _has_every_scale(self) -> "_Record":
        if any(len(each.scales) != len(unknowns(self.past)) for each in self.members):
            raise ValueError("a member lacks a scale")
        return self


def ensemble_of(fit: object) -> Ensemble | None:
    """That of a `ModelFit` or of an `Ensemble`, and None for anything else."""
    found = getattr(fit, "ensemble", fit)
    return found if isinstance(found, Ensemble) else None


def check_ensemble(fit: object) -> Ensemble:
    if found := ensemble_of(fit):
        return found
    raise Refusal(
        f"fit must be from fit_model with a population, not {reprlib.repr(fit)}", kind="needs_fit"
    )


def central_model(given: Any) -> Any:
    """The central model of a fit. Anything else is returned as it is."""
    return getattr(given, "model", given)
