"""The growth rate of reported cases, from a log-linear count regression.

While infections grow at the rate r so do reports, whatever their delay and whatever share is
reported, as long as neither changes.
"""

import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...core.notes import Note, as_notes
from ...core.refusals import Message, Refusal
from ...reading.cells import FilePath
from ..counts.coverage import reports, step_of, unreported
from ..counts.dates import elapsed, shown
from ..counts.series import Counts, case_counts, ends_of
from ..counts.window import Window, covered_days, read_window
from . import regression, stretches
from .readings import check_readings, deviance
from .regression import Regression

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_COUNTS, _FEWEST_CASES = 400, 10
_LONG = 56  # days. A shorter series has no room for stretches.
_CHOOSE = Message("Choose a window with {first} and {last}")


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
    _window: Window | None = field(default=None, repr=False)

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
        from ...presenting.plots.fits import plot_stretches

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
        options: `missing="zero"` if a day with no row had no case, `cumulative` for running
            totals, and `covers` for the days of a count. For a file also `where`, `column`,
            `date_column`, `day_first`, `weeks`, `one_per_row`, `sheet` and `encoding`, as in
            docs/data-files.md.
    """
    window = read_window(counts, first, last, exclude, **options)
    fit = fit_window(window, whole=first is None and last is None)
    for line in fit.warnings:
        warnings.warn(line, stacklevel=2)
    return fit


def window_of(fit: GrowthFit) -> Window:
    """A fit that was made by hand has only the counts of its table."""
    return fit._window or read_window(fit.table["observed"], None, None)


def find_stretches(counts: pd.Series | Mapping[Any, float] | FilePath, **options: Any) -> Stretches:
    """The windows of three weeks or more that suit `fit_growth`, which has the same arguments."""
    return _stretches(case_counts(counts, **options))


def _stretches(cases: Counts) -> Stretches:
    series, rows = cases.series, []
    silent, _ = unreported(series, *ends_of(cases, None, None), cases.covers)
    weeks = stretches.weekly(
        reports(series, silent, cases.covers or "before"), step_of(series) or 1
    )
    for first, last in stretches.straight_runs(weeks):
        with suppress(Refusal):  # too few counts
            fit = fit_window(Window(cases, first, last, []))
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


def fit_window(window: Window, *, whole: bool = False) -> GrowthFit:
    """`whole` says that the user gave no window."""
    cases = window.cases
    listing = whole and elapsed(cases.series.index)[-1] > _LONG

    def check_size(dates: pd.Index, span: str) -> None:
        if len(dates) > MOST_COUNTS:
            cause = f"there are {len(dates):,} counts {span}, and a fit takes at most {MOST_COUNTS}"
            raise Refusal(cause, _choose_window(cases, listing), kind="too_large")

    covered = covered_days(window, deviance, check_size, _FEWEST_CASES)
    check_readings(covered)
    used, span, notes, doubts, _ = covered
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
        doubt: str = Message("are not exponential: {}. {}", bend, _choose_window(cases, listing))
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
    step = step_of(cases.series) or 1
    table = {"observed": model.counts, "fitted": means, "trend": trend, "days": step * used.steps}
    return GrowthFit(
        rate,
        ((slope - error) / model.half, (slope + error) / model.half),
        pd.DataFrame(table, index),
        covered.warnings,
        tuple(notes),
        window,
    )
