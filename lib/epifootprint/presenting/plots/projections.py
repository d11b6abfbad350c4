"""The observed counts, those that follow under each policy, and the beds."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...comparison.burden import Burden
from ...comparison.by_date import LEVELS
from ...core.measures import is_switched
from ...projection.curves import quantiles
from ...projection.ensemble import Ensemble
from ...projection.reporting import Reporting
from ...projection.simulation import LONGEST
from .. import wording
from ..burden import basis
from ..numbers import capitalised
from .bands import band_key, draw_bands, last_day
from .canvas import COUNT, Picture, count_scale, date_ticks, footnote, label, top_legend
from .grid import draw_grid, grid_key, shape_of, y_label
from .style import PLOT_STYLE

if TYPE_CHECKING:
    from ...comparison.policies import Comparison

OBSERVED: dict[str, Any] = {
    "color": PLOT_STYLE.palette[1],
    "marker": "o",
    "linestyle": "none",
    "zorder": 3,
}
_CAPACITY: dict[str, Any] = {"color": "#BB2222", "linewidth": 0.9}
_PAST: dict[str, Any] = {"color": PLOT_STYLE.grey, "alpha": 0.13, "linewidth": 0, "zorder": 0.7}
_DAYS_BEHIND, _DAYS_AHEAD = 42, 28  # in the first panel


def plot_projections(comparison: "Comparison", burden: Burden) -> Figure:
    simulated, counted = burden.simulated, capitalised(wording.label(comparison))
    fit, reporting = simulated.fit, simulated.fit.reporting
    draws = {name: burden.draws(name) for name in comparison.policies}
    counts = pd.DataFrame(reporting.counts).set_index("last_day")
    past = _by_week(counts[["cases"]], counts["days"])["cases"]
    weekly = {name: quantiles(_by_week(x, reporting.period), LEVELS) for name, x in draws.items()}
    end = min(last_day(list(weekly.values())) + 14, simulated.settings["days"])
    span = reporting.first_day, end
    heights = [2.0, *[0.1 + 1.6 * shape_of(comparison)[0]] * (2 if burden.beds else 1)]

    with PLOT_STYLE.context():
        figure = Picture((PLOT_STYLE.width, 0.9 + sum(heights)), layout="constrained")
        parts = figure.add_gridspec(len(heights), height_ratios=heights)
        top, middle, *bottom = (figure.add_subfigure(parts[n]) for n in range(len(heights)))
        _next_weeks(axes := top.subplots(), reporting, counts, draws[comparison.baseline], counted)
        title = f"The first weeks under “{wording.titles(comparison)[comparison.baseline]}”"
        axes.set_title(label(title, 100))
        shade_past(axes, fit, lambda days: days)
        for axes in _dated_grid(middle, comparison, fit, weekly, span, 1 / 7, past.max()):
            axes.plot(past, markersize=1.5, **OBSERVED)
        y_label(middle, comparison, f"{counted} a day")
        observed = Line2D([], [], label="Observed", markersize=3, **OBSERVED)
        handles = [observed, *band_key("Middle half", "Middle 95 %"), *grid_key(comparison)]
        if burden.beds:
            beds = {
                name: quantiles(each.loc[span[0] :], LEVELS) for name, each in burden.beds.items()
            }
            handles += _draw_beds(bottom[0], comparison, fit, beds, span)
        top_legend(figure, [*handles, *past_key(fit)])
        note = f"{basis(comparison, simulated)} The small panels show weekly means."
        note += " This is a model's answer, and not a forecast."
        if any(is_switched(each) for policy in comparison.policies.values() for each in policy):
            note += " A switched measure is shaded up to the share of epidemics in which it holds."
        footnote(figure, note)
    return figure


def _dated_grid(
    figure: SubFigure,
    comparison: "Comparison",
    fit: Ensemble,
    tables: Mapping[str, pd.DataFrame],
    span: tuple[float, float],
    least: float,
    other_peak: float,
) -> list[Axes]:
    grid = draw_grid(figure, comparison, tables, span, least=least, other_peak=other_peak)
    for axes in grid.values():
        _time_axis(axes, fit.reporting, *span, 5)
        shade_past(axes, fit, lambda days: days)
        axes.yaxis.set_major_formatter(COUNT)
    return list(grid.values())


def _draw_beds(
    figure: SubFigure,
    comparison: "Comparison",
    fit: Ensemble,
    beds: Mapping[str, pd.DataFrame],
    span: tuple[float, float],
) -> list[Line2D]:
    """Returns what they add to the legend."""
    so_far = beds[comparison.baseline][0.5].loc[:0].max()
    grid = _dated_grid(figure, comparison, fit, beds, span, 1, comparison.capacity or so_far)
    y_label(figure, comparison, "Beds held")
    if not comparison.capacity:
        return []
    for axes in grid:
        axes.axhline(comparison.capacity, **_CAPACITY)
    return [Line2D([], [], label="Capacity", **_CAPACITY)]


def _next_weeks(
    axes: Axes, reporting: Reporting, counts: pd.DataFrame, draws: pd.DataFrame, counted: str
) -> None:
    """Each count stands on its date in the file."""
    ahead = quantiles(draws.loc[: max(_DAYS_AHEAD, reporting.period) - 1], LEVELS)
    behind = counts["cases"].loc[-_DAYS_BEHIND:]
    if len(set(reporting.weekdays)) == 1:  # so counts of other lengths are brought to the period's
        behind = (behind * reporting.period / counts["days"]).dropna()
    axes.plot(behind.index - reporting.lag, behind, markersize=2.5, **OBSERVED)
    per = {1: "a day", 7: "a week"}.get(reporting.period, f"in {reporting.period} days")
    draw_bands(axes, ahead.set_axis(ahead.index - reporting.lag))
    axes.set_ylabel(label(f"{counted} {per}", 28) + "\n(log scale)")
    count_scale(axes, pd.concat([behind, ahead[0.025], ahead[0.975]]))
    _time_axis(
        axes, reporting, behind.index[0] - reporting.lag - 1, max(ahead.index, default=0) + 1, 12
    )


def _by_week(counts: pd.DataFrame, days: pd.Series | int) -> pd.DataFrame:
    """Daily means, in the middle of each week. The horizon's is left out if it is cut short."""
    weeks = counts.index // 7
    covered = pd.Series(days, counts.index).groupby(weeks).sum()
    means = counts.groupby(weeks).sum().div(covered, axis="index")
    if len(means) > 1 and covered.iloc[-1] < 7 and isinstance(days, int) and days == 1:
        means = means.iloc[:-1]
    return means.set_axis(7 * means.index + 3.5)


def shade_past(axes: Axes, fit: Ensemble, place: Callable[[list[float]], Any]) -> None:
    """Within the time that the axes show already. `place` turns days into places on the axis."""
    limits = axes.get_xlim()
    for each in fit.spans():
        axes.axvspan(*place([each.start, min(each.end, LONGEST)]), **_PAST)
    axes.set_xlim(limits)


def past_key(fit: Ensemble) -> list[Patch]:
    return [Patch(label="Past measures in force", **_PAST)] if fit.past else []


def _time_axis(axes: Axes, reporting: Reporting, first: float, last: float, ticks: int) -> None:
    """The axis is in days from day 0, and is labelled with dates if the counts have any."""
    if reporting.dated:
        dates, texts = date_ticks(*reporting.moments([first, last]), most=ticks)
        axes.set_xticks([reporting.day_of(date) for date in dates], texts)
    else:
        axes.set_xlabel("Day (0 follows the last count)")
    axes.set_xlim(first, last)
