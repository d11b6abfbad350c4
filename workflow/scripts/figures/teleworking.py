"""Figures 3.5 and X3: exact quantities against the teleworking rate."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import epifootprint as ef
from epifootprint.teleworking import teleworking_rate
from store.results import Results

from . import style

_SHARES = {"p_g": "general", "p_h": "household", "p_w": "workplace"}


def table(results: Results) -> pd.DataFrame:
    scenario, rows = results.scenarios[0], []
    grid = np.linspace(teleworking_rate(results.workplaces), 1, 101)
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
    legend = []
    for strategy, rows in table.groupby("strategy", sort=False):
        look, rates, threshold = (
            style.STRATEGIES[strategy],
            rows["teleworking_rate"],
            rows["threshold"].iloc[0],
        )
        left.plot(rates, rows["r_i"], **look)
        if results.options["beside"] == "final_size":
            right.plot(rates, rows["final_size"], **look)
        else:
            for share, layer in _SHARES.items():
                right.plot(rates, rows[share], **look | {"color": style.LAYER_COLOURS[layer]})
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
    _label_right(right, table, results.options["beside"])
    for axes in (left, right):
        axes.set(xlabel=style.AXIS_LABELS["teleworking_rate"], xlim=(0, 1))
    style.top_legend(figure, legend, title=style.title_of(results.scenarios[0], 80))
    style.footnote(figure, workplaces=results.workplaces)
    return figure


def _label_right(axes: Axes, table: pd.DataFrame, beside: str) -> None:
    if beside == "final_size":
        axes.set_ylabel(style.AXIS_LABELS["final_size"])
        if not table["final_size"].any():
            style.say_no_outbreak(axes)
        return
    axes.set(ylabel="Share of infections\n(per generation)", ylim=(0, None))
    names = {"p_g": "General $p_G$", "p_h": "Household $p_H$", "p_w": "Workplace $p_W$"}
    axes.legend(
        axes.lines[:3],
        names.values(),
        loc="lower center",
        bbox_to_anchor=(0.42, 1),
        ncols=3,
        fontsize=7,
        handlelength=1,
        columnspacing=0.8,
    )
