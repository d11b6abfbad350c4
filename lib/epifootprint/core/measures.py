"""Measures in time: what changes, and from when until when."""

import datetime
import math
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import checks
from .model import Model, worker_share
from .notes import Note
from .refusals import Refusal, naming
from .teleworking import STRATEGIES, telework, teleworking_rate

NOTHING = "Do nothing"  # the name of the policy that has no measures
# Each scale, and the rate of the model that it multiplies.
SCALES = {
    "scale_general": "beta_g",
    "scale_household": "lambda_h",
    "scale_workplace": "lambda_w",
    "scale_school": "lambda_s",
}
RESPONSES = ("isolation_days", "quarantine_days", "workplace_closure_days", "school_closure_days")
TEAMS = ("workplace_teams", "school_teams")
PEOPLE_FIELDS = ("found_share", "found_after", *RESPONSES, "compliance", *TEAMS, "rota_days")
# A field has no effect unless one of these is set too.
_NEEDS = {
    **dict.fromkeys((*RESPONSES, "found_after"), ("found_share",)),
    "found_share": RESPONSES,
    "compliance": ("quarantine_days",),
    "rota_days": TEAMS,
    "vaccinate_over": ("vaccinate",),
}
MAX_SCALE = 1000.0
UNKNOWN = "?"  # a scale that a fit is to find
Moment = Any  # a time, or a date until a fit turns it into one
Scale = Any  # a factor, or UNKNOWN until a fit turns it into one
_LONGEST_CAMPAIGN, _SHORTEST_TURN = 36_500, 1e-6  # days
_MOST_TEAMS = 2000
_Times = TypeVar("_Times", float, NDArray[np.float64])


@dataclass(frozen=True, kw_only=True)
class Measure:
    """A change of behaviour or of immunity during an epidemic. Times count from the run's time 0.

    Attributes:
        start: the time at which it begins. For a comparison that starts from a fit, this and `end`
            may be dates, such as "2026-03-30". A measure no longer holds on the day of its end.
        trigger: instead of `start`, it begins when this share of everybody has been infected.
        end, duration: when it ends, or how long it lasts. With neither, it lasts for ever.
        teleworking_rate, strategy: as for `telework`. Teleworkers are drawn at random within each
            workplace at the start, and go back to the same workplace at the end.
        vaccinate: at the start, each susceptible person gains lasting immunity with this chance.
        scale_general, scale_household, scale_workplace, scale_school: factors on each layer's
            rate. Those of overlapping measures multiply, and `scale_school=0` closes schools.
            In a past measure, "?" asks the fit to find it.
        like: the name of a fit's past measure, whose teleworking and scales this one takes.
        vaccinate_over: the whole days over which the vaccination is spread, whenever the measure
            ends. As many people are reached on each, and in the end the share `vaccinate`.
        on_above, off_below: after a fit, the measure begins when the last seven days' counts exceed
            the first, and ends when they fall below the second or after its `duration`. That may
            happen again and again between `start` and `end`. It vaccinates only the first time.
        found_share, found_after: the chance that a case is found, and the days from becoming
            infectious to that. A case counts if it is found while the measure holds.
        isolation_days, quarantine_days: a found case stays at home for so long, and so do its
            housemates. At home, people infect and are infected only in their household.
        compliance: the chance that the housemates do so, drawn for all of them at each found case.
        workplace_closure_days, school_closure_days: a found case's place closes for so long.
        workplace_teams, school_teams, rota_days: each such place is split at random into so many
            teams, which attend in turn for so many days, counted from the measure's start.
    """

    start: Moment = 0.0
    end: Moment = None
    trigger: float | None = None
    duration: float | None = None
    teleworking_rate: float | None = None
    strategy: str = "cap"
    vaccinate: float = 0.0
    scale_general: Scale = 1.0
    scale_household: Scale = 1.0
    scale_workplace: Scale = 1.0
    scale_school: Scale = 1.0
    like: str | None = None
    vaccinate_over: int | None = None
    on_above: float | None = None
    off_below: float | None = None
    found_share: float = 0.0
    found_after: float = 0.0
    isolation_days: float = 0.0
    quarantine_days: float = 0.0
    compliance: float = 1.0
    workplace_closure_days: float = 0.0
    school_closure_days: float = 0.0
    workplace_teams: int = 1
    school_teams: int = 1
    rota_days: float = 7.0

    def __post_init__(self) -> None:
        def optional(name: str, high: float = math.inf, strict: bool = True) -> float | None:
            value = getattr(self, name)
            return None if value is None else checks.number(name, value, 0, high, strict=strict)

        vars(self).update(
            start=_as_date(self.start) or checks.number("start", self.start),
            end=_as_date(self.end) or optional("end"),
            trigger=optional("trigger", 1),
            duration=optional("duration"),
            teleworking_rate=optional("teleworking_rate", 1, strict=False),
            strategy=checks.choice("strategy", self.strategy, STRATEGIES),
            vaccinate=checks.number("vaccinate", self.vaccinate, 0, 1),
            on_above=optional("on_above", strict=False),
            off_below=optional("off_below"),
            **{x: checks.number(x, getattr(self, x), 0, 1) for x in ("found_share", "compliance")},
            **{x: checks.number(x, getattr(self, x)) for x in ("found_after", *RESPONSES)},
            **{x: checks.integer(x, getattr(self, x), 1, _MOST_TEAMS) for x in TEAMS},
            rota_days=checks.number("rota_days", self.rota_days, _SHORTEST_TURN),
        )
        for name in (each for each in SCALES if each not in unknown_scales(self)):
            vars(self)[name] = checks.number(name, getattr(self, name), 0, MAX_SCALE)
        if not isinstance(self.like, str | None):
            raise checks.must_be("like", "the name of a past measure", self.like)
        if self.vaccinate_over is not None:
            days = checks.integer("vaccinate_over", self.vaccinate_over, 1, _LONGEST_CAMPAIGN)
            vars(self).update(vaccinate_over=days)
        for name, needed in _NEEDS.items():
            if is_set(self, name) and not is_set(self, *needed):
                cause = f"{name} cannot act without {' or '.join(needed)}"
                raise Refusal(cause, "Give that too, or leave it out", kind="missing")
        if self.quarantine_days and not self.compliance:
            cause = "quarantine_days cannot act with a compliance of 0"
            raise Refusal(cause, "Raise that, or leave out both", kind="conflict")
        if self.like is not None and needs_people(self):
            cause = "like takes all its effects from a past measure"
            raise Refusal(cause, "Give the others a measure of their own", kind="conflict")
        self._check_times()

    def _check_times(self) -> None:
        if self.trigger is not None and self.start:
            raise Refusal(
                "start and trigger both say when the measure begins: give one", kind="conflict"
            )
        if self.end is not None and self.duration is not None:
            raise Refusal(
                "end and duration both say when the measure ends: give one", kind="conflict"
            )
        if type(self.end) is type(self.start) and self.end <= self.start:
            start, end = (f"{x:g}" if isinstance(x, float) else x for x in (self.start, self.end))
            raise Refusal(f"end must be after start ({start}), not {end}", kind="invalid")
        if self.trigger is not None and is_switched(self):
            cause = "trigger follows the infections, and on_above and off_below follow the counts"
            raise Refusal(cause, "Give one or the other", kind="conflict")
        if self.off_below is not None and self.duration is not None:
            raise Refusal(
                "off_below and duration both say when the measure ends: give one", kind="conflict"
            )
        if self.on_above is not None and (self.off_below or 0) > self.on_above:
            raise Refusal(
                f"off_below must be at most on_above ({self.on_above:g}), not {self.off_below:g}",
                kind="invalid",
            )


def _as_date(value: object) -> datetime.date | None:
    if isinstance(value, str):
        with suppress(ValueError):
            return datetime.date.fromisoformat(value)
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]").item()
    if isinstance(value, datetime.date) and value == value:
        return datetime.date(value.year, value.month, value.day)
    return None


def is_set(measure: Measure, *names: str) -> bool:
    """Whether one of these fields differs from its default."""
    return any(getattr(measure, name) != getattr(Measure, name) for name in names)


def needs_people(measure: Measure) -> bool:
    """Whether it reacts to cases or sets a rota, which only explicit people can follow."""
    return is_set(measure, "found_share", *TEAMS)


def unknown_scales(measure: Measure) -> list[str]:
    return [name for name in SCALES if str(getattr(measure, name)) == UNKNOWN]


def dates_of(measure: Measure) -> dict[str, datetime.date]:
    """Those of its `start` and its `end` that are dates."""
    return {name: x for name in ("start", "end") if (x := _as_date(getattr(measure, name)))}


def restricts(measure: Measure) -> bool:
    """Whether it changes contacts for a time. A vaccination alone is over at once."""
    return bool(measure.teleworking_rate) or is_set(measure, *SCALES) or needs_people(measure)


def is_switched(measure: Measure) -> bool:
    """Whether the counts turn it on or off."""
    return measure.on_above is not None or measure.off_below is not None


def vaccination_of(measure: Measure) -> Measure:
    """That alone, which outlasts the rest of its measure."""
    return Measure(vaccinate=measure.vaccinate, vaccinate_over=measure.vaccinate_over)


def contacts_of(measure: Measure) -> Measure:
    """All but its vaccination."""
    return replace(measure, vaccinate=0, vaccinate_over=None)


def vaccination_doubts(measure: Measure, subject: str) -> list[Note]:
    """A warning if it only vaccinates and has an end, which may be meant to spread the doses."""
    has_end = is_set(measure, "end", "duration", "off_below")
    other_effects = restricts(measure) or measure.like is not None
    if other_effects or not (measure.vaccinate and has_end):
        return []
    if measure.vaccinate_over:
        text = f"{subject} vaccinates for the days of vaccinate_over, whenever it ends."
    else:
        text = (
            f"{subject} gives all its vaccinations on its first day, whenever it ends. "
            "To spread them, give the number of days in the column vaccinate_over."
        )
    return [Note("at_once", text)]


def vaccinated(measure: Measure, days: float) -> float:
    """The share of people whom it has reached after so many whole days."""
    return measure.vaccinate * min(max(days, 0) / (measure.vaccinate_over or 1), 1)


def end_of(measure: Measure, start: _Times) -> _Times | float:
    """When the measure is to end if it begins at `start`, or infinity if it lasts for ever."""
    if measure.duration is not None:
        return start + measure.duration
    return math.inf if measure.end is None else measure.end


def latest_end(measure: Measure) -> float:
    """A trigger can come at any time, and so can the counts that switch a measure on."""
    waits = measure.trigger is not None or measure.on_above is not None
    return end_of(measure, math.inf if waits else measure.start)


def check_measures(
    model: Model, measures: Iterable[Measure], *, with_counts: bool = False
) -> tuple[Measure, ...]:
    """Return the measures, unless one does not suit the model or contradicts another.

    Only a run `with_counts` can switch a measure, which may then come on top of other teleworking.
    """
    listed = tuple(measures) if isinstance(measures, Iterable) else (measures,)
    for number, measure in enumerate(listed, start=1):
        if not isinstance(measure, Measure):
            raise Refusal(
                f"measures must be a list of epifootprint.Measure, not {reprlib.repr(measures)}",
                kind="invalid",
            )
        with naming(f"measure {number}"):
            check_layers(model, measure)
            _check_settled(measure)
            if is_switched(measure) and not with_counts:
                cause = "on_above and off_below need the counts of a fit with a population"
                raise Refusal(cause, "Give a start or a trigger", kind="needs_fit")
    teleworking = [
        (n, each)
        for n, each in enumerate(listed, start=1)
        if each.teleworking_rate and not is_switched(each)
    ]
    for (n, first), (m, second) in combinations(teleworking, 2):
        if max(first.start, second.start) < min(latest_end(first), latest_end(second)):
            raise Refusal(
                f"measures {n} and {m} both set a teleworking_rate, and can hold at the same time",
                "Let one end by the date on which the other starts",
                kind="conflict",
            )
    return listed


def needs_fit(measure: Measure) -> bool:
    """Whether it has a date, a `like`, an unknown scale or a threshold on the counts."""
    unsettled = dates_of(measure) or unknown_scales(measure) or measure.like is not None
    return bool(unsettled) or is_switched(measure)


def _check_settled(measure: Measure) -> None:
    if dates_of(measure):
        cause = "dates need a fit of dated counts with a population"
        raise Refusal(cause, "Give numbers of days", kind="needs_fit")
    if unknown := unknown_scales(measure):
        cause = f"{unknown[0]} is {UNKNOWN}, which only the past measures of a fit can be"
        raise Refusal(cause, "Give a value", kind="needs_fit")
    if measure.like is not None:
        cause = f"like is {measure.like!r}, which needs a fit with past measures"
        raise Refusal(cause, "Give its effects", kind="needs_fit")


def check_layers(model: Model, measure: Measure) -> None:
    """Refuse a measure that acts on schools or workers that the model does not have."""
    for name in ("scale_school", "school_closure_days", "school_teams"):
        if is_set(measure, name) and model.schools is None:
            raise Refusal(
                f"{name} is set, and the model has no schools",
                "Remove it, or fit or calibrate the model again with schools and a pupil share",
                kind="conflict",
            )
    at_work = ["scale_workplace", "workplace_closure_days", "workplace_teams"]
    for name in ["teleworking_rate"] * bool(measure.teleworking_rate) + at_work:
        if is_set(measure, name) and not worker_share(model):
            cause = f"{name} is set, and nobody in the model works"
            raise Refusal(cause, "Remove it", kind="conflict")
    alone = teleworking_rate(model.workplaces)
    if measure.teleworking_rate and measure.teleworking_rate < alone - 1e-12:
        raise Refusal(
            f"teleworking_rate must be at least {alone:.6g}, the share of workers who already "
            f"work alone, not {measure.teleworking_rate:g}",
            kind="invalid",
        )


def model_under(model: Model, measures: Iterable[Measure]) -> Model:
    """The model that holds while all these measures do, before infection has made anyone immune.

    No model stands for responses to cases or for rotas, and they are left out.
    """
    measures = list(measures)
    for measure in measures:
        rates = {
            rate: getattr(model, rate) * getattr(measure, name) for name, rate in SCALES.items()
        }
        # A model cannot be wholly immune, and this is as near as rounding can tell.
        immune = min(1 - (1 - model.immune_share) * (1 - measure.vaccinate), 1 - 1e-15)
        model = replace(
            model,
            immune_share=immune if measure.vaccinate else model.immune_share,
            **rates,
        )
    # Of several teleworking rates, the highest holds.
    for measure in sorted(measures, key=lambda each: -(each.teleworking_rate or 0))[:1]:
        if (rate := measure.teleworking_rate or 0) > teleworking_rate(model.workplaces):
            model = replace(model, workplaces=telework(model.workplaces, measure.strategy, rate))
    return model
