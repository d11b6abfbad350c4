"""A set of plausible epidemics, each of which could have given the observed counts."""

import json
import math
import reprlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel, Field, ValidationError, model_validator

from ..core import checks
from ..core.measures import (
    MAX_SCALE,
    SCALES,
    Measure,
    check_measures,
    dates_of,
    latest_end,
    model_under,
)
from ..core.model import MAX_RATE, Model
from ..core.notes import Note, as_notes
from ..core.refusals import Message, Refusal
from ..core.simulation import MAX_POPULATION
from ..core.theory.reproduction import reproduction_number
from .model_digest import digest_of, matches
from .past import Past, Span, effects_of, filled, last_end, replacing, unknowns
from .renewal import Assumed, History, Renewal
from .reporting import Amount, Array, Day, Reporting

MAX_PEOPLE = 10**10
RATES = ("lambda_h", "lambda_w", "lambda_s", "beta_g")
# A sample has at least so many people, and enough for so many to have been infected.
_SMALLEST_SAMPLE, _INFECTED_IN_SAMPLE, _FEWEST_INFECTED = 500_000, 300, 50
# And for enough to be infected in the last days, unless that takes too many people. The steadier
# the counts, the more it takes for the sample's own luck to stay below their uncertainty.
_INFECTED_LATELY, _LATELY, _MOST_FOR_LATELY = (100, 10_000), 14, 3_000_000
_SERIAL_DATES = range(30_000, 80_000)


class Member(NamedTuple):
    """One plausible epidemic. Its rates are those of its usual contacts, before any measure."""

    seed: Annotated[int, Field(ge=0)]
    lambda_h: Amount
    lambda_w: Amount
    lambda_s: Amount
    beta_g: Amount
    growth_rate: float
    infected: Annotated[float, Field(gt=0, le=1)]  # the share, on the ensemble's `start`
    reported_share: Annotated[float, Field(gt=0, le=MAX_RATE)]
    report_delay: Annotated[float, Field(ge=0, le=1000)]
    scales: tuple[Annotated[float, Field(ge=0, le=MAX_SCALE)], ...] = ()  # for each ? of the past


@dataclass(frozen=True)
class Ensemble:
    """What `compare` needs of a fit. `fit_model` makes one, and `read_fit` opens a saved one.

    Attributes:
        model: the central model. The members differ from it in their rates.
        start: the day, 0 or earlier, from which the times of `past` count.
        warnings: reasons to doubt the fit, which every comparison repeats.
        past: the measures that were taken, which hold under every policy.
        histories: the members' infections so far. Without them, they are drawn from the counts.
    """

    model: Model
    population: int
    start: int
    members: tuple[Member, ...]
    reporting: Reporting
    warnings: tuple[Note, ...] = ()
    past: tuple[Past, ...] = ()
    histories: tuple[History, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        vars(self).update(warnings=as_notes(self.warnings))
        known = {history.seed for history in self.histories}
        if any(member.seed not in known for member in self.members):
            people = (1 - self.model.immune_share) * self.population
            own = {x.seed: Assumed(x.report_delay, x.reported_share * people) for x in self.members}
            middle = Assumed(*np.median(list(own.values()), axis=0))
            renewal = Renewal(self.reporting, self.model, _spans(self.past, self.start), middle)
            vars(self).update(histories=tuple(renewal.draw(*each) for each in own.items()))

    def model_of(self, member: Member) -> Model:
        return replace(self.model, **{name: getattr(member, name) for name in RATES})

    def spans(self, member: Member | None = None) -> list[Span]:
        """The past measures on days from day 0, with a member's scales or with their medians."""
        members = self.members if member is None else [member]
        scales = np.median([each.scales for each in members], axis=0).tolist()
        return filled(_spans(self.past, self.start), scales)

    def past_of(self, member: Member | None = None) -> list[Past]:
        """The same, with their times as in `past`."""
        return [Past(each.name, each.effects) for each in self.spans(member)]

    def ongoing(self, member: Member | None = None) -> list[Measure]:
        """What is left of those from day 0 on. Immunity is left for ever."""
        left = []
        for each in self.spans(member):
            measure = each.since(0)
            if days := measure.vaccinate_over:
                days_done = max(math.ceil(-each.start), 0)
                measure = replace(measure, vaccinate_over=max(days - days_done, 1))
            if each.end > 0 or measure.vaccinate:
                left.append(measure)
        return left

    def settle(self, measures: Iterable[Measure], member: Member | None = None) -> list[Measure]:
        """Return the measures with each `like` replaced by this member's fitted effects."""
        past = self.spans(member)
        return [
            each if each.like is None else replace(each, like=None, **effects_of(past, each.like))
            for each in measures
        ]

    def sample_size(self, sample: int | None = None) -> int:
        """How many people are simulated: by default enough to scale up, and at most everybody."""
        by_member = [infections_of(self, each) / self.population for each in self.members]
        infected, lately = np.median([(x.sum(), x[-_LATELY:].sum()) for x in by_member], axis=0)
        whole = min(self.population, MAX_POPULATION)
        if sample is None:
            step = np.median([each.step for each in self.histories])
            for_lately = min(np.clip(2 / step**2, *_INFECTED_LATELY) / lately, _MOST_FOR_LATELY)
            needed = max(_INFECTED_IN_SAMPLE / infected, for_lately, _SMALLEST_SAMPLE)
            return min(100_000 * math.ceil(needed / 100_000), whole)
        sample = checks.integer("sample", sample, 1, MAX_POPULATION)
        if sample < (fewest := min(math.ceil(_FEWEST_INFECTED / infected), whole)):
            cause = f"a sample of {sample:,} people would start with too few cases to be scaled up"
            raise Refusal(
                cause, Message("Raise {sample:bare} to {:,} at least", fewest), kind="too_little"
            )
        return sample

    def place(self, measures: Iterable[Measure]) -> tuple[Measure, ...]:
        """The measures with days for their dates, unless they do not suit the fit."""
        if not isinstance(measures, Iterable):
            measures = [measures]
        placed = tuple(measures)
        if not all(isinstance(each, Measure) for each in placed):
            return check_measures(self.model, placed)  # which refuses them
        placed = tuple(self._after_its_like(self._placed(each)) for each in placed)
        check_measures(self.model, self.settle(placed), with_counts=True)
        self._check_repeats(placed)
        return placed

    def _check_repeats(self, placed: tuple[Measure, ...]) -> None:
        """A repeat that rising counts switch on must not lift a stricter one."""
        settled = self.settle(placed)
        for pair in (pair for pair in replacing(placed, self.spans()) if max(pair) < len(placed)):
            first, second = (placed[n] for n in pair)
            new, old = (reproduction_number(model_under(self.model, [settled[n]])) for n in pair)
            if new.r_i > old.r_i and first.start < latest_end(second):
                raise Refusal(
                    f"the counts would switch on {first.like!r} in place of {second.like!r}, "
                    "which is stricter",
                    "Let the first start when the second ends, or give it the lower on_above",
                    kind="conflict",
                )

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
        lifted = last_end(self.spans(), measure.like)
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
        record["histories"] = [
            each._asdict() | {"infections": " ".join(map("{:.5g}".format, each.infections))}
            for each in self.histories
        ]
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
    start: Day
    members: Annotated[tuple[Member, ...], Field(min_length=1)]
    reporting: Reporting
    warnings: tuple[str, ...]
    past: tuple[Past, ...] = ()
    histories: tuple[History, ...] = ()  # which version 2 lacks

    @model_validator(mode="after")
    def _is_whole(self) -> "_Record":
        asked = unknowns(_spans(self.past, self.start))
        if any(len(each.scales) != len(asked) for each in self.members):
            raise ValueError("a member lacks a scale")
        spans = {(len(each.infections), each.unseen) for each in self.histories}
        if len(spans) > 1 or any(days < max(-self.reporting.first_day, 7 - x) for days, x in spans):
            raise ValueError("a history lacks days")
        return self


def _spans(past: Iterable[Past], start: int) -> list[Span]:
    return [Span(*each, each.measure.start + start, each.end + start) for each in past]


def history_of(ensemble: Ensemble, member: Member) -> History:
    return next(each for each in ensemble.histories if each.seed == member.seed)


def last_seen(ensemble: Ensemble) -> Any:
    """The date, or the day's number, of the last infections that the counts show."""
    return ensemble.reporting.moments([ensemble.histories[0].unseen - 1])[0]


def infections_of(ensemble: Ensemble, member: Member) -> Array:
    """By day up to day −1, all of a member's infections in the whole population."""
    return history_of(ensemble, member).from_the_start() / member.reported_share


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
