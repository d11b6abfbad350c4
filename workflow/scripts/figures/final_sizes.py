"""Figures 3.2 and S1: the final size of every run, against an exact quantity."""

import pandas as pd
from matplotlib.figure import Figure

from store.results import Results

from . import style


def table(results: Results) -> pd.DataFrame:
    columns = ["scenario", "distribution", "replicate", "r_i", "p_g", "p_h", "p_w", "final_size"]
    return results.plotted_runs("sir", "A")[[*columns, "outbreak"]]


def draw(table: pd.DataFrame, results: Results) -> Figure:
    against = results.options["against"]
    figure, grid = style.panels(1, 1, 3.9)
    axes = grid[0, 0]
    style.points(axes, table, against, "final_size", **style.by_scenario(results.scenarios))
    if against == "r_i":
        axes.axvline(1, color="black", linewidth=0.8, linestyle=":")
    if not table["outbreak"].any():
        style.say_no_outbreak(axes)
    axes.set(xlabel=style.AXIS_LABELS[against], ylabel=style.AXIS_LABELS["final_size"])
    style.scenario_legend(figure, results.scenarios)
    style.footnote(
        figure,
        f"Runs of any size are shown: {style.outbreak_count(table['outbreak'].sum(), len(table))}.",
    )
    return figure
