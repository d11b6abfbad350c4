"""The two pictures of a comparison."""

from itertools import cycle
from typing import TYPE_CHECKING

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...comparison.timeline import costs_per_head
from ...core.measures import NOTHING
from .. import wording
from ..numbers import capitalised
from .bands import key_of_runs, last_day
from .canvas import COUNT, PERCENT, Picture, footnote, label, panels, say, top_legend
from .grid import draw_grid, grid_key, shape_of, y_label
from .projections import plot_projections
from .style import PLOT_STYLE

if TYPE_CHECKING:
    from ...comparison.policies import Comparison

_MARKERS = "osv^D<>PXph"  # eleven, against twelve colours


def plot_curves(comparison: "Comparison") -> Figure:
    if comparison._burden:
        return plot_projections(comparison, comparison._burden)
    outbreaks, population = comparison.summary["outbreaks"], comparison.population
    tables = {name: comparison.bands(name) / population for name in comparison.policies}
    span, (rows, columns) = (0, last_day(list(tables.values()))), shape_of(comparison)

    with PLOT_STYLE.context():
        figure = Picture((PLOT_STYLE.width, 1.2 + 1.7 * rows), layout="constrained")
        grid = draw_grid(figure, comparison, tables, span, least=1 / population)
        for name, axes in grid.items():
            count = f"Outbreaks: {outbreaks[name]:,} of {comparison._simulated.runs:,}"
            axes.set_title(f"{axes.get_title()}\n{count}")
            axes.yaxis.set_major_formatter(PERCENT)
        for axes in list(grid.values())[-columns:]:
            axes.set_xlabel("Day")
        y_label(figure, comparison, "Infectious (share of the population)")
        top_legend(figure, [*key_of_runs(outbreaks.max()), *grid_key(comparison)])
        note = f"Outbreaks among {population:,} people. Runs that die out early are left out."
        if any(each.trigger for policy in comparison.policies.values() for each in policy):
            note += " A triggered measure is shaded from its median day."
        footnote(figure, note)
    return figure


def plot_costs(comparison: "Comparison") -> Figure:
    population, summary = comparison.population, comparison.summary
    if comparison.baseline == NOTHING:
        summary = summary.drop(NOTHING)
    column, unit, quantity = _benefit(comparison)
    averted = summary[[column, f"{column}_low", f"{column}_high"]] / unit
    averted = averted.set_axis(["averted", "low", "high"], axis="columns")
    costs = costs_per_head(comparison.model, population, summary)
    costs = costs[[name for name in costs if costs[name].any()] or list(costs)[:1]]
    colours = dict(zip(summary.index, cycle(PLOT_STYLE.palette), strict=False))
    markers = dict(zip(summary.index, cycle(_MARKERS), strict=False))
    names = [label(wording.titles(comparison)[name], 42, 2) for name in summary.index]
    legend_lines = sum(name.count("\n") + 1 for name in names) / 2

    with PLOT_STYLE.context():
        figure, grid = panels(1, costs.shape[1], 3.1 + 0.18 * legend_lines, sharey=True)
        for cost, axes in zip(costs, grid, strict=True):
            _draw_costs(axes, averted.assign(cost=costs[cost]), colours, markers)
            axes.set_xlabel(label(cost, 90 // len(grid)))
        grid[0].set_ylabel(quantity)
        grid[0].yaxis.set_major_formatter(COUNT if comparison._burden else PERCENT)
        handles = [
            Line2D([], [], linestyle="none", color=colours[name], marker=markers[name])
            for name in summary.index
        ]
        figure.legend(handles, names, loc="outside upper center", ncols=2)
        lines = "span 95 % of the runs" if comparison._burden else "are paired 95 % intervals"
        note = f"Compared with {wording.baseline(comparison)}. Lines {lines}."
        note += " Days are counted until each run ends."
        footnote(figure, PLOT_STYLE.escape(note))
    return figure


def _benefit(comparison: "Comparison") -> tuple[str, int, str]:
    """The column of the summary that is set against the costs, its unit and its title."""
    summary, horizon = comparison.summary, comparison._simulated.horizon
    by = f" by {wording.day_of(comparison, horizon)}" if horizon else " by the end of the runs"
    if comparison._burden:
        return (
            "counts_averted",
            1,
            label(f"{capitalised(wording.label(comparison))} averted{by}", 40),
        )
    # All policies are drawn by one figure, so the permanent one must be known for each.
    known = summary["for_good"].count() == summary["averted"].count()
    title = f"Infections averted{' permanently' if known else by}\n(share of the population)"
    return "for_good" if known else "averted", comparison.population, title


def _draw_costs(
    axes: Axes, points: pd.DataFrame, colours: dict[str, str], markers: dict[str, str]
) -> None:
    axes.axhline(0, color=PLOT_STYLE.grey, linewidth=0.7)
    if points["averted"].isna().all():
        say(axes, "No outbreak to avert")
        axes.set_ylim(0, 1)
    else:
        ends = points["low"], points["high"]
        axes.vlines(points["cost"], *ends, colors=list(colours.values()), linewidth=1)
        looks = {"hue": "policy", "style": "policy", "palette": colours, "markers": markers}
        table = points.reset_index()
        sns.scatterplot(table, x="cost", y="averted", s=42, legend=False, ax=axes, **looks)
    right = 1.08 * points["cost"].max() if points["cost"].any() else 1
    axes.set_xlim(-0.04 * right, right)
