"""Figures 3.5 and X3: exact quantities against the teleworking rate."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import epifootprint as ef
from store.results import Results

from . import style

_SHARES = {"p_g": "general", "p_h": "household", "p_w": "workplace"}


def table(results: Results) -> pd.DataFrame:
    scenario, rows = results.scenarios[0], []
    grid = np.linspace(ef.teleworking_rate(results.workplaces), 1, 101)
    for strategy in results.options["strategies"]:
        threshold = ef.teleworking_threshold(results.model(scenario), strategy)
        for rate in np.unique(grid if threshold is None else np.append(grid, threshold)):
            model = results.model(scenario, ef.telework(results.workplaces, strategy, rate))
            row = {"strategy": strategy, "threshold": threshold, "teleworking_rate": rate}
            row |= ef.reproduction_number(model)._asdict()
            if results.options["beside"] == "final_size":
                row["final_size"] = ef.final_size(model)
            rows.append(row)
    return pd.DataFrame(rows)


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(1, 2, 3.3)
    left, right = grid[0]
    style.lines(left, table, "teleworking_rate", "r_i", **style.BY_STRATEGY)
    (_draw_final_size if results.options["beside"] == "final_size" else _draw_shares)(right, table)
    legend = []
    for strategy, rows in table.groupby("strategy", sort=False):
        look, threshold = style.strategy_look(strategy), rows["threshold"].iloc[0]
        if rows["r_i"].iloc[0] <= 1:
            verdict = "$R_I$ ≤ 1 without it"
        elif pd.isna(threshold):
            verdict = "$R_I$ stays above 1"
        else:
            verdict = f"$R_I$ = 1 at {threshold:.3f}"
            for axes in (left, right):
                axes.axvline(threshold, **look, linewidth=0.7)
        legend.append(look | {"label": f"{look['label']}: {verdict}"})

    left.axhline(1, color="black", linewidth=0.8, linestyle=":")
    left.set_ylabel(style.AXIS_LABELS["r_i"])
    for axes in (left, right):
        axes.set(xlabel=style.AXIS_LABELS["teleworking_rate"], xlim=(0, 1))
    style.top_legend(figure, legend, title=style.title_of(results.scenarios[0], 80))
    style.footnote(figure, workplaces=results.workplaces)
    return figure


def _draw_final_size(axes: Axes, table: pd.DataFrame) -> None:
    style.lines(axes, table, "teleworking_rate", "final_size", **style.BY_STRATEGY)
    axes.set_ylabel(style.AXIS_LABELS["final_size"])
    if not table["final_size"].any():
        style.say_no_outbreak(axes)


def _draw_shares(axes: Axes, table: pd.DataFrame) -> None:
    shares = table.rename(columns=_SHARES).melt(
        ["strategy", "teleworking_rate"], list(_SHARES.values()), "layer", "share"
    )
    by_layer = style.BY_STRATEGY | {"hue": "layer", "palette": style.LAYER_COLOURS}
    style.lines(axes, shares, "teleworking_rate", "share", **by_layer)
    axes.set(ylabel="Share of infections\n(per generation)", ylim=(0, None))
    axes.legend(
        [Line2D([], [], color=colour) for colour in style.LAYER_COLOURS.values()],
        ["General $p_G$", "Household $p_H$", "Workplace $p_W$"],
        loc="lower center",
        bbox_to_anchor=(0.42, 1),
        ncols=3,
        fontsize=7,
        handlelength=1,
        columnspacing=0.8,
    )
