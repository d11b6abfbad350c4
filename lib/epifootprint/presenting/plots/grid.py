"""A panel of bands for each policy of a comparison, all on one scale."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from .. import wording
from .bands import draw_bands, measure_key, shade
from .canvas import label
from .style import PLOT_STYLE

if TYPE_CHECKING:
    from ...comparison.policies import Comparison

_REFERENCE: dict[str, Any] = {"color": PLOT_STYLE.grey, "linestyle": "--", "linewidth": 0.9}
_DWARFED = 10  # times lower than the highest band, a peak cannot be read on a linear scale
_BELOW_PEAKS = 100  # times lower than the lowest peak, a log scale ends


def shape_of(comparison: "Comparison") -> tuple[int, int]:
    """The rows and the columns."""
    columns = 2 if len(comparison.policies) in (1, 2, 4) else 3
    return math.ceil(len(comparison.policies) / columns), columns


def draw_grid(
    figure: Figure | SubFigure,
    comparison: "Comparison",
    tables: Mapping[str, pd.DataFrame],
    span: tuple[float, float],
    *,
    least: float,
    other_peak: float = math.inf,
) -> dict[str, Axes]:
    """Each policy's five quantiles over a `span` of days, beside the baseline's median.

    The scale is logarithmic if one band dwarfs a median, or the `other_peak` of what else is to be
    drawn. It then stops at `least`, such as one person, or higher.
    """
    rows, columns = shape_of(comparison)
    grid = list(figure.subplots(rows, columns, squeeze=False, sharey=True).flat)
    for axes in grid[len(tables) :]:
        axes.remove()
    panels, titles = dict(zip(tables, grid, strict=False)), wording.titles(comparison)
    for name, axes in panels.items():
        if name != comparison.baseline:
            axes.plot(tables[comparison.baseline].iloc[:, 2], **_REFERENCE)
        draw_bands(axes, tables[name])
        axes.set(title=label(titles[name], 81 // columns), xlim=span)
        measures, course = comparison.measures(name), comparison._simulated.course(name)
        shade(axes, measures, course.typical_starts()[: len(measures)], comparison.tables[name][1])

    drawn = [each for each in tables.values() if each.to_numpy().any()]
    top = max((each.iloc[:, -1].max() for each in drawn), default=0)
    top = max(top, other_peak) if other_peak < math.inf else top
    lowest = max(min([other_peak, *(each.iloc[:, 2].max() for each in drawn)]), least)
    if top > _DWARFED * lowest:
        grid[0].set(yscale="log", ylim=(max(lowest / _BELOW_PEAKS, least / 2), 1.3 * top))
        grid[0].yaxis.set_major_locator(LogLocator(numticks=10))
        grid[0].yaxis.set_minor_locator(NullLocator())
    else:
        grid[0].set_ylim(0, 1.05 * top or 10 * least)
    return panels


def y_label(figure: Figure | SubFigure, comparison: "Comparison", text: str) -> None:
    scale = "\n(log scale)" * (figure.axes[0].get_yscale() == "log")
    figure.supylabel(label(text, 26 * shape_of(comparison)[0]) + scale, fontsize="medium")


def grid_key(comparison: "Comparison") -> list[Artist]:
    """The legend of all but the bands."""
    measures = [each for name in comparison.policies for each in comparison.measures(name)]
    reference = label(f"Median of {wording.baseline(comparison)}", 36, 2)
    return [*measure_key(measures), Line2D([], [], label=reference, **_REFERENCE)]
