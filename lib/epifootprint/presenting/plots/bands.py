"""A panel of quantiles over time, with the measures behind it, and its legend."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...core.measures import Measure, end_of, is_switched, restricts
from .canvas import say
from .style import PLOT_STYLE

COLOUR = PLOT_STYLE.palette[0]
_ALPHAS = 0.15, 0.35  # of the outer band, and of the inner one
_SHADE: dict[str, Any] = {"color": "#DDAA33", "alpha": 0.2, "linewidth": 0, "zorder": 0.8}
_VACCINATION: dict[str, Any] = {"color": "#117733", "linestyle": ":", "linewidth": 1.2}
_VISIBLE = 0.005  # of a curve's height


def draw_bands(axes: Axes, quantiles: pd.DataFrame, colour: str = COLOUR) -> None:
    """The columns are three or five quantiles in rising order, with the median in the middle."""
    if quantiles.empty:
        say(axes, "No outbreak")
        return
    middle = quantiles.shape[1] // 2
    for place, alpha in enumerate(_ALPHAS[-middle:]):
        edges = quantiles.iloc[:, place], quantiles.iloc[:, -1 - place]
        axes.fill_between(quantiles.index, *edges, color=colour, alpha=alpha, linewidth=0)
    axes.plot(quantiles.iloc[:, middle], color=colour)


def band_key(*bands: str, median: str = "Median") -> list[Artist]:
    """The legend of `draw_bands`. `bands` are their names, the inner one first."""
    alphas = zip(bands, reversed(_ALPHAS), strict=False)
    patches = (Patch(fc=COLOUR, alpha=alpha, label=text) for text, alpha in alphas)
    return [Line2D([], [], color=COLOUR, label=median), *patches]


def key_of_runs(runs: int) -> list[Artist]:
    return band_key("Middle half of runs", "Middle 90 %") if runs > 1 else band_key(median="Run")


def last_day(tables: Sequence[pd.DataFrame]) -> float:
    """When the last of these bands has become too thin to see."""
    tops = [each.iloc[:, -1] for each in tables if len(each) > 1]
    ends = [max(top.index[top >= _VISIBLE * top.max()][-1], top.index[1]) for top in tops]
    return max(1.05 * max(ends, default=1), 1)


def shade(
    axes: Axes, measures: Sequence[Measure], starts: Sequence[float], curves: pd.DataFrame
) -> None:
    """Mark the measures, within the time that the axes show already.

    One that the counts switch is shaded up to the share of the runs in which it holds.
    """
    left, right = axes.get_xlim()
    for number, (measure, start) in enumerate(zip(measures, starts, strict=True), start=1):
        if (column := f"holds_{number}") in curves and restricts(measure):
            share = curves.groupby("time")[column].sum() / curves["run"].nunique()
            heights: dict[str, Any] = {"step": "post", "transform": axes.get_xaxis_transform()}
            axes.fill_between(share.index, share, **heights, **_SHADE)
        if math.isnan(start) or start >= right:
            continue
        if restricts(measure) and not is_switched(measure):
            axes.axvspan(start, min(end_of(measure, start), right), **_SHADE)
        if measure.vaccinate:
            for day in {start, min(start + (measure.vaccinate_over or 1) - 1, right)}:
                axes.axvline(day, clip_on=False, zorder=3, **_VACCINATION)
    axes.set_xlim(left, right)


def measure_key(measures: Sequence[Measure]) -> list[Artist]:
    handles: list[Artist] = []
    if any(map(restricts, measures)):
        handles.append(Patch(label="Measures in force", **_SHADE))
    if any(each.vaccinate for each in measures):
        over_days = any(each.vaccinate_over for each in measures)
        text = "Vaccination begins, ends" if over_days else "Vaccination"
        handles.append(Line2D([], [], label=text, **_VACCINATION))
    return handles
