"""A whole model from case counts and household data, with intervals on its answers."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..core import checks
from ..core.model import Model
from ..core.notes import Note
from ..core.refusals import Message, Option, Refusal
from ..core.sizes import Sizes
from ..core.theory.structures import slowest_stage
from ..exact.calibration import is_saturated
from ..projection.ensemble import Ensemble
from ..reading.counts import read_counts
from . import homes
from .evidence import FIELDS, NO_SPREAD, Evidence, read_fractions
from .growth import GrowthFit, doubling_time, fit_growth
from .households import HouseholdFit
from .moments import shown
from .outlook import intervals, outlook
from .past_measures import first_start, found_for, read_past_measures, rise_of, without_trend
from .placing import Placed, Placing, check_growing, read_placing
from .ranges import Given
from .rhythm import reporting_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRAINED = Note("misfit", "At the ends of the intervals, some structures are infected whole.")
_Rows = dict[str, tuple[float, ...]]


@dataclass(frozen=True, eq=False)
class ModelFit:
    """What `fit_model` found. Rates are per day.

    Attributes:
        model: the model that meets the estimates.
        estimates: by quantity, the `estimate`, and the `low` and `high` end of its 95 % interval.
            A teleworking threshold is infinite if no rate is enough, and NaN means no method.
        notes: where the model comes from and what was assumed, as lines to save with it.
        warnings: reasons to doubt the fit.
        ensemble: the plausible epidemics that `compare` continues, if a population was given.
    """

    model: Model = field(repr=False)
    estimates: pd.DataFrame
    notes: tuple[Note, ...]
    warnings: tuple[Note, ...]
    _evidence: Evidence = field(repr=False)
    ensemble: Ensemble | None = field(default=None, repr=False)
    _reports: pd.DataFrame | None = field(default=None, repr=False)  # as in `Placed`

    @property
    def growth(self) -> GrowthFit:
        """The exponential fit of the counts or, with past measures, of those before them."""
        return self._evidence.growth

    @property
    def household_study(self) -> HouseholdFit | None:
        return self._evidence.homes.study

    @property
    def fractions(self) -> dict[str, float]:
        """The `work_fraction` and the `school_fraction` that were assumed, or their middles."""
        return self._evidence.fractions_at({})

    @cached_property
    def by_work_fraction(self) -> pd.DataFrame:
        """The answers for each fraction at work that is possible. The data fit them all alike.

        With past measures, that is no longer so, and there is only the assumed fraction.
        """
        assumed, most = self.fractions["work_fraction"], 1 - self.fractions["school_fraction"]
        rate, answers = self.estimates["estimate"]["growth_rate"], {}
        others = {round(most, 9), *(n / 10 for n in range(11))}
        for fraction in (
            [assumed] if self.ensemble and self.ensemble.past else sorted({assumed, *others})
        ):
            with suppress(Refusal):  # more than workplaces can account for
                answers[fraction] = outlook(
                    self._evidence.model_at(rate, {}, work_fraction=fraction)
                )
        return pd.DataFrame.from_dict(answers, orient="index").rename_axis("work_fraction")

    def plot(self) -> "Figure":
        """Each fit against its data, and the answers by the fraction at work."""
        from ..presenting.plots.fits import plot_fits

        return plot_fits(self.growth, self, self._reports)


def fit_model(
    cases: Any,
    households: Sizes,
    workplaces: Sizes,
    *,
    gamma: float,
    household_attack_rate: Given | None = None,
    household_study: Any = None,
    first: object = None,
    last: object = None,
    work_fraction: Given | None = None,
    school_fraction: Given | None = None,
    population: Given | None = None,
    reported_share: Given | None = None,
    report_delay: Given | None = None,
    past_measures: Any = None,
    members: int = 100,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
    **options: Any,
) -> ModelFit:
    """Fit a model to the growth of case counts and to what is known of households.

    With a `population`, the fit also finds how far the epidemic has come, and `compare` can
    continue it. That, the next two arguments and the two fractions may each be a 95 % range.

    Args:
        cases, first, last: as for `fit_growth`. `cases` may also be a `GrowthFit`.
        gamma: one over the mean infectious period, in days.
        household_attack_rate: a number, or a 95 % range (low, high). For a range that is not
            centred on the number, add `attack_rate_low` and `attack_rate_high`.
        household_study: instead, a table or a file as for `fit_households`, with its `design`. The
            options of its file start with `study_`, as in `study_where`.
        work_fraction, school_fraction: as for `calibrate`. The data cannot tell them. By default,
            whoever has a daytime place meets half of their risk outside the home there.
        population: the number of people from whom the counts come.
        reported_share: the share of infections that the counts include.
        report_delay: the mean days from an infection to its count, under a Gamma law of shape 4.
        past_measures: the measures taken so far, as a table of policies with dates or as what
            `read_policies` makes of one. The fit finds each scale that is "?", from all the counts.
        members, seed: how many plausible epidemics are drawn, and the seed of those draws.
        progress: called after each round of simulations, if the fit needs any.
        options: the other fields of `Model`, such as `mu` and `schools`, and the options of the
            file of cases. `lambda_h` takes the place of the household data.
    """
    options |= {"household_attack_rate": household_attack_rate, "household_study": household_study}
    of_homes = {name: x for name in homes.OPTIONS if (x := options.pop(name, None)) is not None}
    fields = {name: options.pop(name) for name in FIELDS if name in options}
    setting = Model(
        households=households, workplaces=workplaces, gamma=gamma, **fields, **NO_SPREAD
    )
    for name in options.keys() - {
        "exclude",
        "missing",
        "cumulative",
        *inspect.signature(read_counts).parameters,
    }:
        raise Refusal(
            f"{name} is not an argument of fit_model. help(fit_model) lists them", kind="unknown"
        )
    ranges = read_placing(population, reported_share, report_delay, past_measures is not None)
    past = [] if past_measures is None else read_past_measures(past_measures, setting)
    members, seed = checks.integer("members", members, 20, 10_000), checks.integer("seed", seed, 0)
    cases = _growth(cases, first, last, options, of_a_wave=bool(past))
    for line in _periods_in_hours(setting):  # first, since it may explain a refusal
        warnings.warn(line, stacklevel=2)
    if ranges:
        reporting, notes = reporting_of(cases, bent=bool(past))
        if past:
            delay = ranges["report_delay"].at()
            cases = rise_of(cases, reporting, first_start(past, reporting), delay)
        else:
            check_growing(cases)
    _check_possible(cases, setting)
    fractions = read_fractions(
        setting, work_fraction=work_fraction, school_fraction=school_fraction
    )
    evidence = Evidence(cases, homes.fit_homes(of_homes, setting), setting, fractions)
    model = _central(evidence, cases.growth_rate)
    if ranges:
        placing = Placing(evidence, reporting, ranges, past, members, seed)
        fit = _from_ensemble(evidence, placing.place(progress), notes)
    else:
        fit = _from_profiles(evidence, model)
    for line in fit.warnings:
        warnings.warn(line, stacklevel=2)
    # The others have been issued already.
    doubts = (*cases.warnings, *fit.warnings, *_periods_in_hours(setting))
    return replace(
        fit, warnings=doubts, ensemble=fit.ensemble and replace(fit.ensemble, warnings=doubts)
    )


def _growth(
    cases: Any, first: object, last: object, options: dict[str, Any], *, of_a_wave: bool
) -> GrowthFit:
    if not isinstance(cases, GrowthFit):
        with warnings.catch_warnings(action="ignore") if of_a_wave else nullcontext():
            cases = fit_growth(cases, first, last, **options)
    elif options or first is not None or last is not None:
        raise Refusal(
            "cases is fitted already: give its window and options to fit_growth", kind="conflict"
        )
    if not of_a_wave:
        return cases
    for line in (whole := without_trend(cases)).warnings:
        warnings.warn(line, stacklevel=3)
    return whole


def _check_possible(growth: GrowthFit, setting: Model) -> None:
    if setting.infection_exponent != 1:
        raise Refusal(
            Message("a fit needs linear rates: give {infection_exponent:bare} 1"), kind="conflict"
        )
    if growth.growth_rate <= -(fastest := slowest_stage(setting)):
        raise Refusal(
            f"the cases fall at the rate {-growth.growth_rate:.3g} a day, and with these periods "
            f"they would fall at {fastest:.3g} even if they infected nobody",
            Message(
                "Choose another window with {first:bare} and {last:bare}, or shorter periods with "
                "{gamma:bare} and {mu:bare}"
            ),
            kind="misfit",
        )


def _central(evidence: Evidence, growth_rate: float) -> Model:
    try:
        return evidence.model_at(growth_rate, {})
    except Refusal as error:
        if "nearest" not in error.options:  # a remedy that a fit does not offer
            raise
        raise Refusal(error.cause, "Lower it", kind="out_of_reach") from None


def _from_profiles(evidence: Evidence, model: Model) -> ModelFit:
    """Intervals from the errors of the growth rate and of the household data."""
    strained = []

    def nearest_at(growth_error: float, home_error: float) -> Model:
        rate = evidence.rate_at(growth_error)
        try:
            nearest = evidence.model_at(rate, {"home": home_error}, nearest=True)
        except Refusal:
            if rate > 0:
                raise
            nearest = replace(model, **NO_SPREAD)  # cases cannot fall faster than this
        strained.append(is_saturated(nearest))
        return nearest

    growth, ends = evidence.growth, intervals(nearest_at)
    answers = {name: (value, *ends[name]) for name, value in outlook(model).items()}
    estimates = as_table(growth_estimates(growth) | evidence.homes.estimates | answers)
    doubts = [_STRAINED] * any(strained)
    if any(each.low < each.high for each in evidence.fractions.values()):
        doubt = Message("Without {population:bare}, a fraction is the middle of its range.")
        doubts.append(Note("assumed", doubt))
    return ModelFit(
        model, estimates, _notes(evidence, estimates, growth.table.index), tuple(doubts), evidence
    )


def _from_ensemble(evidence: Evidence, placed: Placed, on_counts: list[Note]) -> ModelFit:
    """Intervals that span the members."""
    members = placed.ensemble.members
    rates = _spanned([each.growth_rate for each in members])
    model = evidence.model_at(rates[0], placed.middle, nearest=True)
    models = [placed.ensemble.model_of(each) for each in members]
    outlooks = pd.DataFrame(map(outlook, models))
    rows: _Rows = {
        "growth_rate": rates,
        "doubling_time": tuple(doubling_time(rates[end]) for end in (0, 2, 1)),
        "halving_time": (math.inf,) * 3,
        **evidence.homes.estimates,
        **{name: (x, *_spanned(outlooks[name])[1:]) for name, x in outlook(model).items()},
        "infected_share": _spanned(placed.infected),
        **{str(name): _spanned(values) for name, values in found_for(placed.ensemble).items()},
    }
    estimates = as_table(rows)
    doubts = list(placed.ensemble.warnings)
    doubts += [_STRAINED] * any(map(is_saturated, models))
    reporting = placed.ensemble.reporting
    days = reporting.moments([count.last_day - reporting.lag for count in reporting.counts])
    notes = _notes(evidence, estimates, days, *on_counts, *placed.notes)
    ensemble = replace(placed.ensemble, model=model)
    return ModelFit(model, estimates, notes, tuple(doubts), evidence, ensemble, placed.reports)


def _spanned(values: Any) -> tuple[float, ...]:
    """The median and the middle 95 %. Each is one of the values, since some may be infinite."""
    return tuple(np.quantile(values, (0.5, 0.025, 0.975), method="inverted_cdf").tolist())


def _notes(
    evidence: Evidence, estimates: pd.DataFrame, days: pd.Index, *more: Note
) -> tuple[Note, ...]:
    rate, low, high = estimates.loc["growth_rate"]
    homes = evidence.homes
    assumed = " and ".join(f"{name} = {value}" for name, value in evidence.fractions.items())
    origin = (
        f"Fitted to growth_rate = {rate:.4g} ({low:.4g} to {high:.4g}) a day from {shown(days[0])} "
        f"to {shown(days[-1])}, and {homes.target} = {homes.at(0):.4g}. {assumed} are assumed."
    )
    of_cases = (line.about("cases") for line in evidence.growth.notes)
    return (*of_cases, *homes.notes, *more, Note("origin", origin))


def growth_estimates(growth: GrowthFit) -> _Rows:
    return {
        "growth_rate": (growth.growth_rate, *growth.interval),
        "doubling_time": (growth.doubling_time, *growth.doubling_interval),
        "halving_time": (growth.halving_time, *growth.halving_interval),
    }


def as_table(estimates: Mapping[str, tuple[float, ...]]) -> pd.DataFrame:
    columns = ["estimate", "low", "high"]
    return pd.DataFrame.from_dict(estimates, "index", float, columns).rename_axis("quantity")


def _periods_in_hours(model: Model) -> Iterator[Note]:
    """A rate above one a day is more likely a period that was given for a rate."""
    for name, period in (("gamma", "an infectious"), ("mu", "a latent")):
        if (rate := getattr(model, name) or 0) > 1:
            option = Option(name, bare=True)
            doubt = Message(
                "{} {:g} is {} period of {:.3g} hours. For {:g} days, give {} 1/{:g}.",
                *(option, rate, period, 24 / rate, rate, option, rate),
            )
            yield Note("assumed", doubt)
