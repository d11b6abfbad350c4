"""A whole model from case counts and household data, with intervals on its answers."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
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
from ..projection.ensemble import Ensemble, last_seen
from ..reading.counts import read_counts
from .calibration import FIELDS, NO_SPREAD, Calibration, read_fractions
from .counts.dates import shown
from .counts.reporting import reporting_of
from .counts.window import FEWEST_COUNTS, Covered, Window, read_window
from .course.attribution import usual_days
from .course.diagnostics import doubts_on
from .course.estimates import LEVELS, course_of, effects_of_measures, infected_shares
from .course.members import Followed, follow_counts, read_ranges
from .course.past_measures import read_past_measures, spans_of
from .growth.rate import MOST_COUNTS, GrowthFit, doubling_time, fit_growth, fit_window, window_of
from .households import rate as homes
from .households.study import HouseholdFit
from .ranges import Given, along
from .thresholds import answers_of, intervals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRAINED = Note("misfit", "At the ends of the intervals, some structures are infected whole.")
MEMBERS = 100
_RISE_DAYS = 28
_SEEN = 0.75  # the part of the mean delay within which a measure hardly bends the counts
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
        course: with a population, by date: the effective reproduction number `r_t`, the daily
            `infections` and `counts`, and the factor on the `contacts` outside the home. Each has
            a `_low` and a `_high` column.
    """

    model: Model = field(repr=False)
    estimates: pd.DataFrame
    notes: tuple[Note, ...]
    warnings: tuple[Note, ...]
    _calibration: Calibration = field(repr=False)
    _growth: GrowthFit | Window = field(repr=False)  # which is then fitted when it is asked for
    ensemble: Ensemble | None = field(default=None, repr=False)
    course: pd.DataFrame | None = field(default=None, repr=False)

    @cached_property
    def growth(self) -> GrowthFit:
        """The exponential fit of the counts or, with past measures, of those before them."""
        return self._growth if isinstance(self._growth, GrowthFit) else fit_window(self._growth)

    @property
    def household_study(self) -> HouseholdFit | None:
        return self._calibration.homes.study

    @property
    def fractions(self) -> dict[str, float]:
        """The `work_fraction` and the `school_fraction` that were assumed, or their middles."""
        return self._calibration.fractions_at({})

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
                answers[fraction] = answers_of(
                    self._calibration.model_at(rate, {}, work_fraction=fraction)
                )
        return pd.DataFrame.from_dict(answers, orient="index").rename_axis("work_fraction")

    def plot(self) -> "Figure":
        """Each fit against its data, R_t by date, and the answers by the fraction at work."""
        from ..presenting.plots.fits import plot_fits

        return plot_fits(self)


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
    members: int = MEMBERS,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
    **options: Any,
) -> ModelFit:
    """Fit a model to the growth of case counts and to what is known of households.

    With a `population`, the fit follows the epidemic through any series of counts, and `compare`
    can continue it. That, the next two arguments and the two fractions may each be a 95 % range.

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
        progress: called after each member is simulated.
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
        "covers",
        *inspect.signature(read_counts).parameters,
    }:
        raise Refusal(
            f"{name} is not an argument of fit_model. help(fit_model) lists them", kind="unknown"
        )
    ranges = read_ranges(
        past_measures is not None,
        population=population,
        reported_share=reported_share,
        report_delay=report_delay,
    )
    rows = [] if past_measures is None else read_past_measures(past_measures, setting)
    members, seed = checks.integer("members", members, 20, 10_000), checks.integer("seed", seed, 0)
    if isinstance(cases, GrowthFit) and (options or first is not None or last is not None):
        raise Refusal(
            "cases is fitted already: give its window and options to fit_growth", kind="conflict"
        )
    read: Covered | GrowthFit
    if ranges:
        is_fitted = isinstance(cases, GrowthFit)
        window = window_of(cases) if is_fitted else read_window(cases, first, last, **options)
        reporting, read = reporting_of(window)
        _issue(read.warnings)
    else:
        read = cases if isinstance(cases, GrowthFit) else fit_growth(cases, first, last, **options)
    _issue(in_hours := list(_periods_in_hours(setting)))  # early, since it may explain a refusal
    if setting.infection_exponent != 1:
        raise Refusal(
            Message("a fit needs linear rates: give {infection_exponent:bare} 1"), kind="conflict"
        )
    fractions = read_fractions(
        setting, work_fraction=work_fraction, school_fraction=school_fraction
    )
    calibration = Calibration(homes.fit_homes(of_homes, setting), setting, fractions)
    if isinstance(read, GrowthFit):
        fit = _from_growth(calibration, read)
    else:
        past = spans_of(rows, reporting, setting, ranges["report_delay"].at())
        followed = follow_counts(reporting, past, calibration, ranges, members, seed, progress)
        assumed = ", ".join(f"{name} = {value}" for name, value in ranges.items())
        fit = _from_members(calibration, followed, window, Note("assumed", f"assumed: {assumed}."))
        if isinstance(cases, GrowthFit) and not past:
            fit = replace(fit, _growth=cases)
    _issue(fit.warnings)
    doubts = (*read.warnings, *fit.warnings, *in_hours)
    return replace(
        fit,
        notes=(*(line.about("cases") for line in read.notes), *calibration.homes.notes, *fit.notes),
        warnings=doubts,
        ensemble=fit.ensemble and replace(fit.ensemble, warnings=doubts),
    )


def _issue(doubts: Iterable[Note]) -> None:
    for line in doubts:
        warnings.warn(line, stacklevel=3)


def _check_possible(growth: GrowthFit, setting: Model) -> None:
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


def _from_growth(calibration: Calibration, growth: GrowthFit) -> ModelFit:
    """Intervals from the errors of the growth rate and of the household data."""
    _check_possible(growth, calibration.setting)
    model, strained = calibration.central(growth.growth_rate), []

    def nearest_at(growth_error: float, home_error: float) -> Model:
        rate = along(growth.growth_rate, growth.interval, growth_error)
        try:
            nearest = calibration.model_at(rate, {"home": home_error}, nearest=True)
        except Refusal:
            if rate > 0:
                raise
            nearest = replace(model, **NO_SPREAD)  # cases cannot fall faster than this
        strained.append(is_saturated(nearest))
        return nearest

    ends = intervals(nearest_at)
    answers = {name: (value, *ends[name]) for name, value in answers_of(model).items()}
    estimates = as_table(growth_estimates(growth) | calibration.homes.estimates | answers)
    doubts = [_STRAINED] * any(strained)
    if any(each.low < each.high for each in calibration.fractions.values()):
        doubt = Message("Without {population:bare}, a fraction is the middle of its range.")
        doubts.append(Note("assumed", doubt))
    origin = _origin(calibration, estimates, growth.table.index)
    return ModelFit(model, estimates, (origin,), tuple(doubts), calibration, growth)


def _from_members(
    calibration: Calibration, followed: Followed, window: Window, assumed: Note
) -> ModelFit:
    """Intervals that span the members."""
    ensemble, course = followed.ensemble, course_of(followed)
    model, unseen = ensemble.model, ensemble.histories[0].unseen
    rates = _spanned([each.growth_rate for each in ensemble.members])
    models = [ensemble.model_of(each) for each in ensemble.members]
    answers = pd.DataFrame(map(answers_of, models))
    rows: _Rows = {
        "growth_rate": rates,
        "doubling_time": tuple(doubling_time(rates[end]) for end in (0, 2, 1)),
        "halving_time": tuple(doubling_time(-rate) for rate in rates),
        **calibration.homes.estimates,
        **{name: (x, *_spanned(answers[name])[1:]) for name, x in answers_of(model).items()},
        "infected_share": _spanned(infected_shares(followed)),
        "r_t": tuple(course[f"r_t{end}"].loc[last_seen(ensemble)] for end in LEVELS),
        **{str(name): _spanned(values) for name, values in effects_of_measures(followed).items()},
    }
    estimates = as_table(rows)
    doubts = doubts_on(followed, course, window) + [_STRAINED] * any(map(is_saturated, models))
    first, after = usual_days(followed.past, -len(course), unseen)
    days = ensemble.reporting.moments([first, after - 1])
    usual = f"R_0 and the rates describe the contacts from {shown(days[0])} to {shown(days[1])}."
    notes = assumed, Note("assumed", usual), _origin(calibration, estimates, days)
    rise = _steady_part(window, followed)
    return ModelFit(model, estimates, notes, tuple(doubts), calibration, rise, ensemble, course)


def _steady_part(window: Window, followed: Followed) -> Window:
    """The counts that `ModelFit.growth` fits: those before the first measure, if there are any."""
    ensemble, counts = followed.ensemble, followed.ensemble.reporting.counts
    if followed.past:
        delay = np.median([each.report_delay for each in ensemble.members])
        seen = min(min(each.start for each in followed.past) + _SEEN * delay, 0)
        rise = [each for each in counts if seen - _RISE_DAYS <= each.last_day < seen]
        if sum(each.cases > 0 for each in rise) >= FEWEST_COUNTS:
            counts = tuple(rise)
    days = [each.last_day - ensemble.reporting.lag for each in counts[-MOST_COUNTS:]]
    first, last = ensemble.reporting.moments([days[0], days[-1]])
    return window._replace(first=first, last=last)


def _spanned(values: Any) -> tuple[float, ...]:
    """The median and the middle 95 %. Each is one of the values, since some may be infinite."""
    return tuple(np.quantile(values, list(LEVELS.values()), method="inverted_cdf").tolist())


def _origin(calibration: Calibration, estimates: pd.DataFrame, days: pd.Index) -> Note:
    rate, low, high = estimates.loc["growth_rate"]
    homes = calibration.homes
    assumed = " and ".join(f"{name} = {value}" for name, value in calibration.fractions.items())
    origin = (
        f"Fitted to growth_rate = {rate:.4g} ({low:.4g} to {high:.4g}) a day from {shown(days[0])} "
        f"to {shown(days[-1])}, and {homes.target} = {homes.at(0):.4g}. {assumed} are assumed."
    )
    return Note("origin", origin)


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
