"""A set of plausible epidemics, each of which could have given the observed counts.

Time is in days. Day 0 is the day after the last count, and day d runs from time d to time d + 1.
"""

import datetime
import hashlib
import json
import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import BaseModel, Field, ValidationError

from ..core import checks
from ..core.measures import Measure, check_measures, dates_of
from ..core.model import MAX_RATE, Model
from ..core.refusals import Message, Refusal
from ..core.simulation import MAX_POPULATION
from ..core.sizes import Sizes

MAX_PEOPLE = 10**10
RATES = ("lambda_h", "lambda_w", "lambda_s", "beta_g")
# A sample has at least so many people, and enough for so many to be infected at the start.
_SMALLEST_SAMPLE, _INFECTED_IN_SAMPLE, _FEWEST_INFECTED = 500_000, 300, 50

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
    """

    model: Model
    population: int
    start: int
    members: tuple[Member, ...]
    reporting: Reporting
    warnings: tuple[str, ...] = ()

    def model_of(self, member: Member) -> Model:
        return replace(self.model, **{name: getattr(member, name) for name in RATES})

    def sample_size(self, sample: int | None = None) -> int:
        """How many people are simulated: by default enough to scale up, and at most everybody."""
        infected = float(np.median([each.infected for each in self.members]))
        whole = min(self.population, MAX_POPULATION)
        if sample is None:
            enough = 100_000 * math.ceil(_INFECTED_IN_SAMPLE / infected / 100_000)
            return min(max(_SMALLEST_SAMPLE, enough), whole)
        sample = checks.integer("sample", sample, 1, MAX_POPULATION)
        if sample < (fewest := min(math.ceil(_FEWEST_INFECTED / infected), whole)):
            cause = f"a sample of {sample:,} people would start with too few cases to be scaled up"
            raise Refusal(cause, Message("Raise {sample:bare} to {:,} at least", fewest))
        return sample

    def place(self, measures: Iterable[Measure]) -> tuple[Measure, ...]:
        """The measures with days for their dates, unless they do not suit the fit."""
        if isinstance(measures, Iterable):
            measures = [self._placed(x) if isinstance(x, Measure) else x for x in measures]
        return check_measures(self.model, measures)

    def _placed(self, measure: Measure) -> Measure:
        day_zero, days = self.reporting.day_zero, dict[str, Any]()
        for name, date in dates_of(measure).items():
            if isinstance(day_zero, int):
                raise ValueError(f"{name} is a date, and the counts have none. Give days")
            days[name] = (date - day_zero).days
            if days[name] < (name == "end"):
                raise ValueError(
                    f"its {name} is {date}, and a policy can only act from {day_zero}, the day "
                    "after the last count. Give a later date"
                )
        return replace(measure, **days)

    def as_record(self) -> dict[str, Any]:
        """All but the model, in the types of JSON."""
        fields = {name: value for name, value in vars(self).items() if name != "model"}
        record = {"model_digest": _digest(self.model), **fields}
        record["reporting"] = self.reporting._asdict()
        record["members"] = [member._asdict() for member in self.members]
        return dict(json.loads(json.dumps(record, default=str)))

    @classmethod
    def from_record(cls, model: Model, record: object) -> "Ensemble":
        """The inverse of `as_record`."""
        try:
            fields: dict[str, Any] = dict(_Record.model_validate(record))
        except ValidationError as error:
            place = ", ".join(["fit", *map(str, error.errors()[0]["loc"][:3])])
            raise ValueError(f"the ensemble is damaged at {place}. Fit it again") from None
        if fields.pop("model_digest") != _digest(model):
            raise ValueError(
                "the model was edited after it was fitted, so its ensemble no longer belongs to "
                "it. Fit it again, or remove the key fit to keep the model alone"
            )
        return cls(model, **fields)


class _Record(BaseModel, extra="forbid"):
    model_digest: str
    population: Annotated[int, Field(ge=1, le=MAX_PEOPLE)]
    start: _Day
    members: Annotated[tuple[Member, ...], Field(min_length=1)]
    reporting: Reporting
    warnings: tuple[str, ...]


def _digest(model: Model) -> str:
    """Rounded, since sizes are normalised anew when they are read."""
    values = [x.variance + x.mean if isinstance(x, Sizes) else x or 0 for x in vars(model).values()]
    return (
        "sha256-" + hashlib.sha256(" ".join(map("{:.8g}".format, values)).encode()).hexdigest()[:12]
    )


def ensemble_of(fit: object) -> Ensemble | None:
    """That of a `ModelFit` or of an `Ensemble`, and None for anything else."""
    found = getattr(fit, "ensemble", fit)
    return found if isinstance(found, Ensemble) else None


def check_ensemble(fit: object) -> Ensemble:
    if found := ensemble_of(fit):
        return found
    raise ValueError(f"fit must be from fit_model with a population, not {reprlib.repr(fit)}")


def central_model(given: Any) -> Any:
    """The central model of a fit. Anything else is returned as it is."""
    return getattr(given, "model", given)
