"""The observed counts, and those that follow under each policy."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import StrMethodFormatter

from ...comparison.by_date import LEVELS
from ...core.measures import NOTHING
from ...projection.curves import quantiles
from ...projection.ensemble import Ensemble
from ...projection.reporting import Reporting
from ...projection.simulation import LONGEST, future_counts
from .. import wording
from .canvas import Picture, count_scale, footnote, label, top_legend
from .runs import COLOUR, REFERENCE, measure_key, shade
from .style import PLOT_STYLE

if TYPE_CHECKING:
    from ...comparison.policies import Comparison

OBSERVED: dict[str, Any] = {
    "color": PLOT_STYLE.palette[1],
    "marker": "o",
    "linestyle": "none",
    "zorder": 3,
}
_BANDS = {(0.25, 0.75): ("Middle half", 0.35), (0.025, 0.975): ("Middle 95 %", 0.15)}
_PAST: dict[str, Any] = {"color": PLOT_STYLE.grey, "alpha": 0.13, "linewidth": 0, "zorder": 0.7}
_VISIBLE = 0.005  # of the highest band
_DAYS_BEHIND, _DAYS_AHEAD = 42, 28  # in the first panel


def plot_projections(
    comparison: "Comparison", fit: Ensemble, starts: Mapping[str, Sequence[float]]
) -> Figure:
    reporting, titles = fit.reporting, wording.titles(comparison)
    draws = {name: future_counts(fit, *comparison.tables[name]) for name in comparison.policies}
    counts = pd.DataFrame(reporting.counts).set_index("last_day")
    past = _by_week(counts[["cases"]], counts["days"])
    weekly = {name: quantiles(_by_week(x, reporting.period), LEVELS) for name, x in draws.items()}
    columns = 2 if len(draws) in (1, 2, 4) else 3
    rows, runs = math.ceil(len(draws) / columns), comparison.tables[NOTHING][0]
    tops = pd.concat([each[0.975] for each in weekly.values()])
    visible = tops.index[tops >= _VISIBLE * tops.max()]
    end = min(1.1 * max(visible, default=0) + 14, runs["days"].iloc[0])
    heights = 2.0, 0.1 + 1.6 * rows

    with PLOT_STYLE.context():
        figure = Picture((PLOT_STYLE.width, 0.9 + sum(heights)), layout="constrained")
        halves = figure.add_gridspec(2, height_ratios=heights)
        top, bottom = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
        _next_weeks(axes := top.subplots(), reporting, counts, draws[NOTHING])
        shade_past(axes, fit, lambda days: days)
        grid = list(bottom.subplots(rows, columns, squeeze=False, sharey=True).flat)
        for name, axes in zip(draws, grid, strict=False):
            axes.plot(past, markersize=1.5, **OBSERVED)
            if name != NOTHING:
                axes.plot(weekly[NOTHING][0.5], **REFERENCE)
            draw_band(axes, weekly[name])
            axes.set_title(label(titles[name], 84 // columns))
            time_axis(axes, reporting, reporting.first_day, end, 5)
            shade(axes, comparison.measures(name), starts[name])
            shade_past(axes, fit, lambda days: days)
        for axes in grid[len(draws) :]:
            axes.remove()
        grid[0].set_ylim(0, None)
        bottom.supylabel("Counts a day (weekly mean)", fontsize="medium")
        measures = [each for name in comparison.policies for each in comparison.measures(name)]
        reference = Line2D([], [], label="Median of doing nothing", **REFERENCE)
        top_legend(figure, [*band_key(), reference, *measure_key(measures), *past_key(fit)])
        footnote(
            figure, f"{wording.basis(comparison)} This is a model's answer, and not a forecast."
        )
    return figure


def _next_weeks(
    axes: Axes, reporting: Reporting, counts: pd.DataFrame, draws: pd.DataFrame
) -> None:
    """Each count stands on its date in the file."""
    ahead = quantiles(draws.loc[: max(_DAYS_AHEAD, reporting.period) - 1], LEVELS)
    behind = counts["cases"].loc[-_DAYS_BEHIND:]
    if len(set(reporting.weekdays)) == 1:  # so counts of other lengths are brought to the period's
        behind = (behind * reporting.period / counts["days"]).dropna()
    axes.plot(behind.index - reporting.lag, behind, markersize=2.5, **OBSERVED)
    per = "a day" if reporting.period == 1 else f"in {reporting.period} days"
    draw_band(axes, ahead.set_axis(ahead.index - reporting.lag))
    axes.set(
        title="The first weeks, if nothing more is done",
        ylabel=f"Counts {per} (log scale)",
    )
    count_scale(axes, pd.concat([behind, ahead[0.025], ahead[0.975]]))
    time_axis(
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


def draw_band(axes: Axes, table: pd.DataFrame) -> None:
    for (low, high), (_, alpha) in _BANDS.items():
        axes.fill_between(table.index, table[low], table[high], color=COLOUR, alpha=alpha, lw=0)
    axes.plot(table[0.5], color=COLOUR)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def shade_past(axes: Axes, fit: Ensemble, place: Callable[[list[float]], Any]) -> None:
    """Within the time that the axes show already. `place` turns days into places on the axis."""
    limits = axes.get_xlim()
    for each in fit.spans():
        axes.axvspan(*place([each.start, min(each.end, LONGEST)]), **_PAST)
    axes.set_xlim(limits)


def past_key(fit: Ensemble) -> list[Patch]:
    return [Patch(label="Past measures in force", **_PAST)] if fit.past else []


def band_key() -> list[Line2D | Patch]:
    return [
        Line2D([], [], label="Observed", markersize=3, **OBSERVED),
        Line2D([], [], color=COLOUR, label="Median"),
        *(Patch(fc=COLOUR, alpha=alpha, label=text) for text, alpha in _BANDS.values()),
    ]


def time_axis(axes: Axes, reporting: Reporting, first: float, last: float, ticks: int) -> None:
    """The axis is in days from day 0, and is labelled with dates if the counts have any."""
    if reporting.dated:
        locator = mdates.AutoDateLocator(minticks=ticks // 3 + 1, maxticks=ticks)
        places = locator.tick_values(*reporting.moments([first, last]).to_pydatetime())
        origin, long = mdates.date2num(reporting.day_zero), last - first > 200
        texts = [f"{x:%b\n%Y}" if long else f"{x.day} {x:%b}" for x in mdates.num2date(places)]
        axes.set_xticks(np.asarray(places) - origin, texts)
    else:
        axes.set_xlabel("Day (0 follows the last count)")
    axes.set_xlim(first, last)
