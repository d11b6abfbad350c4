"""A whole model from case counts and household data, with intervals on its answers."""

import dataclasses
import inspect
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from ..core.model import Model, worker_share
from ..core.refusals import Message, Option, Refusal
from ..core.sizes import Sizes
from ..core.theory.structures import slowest_stage
from ..exact.calibration import calibrate, is_saturated
from ..reading.counts import read_counts
from . import homes
from .growth import GrowthFit, fit_growth
from .households import HouseholdFit
from .moments import shown
from .outlook import along, intervals, outlook

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NO_SPREAD: dict[str, Any] = dict.fromkeys(("lambda_h", "lambda_w", "lambda_s", "beta_g"), 0)
_STRAINED = "At the ends of the intervals, some structures are infected whole."
_FIELDS = [each.name for each in dataclasses.fields(Model) if each.name not in _NO_SPREAD]


class _Evidence(NamedTuple):
    """All that a model is calibrated to."""

    growth: GrowthFit
    homes: homes.Homes
    setting: Model  # the population and the disease, with no rates
    fractions: dict[str, float]

    def rate_at(self, error: float) -> float:
        return along(self.growth.growth_rate, self.growth.interval, error)

    def model_at(self, growth_error: float = 0, home_error: float = 0, **changes: Any) -> Model:
        """The model when each estimate is off by so many standard errors."""
        arguments = {name: getattr(self.setting, name) for name in _FIELDS}
        arguments["growth_rate"] = self.rate_at(growth_error)
        arguments[self.homes.target] = self.homes.at(home_error)
        return calibrate(**arguments | self.fractions | changes)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class ModelFit:
    """What `fit_model` found. Rates are per day.

    Attributes:
        model: the model that meets the estimates.
        estimates: by quantity, the `estimate`, and the `low` and `high` end of its 95 % interval.
            A teleworking threshold is infinite if no rate is enough, and NaN means no method.
        notes: where the model comes from and what was assumed, as lines to save with it.
        warnings: reasons to doubt the fit.
    """

    model: Model = field(repr=False)
    estimates: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _evidence: _Evidence = field(repr=False)

    @property
    def growth(self) -> GrowthFit:
        return self._evidence.growth

    @property
    def household_study(self) -> HouseholdFit | None:
        return self._evidence.homes.study

    @property
    def fractions(self) -> dict[str, float]:
        """The `work_fraction` and the `school_fraction` that were assumed."""
        return dict(self._evidence.fractions)

    @cached_property
    def by_work_fraction(self) -> pd.DataFrame:
        """The answers for each fraction at work that is possible. The data fit them all alike."""
        assumed, most = self.fractions["work_fraction"], 1 - self.fractions["school_fraction"]
        answers = {}
        for fraction in sorted({assumed, round(most, 9), *(n / 10 for n in range(11))}):
            with suppress(ValueError):  # more than workplaces can account for
                answers[fraction] = outlook(self._evidence.model_at(work_fraction=fraction))
        return pd.DataFrame.from_dict(answers, orient="index").rename_axis("work_fraction")

    def plot(self) -> "Figure":
        """Each fit against its data, and the answers by the fraction at work."""
        from ..presenting.plots.fits import plot_fits

        return plot_fits(self.growth, self)


def fit_model(
    cases: Any,
    households: Sizes,
    workplaces: Sizes,
    *,
    gamma: float,
    household_attack_rate: float | tuple[float, float] | None = None,
    household_study: Any = None,
    first: object = None,
    last: object = None,
    work_fraction: float | None = None,
    school_fraction: float | None = None,
    **options: Any,
) -> ModelFit:
    """Fit a model to the growth of case counts and to what is known of households.

    Args:
        cases, first, last: as for `fit_growth`. `cases` may also be a `GrowthFit`.
        gamma: one over the mean infectious period, in days.
        household_attack_rate: a number, or a 95 % range (low, high). For a range that is not
            centred on the number, add `attack_rate_low` and `attack_rate_high`.
        household_study: instead, a table or a file as for `fit_households`, with its `design`. The
            options of its file start with `study_`, as in `study_where`.
        work_fraction, school_fraction: as for `calibrate`. The data cannot tell them. By default,
            whoever has a daytime place meets half of their risk outside the home there.
        options: the other fields of `Model`, such as `mu` and `schools`, and the options of the
            file of cases. `lambda_h` takes the place of the household data.
    """
    options |= {"household_attack_rate": household_attack_rate, "household_study": household_study}
    of_homes = {name: x for name in homes.OPTIONS if (x := options.pop(name, None)) is not None}
    fields = {name: options.pop(name) for name in _FIELDS if name in options}
    setting = Model(
        households=households, workplaces=workplaces, gamma=gamma, **fields, **_NO_SPREAD
    )
    for name in options.keys() - {
        "exclude",
        "missing",
        "cumulative",
        *inspect.signature(read_counts).parameters,
    }:
        raise ValueError(f"{name} is not an argument of fit_model. help(fit_model) lists them")
    if not isinstance(cases, GrowthFit):
        cases = fit_growth(cases, first, last, **options)
    elif options or first is not None or last is not None:
        raise ValueError("cases is fitted already: give its window and options to fit_growth")
    for line in _periods_in_hours(setting):  # first, since it may explain a refusal
        warnings.warn(line, stacklevel=2)
    _check_possible(cases, setting)
    fractions = _fractions(setting, work_fraction=work_fraction, school_fraction=school_fraction)
    evidence = _Evidence(cases, homes.fit_homes(of_homes, setting), setting, fractions)
    fit = _fit(evidence)
    if _STRAINED in fit.warnings:
        warnings.warn(_STRAINED, stacklevel=2)
    return fit


def _check_possible(growth: GrowthFit, setting: Model) -> None:
    if setting.infection_exponent != 1:
        raise Refusal(Message("a fit needs linear rates: give {infection_exponent:bare} 1"))
    if growth.growth_rate <= -(fastest := slowest_stage(setting)):
        raise Refusal(
            f"the cases fall at the rate {-growth.growth_rate:.3g} a day, and with these periods "
            f"they would fall at {fastest:.3g} even if they infected nobody",
            Message(
                "Choose another window with {first:bare} and {last:bare}, or shorter periods with "
                "{gamma:bare} and {mu:bare}"
            ),
        )


def _fractions(setting: Model, **given: float | None) -> dict[str, float]:
    usual = {"work_fraction": worker_share(setting) / 2, "school_fraction": setting.pupil_share / 2}
    return {name: round(usual[name], 9) if x is None else x for name, x in given.items()}


def _fit(evidence: _Evidence) -> ModelFit:
    try:
        model = evidence.model_at()
    except Refusal as error:
        if "nearest" not in error.options:
            raise
        raise Refusal(error.cause, "Lower it") from None
    strained = []

    def nearest_at(growth_error: float, home_error: float) -> Model:
        try:
            nearest = evidence.model_at(growth_error, home_error, nearest=True)
        except ValueError:
            if evidence.rate_at(growth_error) > 0:
                raise
            nearest = replace(model, **_NO_SPREAD)  # cases cannot fall faster than this
        strained.append(is_saturated(nearest))
        return nearest

    growth, ends = evidence.growth, intervals(nearest_at)
    answers = {name: (value, *ends[name]) for name, value in outlook(model).items()}
    estimates = as_table(growth_estimates(growth) | evidence.homes.estimates | answers)
    doubts = [*growth.warnings, *_periods_in_hours(model)]
    if any(strained):
        doubts.append(_STRAINED)
    notes: list[str] = [Message("cases: {}", line) for line in growth.notes]
    notes = [*notes, *evidence.homes.notes, _origin(evidence)]
    return ModelFit(model, estimates, tuple(notes), tuple(doubts), evidence)


def _origin(evidence: _Evidence) -> str:
    growth, target = evidence.growth, evidence.homes.target
    (low, high), days = growth.interval, growth.table.index
    assumed = " and ".join(f"{name} = {value:.4g}" for name, value in evidence.fractions.items())
    return (
        f"Fitted to growth_rate = {growth.growth_rate:.4g} ({low:.4g} to {high:.4g}) a day "
        f"from {shown(days[0])} to {shown(days[-1])}, and {target} = "
        f"{evidence.homes.at(0):.4g}. {assumed} are assumed."
    )


def growth_estimates(growth: GrowthFit) -> dict[str, tuple[float, ...]]:
    return {
        "growth_rate": (growth.growth_rate, *growth.interval),
        "doubling_time": (growth.doubling_time, *growth.doubling_interval),
        "halving_time": (growth.halving_time, *growth.halving_interval),
    }


def as_table(estimates: Mapping[str, tuple[float, ...]]) -> pd.DataFrame:
    columns = ["estimate", "low", "high"]
    return pd.DataFrame.from_dict(estimates, "index", float, columns).rename_axis("quantity")


def _periods_in_hours(model: Model) -> Iterator[str]:
    """A rate above one a day is more likely a period that was given for a rate."""
    for name, period in (("gamma", "an infectious"), ("mu", "a latent")):
        if (rate := getattr(model, name) or 0) > 1:
            option = Option(name, bare=True)
            yield Message(
                "{} {:g} is {} period of {:.3g} hours. For {:g} days, give {} 1/{:g}.",
                *(option, rate, period, 24 / rate, rate, option, rate),
            )
