"""The two pictures of a comparison."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...comparison.timeline import costs_per_head
from ...core.measures import NOTHING
from .. import wording
from .canvas import PERCENT, footnote, label, panels, say, top_legend
from .projections import plot_projections
from .runs import COLOUR, REFERENCE, draw_bands, key, last_day, shade
from .style import PLOT_STYLE

if TYPE_CHECKING:
    from ...comparison.policies import Comparison

_MARKERS = "osv^D<>PXph"  # eleven, against twelve colours


def plot_curves(comparison: "Comparison", starts: Mapping[str, Sequence[float]]) -> Figure:
    if comparison.fit:
        return plot_projections(comparison, comparison.fit, starts)
    summary, population = comparison.summary, comparison.population
    curves = {name: comparison.bands(name) / population for name in summary.index}
    titles = wording.titles(comparison)
    columns = 2 if len(curves) in (1, 2, 4) else 3
    rows = math.ceil(len(curves) / columns)
    end, runs = last_day(curves.values()), len(comparison.tables[NOTHING][0])

    with PLOT_STYLE.context():
        figure, grid = panels(rows, columns, 1.2 + 1.7 * rows, sharey=True)
        for place, (name, axes) in enumerate(zip(curves, grid, strict=False)):
            if name != NOTHING:
                axes.plot(curves[NOTHING]["median"], **REFERENCE)
            draw_bands(axes, curves[name], COLOUR)
            count = f"Outbreaks: {summary['outbreaks'][name]:,} of {runs:,}"
            axes.set(
                title=f"{label(titles[name], 78 // columns)}\n{count}", xlim=(0, end), ylabel=None
            )
            axes.set_xlabel("Day" if place + columns >= len(curves) else "")
            shade(axes, comparison.policies[name], starts[name])
        for axes in grid[len(curves) :]:
            axes.remove()
        grid[0].set_ylim(0, None if summary["outbreaks"].any() else 0.1)
        grid[0].yaxis.set_major_formatter(PERCENT)
        figure.supylabel("Infectious (share of the population)", fontsize="medium")
        measures = [each for policy in comparison.policies.values() for each in policy]
        reference = Line2D([], [], label="Median of doing nothing", **REFERENCE)
        top_legend(figure, [*key(measures, summary["outbreaks"].max()), reference])
        note = f"Outbreaks among {population:,} people. Runs that die out early are left out."
        if any(each.trigger for each in measures):
            note += " A triggered measure is shaded from its median day."
        footnote(figure, note)
    return figure


def plot_costs(comparison: "Comparison") -> Figure:
    population, summary = comparison.population, comparison.summary.drop(NOTHING)
    averted = summary[["for_good", "for_good_low", "for_good_high"]] / population
    costs = costs_per_head(comparison.model, population, summary)
    costs = costs[[name for name in costs if costs[name].any()] or list(costs)[:1]]
    colours = dict(zip(summary.index, cycle(PLOT_STYLE.palette), strict=False))
    markers = dict(zip(summary.index, cycle(_MARKERS), strict=False))
    names = [label(name, 42, 2) for name in list(wording.titles(comparison).values())[1:]]
    legend_lines = sum(name.count("\n") + 1 for name in names) / 2

    with PLOT_STYLE.context():
        figure, grid = panels(1, costs.shape[1], 3.1 + 0.18 * legend_lines, sharey=True)
        for cost, axes in zip(costs, grid, strict=True):
            axes.axhline(0, color=PLOT_STYLE.grey, linewidth=0.7)
            if averted["for_good"].isna().all():
                say(axes, "No outbreak to avert")
                axes.set_ylim(0, 1)
            else:
                ends = averted["for_good_low"], averted["for_good_high"]
                axes.vlines(costs[cost], *ends, colors=list(colours.values()), linewidth=1)
                looks = {"hue": "policy", "style": "policy", "palette": colours, "markers": markers}
                points = averted.join(costs).reset_index()
                sns.scatterplot(points, x=cost, y="for_good", s=42, legend=False, ax=axes, **looks)
            right = 1.08 * costs[cost].max() if costs[cost].any() else 1
            axes.set(xlabel=label(cost, 90 // len(grid)), xlim=(-0.04 * right, right))
        grid[0].set_ylabel("Infections averted permanently\n(share of the population)")
        grid[0].yaxis.set_major_formatter(PERCENT)
        handles = [
            Line2D([], [], linestyle="none", color=colours[name], marker=markers[name])
            for name in summary.index
        ]
        figure.legend(handles, names, loc="outside upper center", ncols=2)
        lines = (
            "span 95 % of the fit's epidemics" if comparison.fit else "are paired 95 % intervals"
        )
        footnote(figure, f"Lines {lines}. Days are counted until each run ends.")
    return figure
