"""The growth rate of reported cases, from a log-linear count regression.

While infections grow at the rate r so do reports, whatever their delay and whatever share is
reported, as long as neither changes.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Poisson

from ..core.notes import Note, as_notes
from ..core.refusals import Message, Refusal
from ..reading.cells import FilePath
from ..reading.phrases import listed, quoted
from . import regression, stretches
from .case_counts import SMALL_SHARE, Counts, case_counts, moment_in, window
from .moments import elapsed, shown
from .regression import Regression
from .reports import Reports, reports, step_of, unreported

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_COUNTS, _FEWEST_CASES, _MOST_COUNTS = 3, 10, 400
_LONG = 56  # days. A shorter series has no room for stretches.
_FEW_CASES = 3  # a day, at which some days have none
_CHANGED_DAYS = 5  # from one week to the next, which is more than a holiday does
_TIE = 1e-6  # between two deviances
_CHOOSE = Message("Choose a window with {first} and {last}")


class Source(NamedTuple):
    """All the counts that were read, and the dates that the user left out."""

    cases: Counts
    excluded: list[Any]


@dataclass(frozen=True, eq=False)
class GrowthFit:
    """Exponential growth fitted to counts. Time is in days, or in the unit of a numeric index.

    Attributes:
        growth_rate, interval: r, and its 95 % interval.
        table: the counts used, `observed`, beside `fitted`, the `trend` without weekday effects,
            and the `days` that each covers.
        warnings: reasons to doubt the fit.
        notes: how the counts were read, and what was left out.
    """

    growth_rate: float
    interval: tuple[float, float]
    table: pd.DataFrame = field(repr=False)
    warnings: tuple[Note, ...]
    notes: tuple[Note, ...]
    _source: Source | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        vars(self).update(warnings=as_notes(self.warnings), notes=as_notes(self.notes))

    @property
    def doubling_time(self) -> float:
        """ln 2 / r, or infinity if cases do not grow."""
        return doubling_time(self.growth_rate)

    @property
    def doubling_interval(self) -> tuple[float, float]:
        return doubling_time(self.interval[1]), doubling_time(self.interval[0])

    @property
    def halving_time(self) -> float:
        """ln 2 / −r, or infinity if cases do not fall."""
        return doubling_time(-self.growth_rate)

    @property
    def halving_interval(self) -> tuple[float, float]:
        return doubling_time(-self.interval[0]), doubling_time(-self.interval[1])


@dataclass(frozen=True, eq=False)
class Stretches:
    """The stretches of a series over which cases grow or fall steadily.

    Attributes:
        table: for each, its `first` and `last` date, and its `growth_rate` with the `low` and the
            `high` end of its interval.
    """

    table: pd.DataFrame
    _weeks: pd.DataFrame = field(repr=False)

    def plot(self) -> "Figure":
        """The cases by week, with each stretch shaded."""
        from ..presenting.plots.fits import plot_stretches

        if self._weeks.empty:
            raise Refusal("the counts cover no whole week to draw", kind="too_little")
        return plot_stretches(self._weeks, self.table)


def doubling_time(growth_rate: float) -> float:
    return math.log(2) / growth_rate if growth_rate > 0 else math.inf


def fit_growth(
    counts: pd.Series | Mapping[Any, float] | FilePath,
    first: object = None,
    last: object = None,
    *,
    exclude: object = (),
    **options: Any,
) -> GrowthFit:
    """Fit exponential growth to counts of new cases, and warn if it does not fit.

    A count covers the days since the report before it, so reports need not be regular.

    Args:
        counts: a Series by date or by day, or the path of a file. NaN is a count that is not known.
        first, last: the window, ends included, as dates such as "2020-03-01", as the file's weeks
            or as days. It should end before behaviour, testing or immunity changed.
        exclude: a date, or several, whose counts are left out.
        options: `missing="zero"` if a day with no row had no case, and `cumulative` for running
            totals. For a file also `where`, `column`, `date_column`, `day_first`, `weeks`,
            `one_per_row`, `sheet` and `encoding`, as in docs/data-files.md.
    """
    cases = case_counts(counts, **options)
    is_listed = isinstance(exclude, Iterable) and not isinstance(exclude, str)
    given = list(exclude) if is_listed else [] if exclude is None else [exclude]  # type: ignore[call-overload]
    excluded = [moment_in(cases, "exclude", each) for each in given]
    if absent := [shown(each) for each in excluded if each not in cases.series.index]:
        raise Refusal(
            f"there is no count on {listed(absent)}", Message("Check {exclude}."), kind="unknown"
        )
    fit = _fit(cases, *window(cases, first, last), excluded, first is None and last is None)
    for line in fit.warnings:
        warnings.warn(line, stacklevel=2)
    return replace(fit, _source=Source(cases, excluded))


def source_of(fit: GrowthFit) -> Source:
    """A fit that was made by hand has only the counts of its table."""
    return fit._source or Source(case_counts(fit.table["observed"]), [])


def refit(fit: GrowthFit, first: Any, last: Any) -> GrowthFit:
    """The fit of another window of the same counts."""
    cases, excluded = source = source_of(fit)
    return replace(_fit(cases, first, last, excluded, False), _source=source)


def find_stretches(counts: pd.Series | Mapping[Any, float] | FilePath, **options: Any) -> Stretches:
    """The windows of three weeks or more that suit `fit_growth`, which has the same arguments."""
    return _stretches(case_counts(counts, **options))


def _stretches(cases: Counts) -> Stretches:
    series, rows = cases.series, []
    silent, _ = unreported(series, *window(cases, None, None))
    weeks = stretches.weekly(reports(series, silent, True), step_of(series) or 1)
    for first, last in stretches.straight_runs(weeks):
        with suppress(Refusal):  # too few counts
            fit = _fit(cases, first, last, [], False)
            if np.prod(fit.interval) > 0 and is_exponential(fit):
                rows.append((first, last, fit.growth_rate, *fit.interval))
    columns = ["first", "last", "growth_rate", "low", "high"]
    return Stretches(pd.DataFrame(rows, columns=columns), weeks)


def is_exponential(fit: GrowthFit) -> bool:
    return all(warning.kind != "not_exponential" for warning in fit.warnings)


def _choose_window(cases: Counts, listing: bool) -> Message:
    table = _stretches(cases).table if listing else pd.DataFrame()
    lines = [
        f"\n  {shown(first)} to {shown(last)}: {'doubling' if rate > 0 else 'halving'} in "
        f"{doubling_time(abs(rate)):.3g} days"
        for first, last, rate, *_ in table.itertuples(index=False)
    ]
    if not lines:
        return Message("{} in which they lie on a straight line on a log scale.", _CHOOSE)
    return Message("{}. Cases grow or fall steadily in these:{}.", _CHOOSE, "".join(lines))


def _fit(cases: Counts, first: Any, last: Any, excluded: list[Any], whole: bool) -> GrowthFit:
    """`whole` says that the user gave no window."""
    series, notes, doubts = cases.series, list(cases.notes), list[Note]()
    first, last = _between_joins(cases, first, last, doubts)
    silent, ending = unreported(series, first, last)
    in_window = (series.index >= first) & (series.index <= last)
    whole = whole and elapsed(series.index)[-1] > _LONG
    span = f"from {shown(series.index[in_window][0])} to {shown(series.index[in_window][-1])}"
    if (size := int((in_window & ~silent & series.notna()).sum())) > _MOST_COUNTS:
        cause = f"there are {size:,} counts {span}, and a fit takes at most {_MOST_COUNTS}"
        raise Refusal(cause, _choose_window(cases, whole), kind="too_large")

    def reported(waiting: pd.Series, gaps_covered: bool) -> Reports:
        found = reports(series, waiting, gaps_covered)
        return found.only(found.counts.index.isin(series.index[in_window].difference(excluded)))

    covered, apart = reported(silent, True), reported(silent, False)
    _check_enough(apart.counts, span)
    used = covered if cases.of_totals else _likelier(covered, apart, notes, doubts)
    if not cases.of_totals and series.loc[:last].hasnans:
        blanks_covered = reported(silent | series.isna(), True)
        if _deviance(blanks_covered, used) < _deviance(used, blanks_covered) / 2 - _TIE:
            used = blanks_covered
            note = "the count after the dates with no figure holds their cases."
            notes.append(Note("assumed", note))
    _check_enough(used.counts, span)
    _check_rhythm(cases.waits.loc[first:last], doubts)
    if (used.steps > 1).any():
        note = "some counts cover several days, since the report before, and are fitted so."
        notes.append(Note("reading", note))
    if (ending & in_window).any():
        zeros = f"end with no case on {shown(ending.idxmax())}"
        doubt = f"{zeros}. If it is incomplete, all is well: those zeros are left out."
        doubts.append(Note("left_out", doubt))
    return _regressed(
        used, step_of(series) or 1, span, notes, doubts, lambda: _choose_window(cases, whole)
    )


def _between_joins(cases: Counts, first: Any, last: Any, doubts: list[Note]) -> tuple[Any, Any]:
    """The longest part of the window within which no large series joins the sum."""
    inside = cases.series.loc[first:last].index
    joins = cases.joins[cases.joins.index.isin(inside[1:])]
    leaps = joins[joins["share"] > SMALL_SHARE]
    if not leaps.empty:
        part = inside.isin(leaps.index).cumsum()
        inside = inside[part == np.bincount(part).argmax()]
        first, last = inside[0], inside[-1]
        doubt = "are the only ones fitted, as the sum jumps where a series starts"
        doubts.append(Note("left_out", f"{doubt}: {_starts(leaps)}."))
    if (small := joins[joins.index.isin(inside[1:])])["share"].sum() > SMALL_SHARE:
        doubt = f"also rise because series start late, which biases the fit: {_starts(small)}"
        doubts.append(Note("added_up", Message("{}. Leave them out with {where}.", doubt)))
    return first, last


def _starts(joins: pd.DataFrame) -> str:
    by_day = joins["names"].explode().items()
    return listed((f"{quoted(name)} on {shown(day)}" for day, name in by_day), 6)


def _check_rhythm(waits: pd.DataFrame, doubts: list[Note]) -> None:
    """Weekday factors absorb a region's backlogs only if they come alike in every week."""
    changes = (waits.to_numpy()[7:] != waits.to_numpy()[:-7]).sum(axis=0)
    if names := listed(map(quoted, waits.columns[changes >= _CHANGED_DAYS])):
        doubt = f"add up series that change their days of reporting, which biases the fit: {names}"
        doubts.append(Note("added_up", Message("{}. Fit each on its own, with {where}.", doubt)))


def _deviance(of: Reports, beside: Reports) -> float:
    """That of a Poisson fit to the counts that both have."""
    shared = of.only(of.counts.index.isin(beside.counts.index))
    enough = len(shared.counts) >= _FEWEST_COUNTS and shared.counts.any()
    return Regression.of(shared).fitted(Poisson()).deviance if enough else math.inf


def _likelier(covered: Reports, apart: Reports, notes: list[Note], doubts: list[Note]) -> Reports:
    """Whether the count after an absent date holds its cases, as the counts themselves suggest."""
    shared = apart.only(apart.counts.index.isin(covered.counts.index))
    after_gaps = covered.counts[covered.steps > shared.steps]
    if after_gaps.empty or len(covered.counts) < _FEWEST_COUNTS:
        return apart
    if after_gaps.median() <= _FEW_CASES and (apart.counts % 1 == 0).all() and apart.counts.all():
        doubt = "have no zero, and some dates have no row. If those had no case, set"
        doubts.append(Note("assumed", Message("{} {missing} to 'zero'.", doubt)))
        return covered
    if (gain := _deviance(apart, covered) - _deviance(covered, apart)) > _TIE:
        return covered
    if gain < -_TIE:
        note = "some dates have no count, and the next does not hold their cases: left out."
        notes.append(Note("left_out", note))
    return apart


def _regressed(
    used: Reports,
    step: int,
    span: str,
    notes: list[Note],
    doubts: list[Note],
    choose_window: Callable[[], str],
) -> GrowthFit:
    model, index = Regression.of(used), used.counts.index
    slope, means, weights = model.solve()
    if (means / used.steps).min() <= regression.NEGLIGIBLE:
        raise Refusal(
            f"the counts {span} jump from 0, or to it", "Choose a window with cases", kind="misfit"
        )
    rate, error = slope / model.half, regression.error(used, model, means, weights, 0.95)
    trend = np.bincount(used.owner, np.exp(rate * (used.time - used.time.mean())))
    trend *= (means / trend).mean()
    if bend := regression.bend(used, model, means):
        doubt: str = Message("are not exponential: {}. {}", bend, choose_window())
        doubts.append(Note("not_exponential", doubt))
    if (stray := regression.stray(model)) is not None:
        doubt = Message(
            "have one far off the line, which biases the fit: {:,.0f} on {}. If it is "
            "incomplete or a backlog, leave it out with {exclude}.",
            *(model.counts[stray], shown(index[stray])),
        )
        doubts.append(Note("outlier", doubt))
    daily = isinstance(index, pd.DatetimeIndex) and np.median(np.diff(elapsed(index))) == 1
    if daily and not model.has_weekdays:
        doubt = "are too few for weekday effects, which can bias the fit. Give two weeks."
        doubts.append(Note("few_counts", doubt))
    table = {"observed": model.counts, "fitted": means, "trend": trend, "days": step * used.steps}
    return GrowthFit(
        rate,
        ((slope - error) / model.half, (slope + error) / model.half),
        pd.DataFrame(table, index),
        tuple(Note(each.kind, Message("The counts {} {}", span, each)) for each in doubts),
        tuple(notes),
    )


def _check_enough(series: pd.Series, span: str) -> None:
    with_cases = int((series > 0).sum())
    if with_cases < _FEWEST_COUNTS or series.sum() < _FEWEST_CASES:
        raise Refusal(
            f"a fit needs {_FEWEST_CASES} cases and {_FEWEST_COUNTS} counts above 0, and {span} "
            f"there are {series.sum():,.0f} and {with_cases}",
            "Choose a longer window",
            kind="too_little",
        )
