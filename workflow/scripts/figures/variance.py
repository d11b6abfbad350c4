"""Figures 3.4, 3.7 and S2 to S7: outcomes against the variance of workplace sizes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from store.results import Results
from study.variants import parse_variant

from . import style

_OUTCOMES = ("growth_rate", "final_size", "peak_size")


def table(results: Results) -> pd.DataFrame:
    """A row per plotted run. Sizes are blank unless it is an outbreak."""
    parts = []
    for _, runs in results.runs(results.options["variants"][0], results.options["set_name"]):
        runs.loc[~runs["outbreak"], ["final_size", "peak_size"]] = np.nan
        rows = runs[
            ["scenario", "distribution", "replicate", "mean", "variance", *_OUTCOMES]
        ].assign(
            **{f"fitted_{outcome}": _fitted(runs, outcome) for outcome in _OUTCOMES},
            runs=len(runs),
            outbreaks=runs["outbreak"].sum(),
        )
        parts.append(results.plotted(rows))
    return pd.concat(parts)


def _fitted(runs: pd.DataFrame, outcome: str) -> pd.Series:
    """The least-squares line, over the variances at which there is something to fit."""
    known = runs.dropna(subset=outcome)
    if known["variance"].round(6).nunique() < 2:
        return pd.Series(np.nan, runs.index)
    line = np.polynomial.Polynomial.fit(known["variance"], known[outcome], 1)
    within = runs["variance"].between(known["variance"].min(), known["variance"].max())
    return pd.Series(line(runs["variance"].to_numpy()), runs.index).where(within)


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(len(_OUTCOMES), len(results.scenarios), 5.6, sharex=True)
    for column, scenario in zip(grid.T, results.scenarios, strict=True):
        runs = table[table["scenario"] == scenario.name]
        look = style.scenario_look(scenario)
        for axes, outcome in zip(column, _OUTCOMES, strict=True):
            points = runs[["variance", outcome]].dropna().drop_duplicates()
            style.points(axes, points, "variance", outcome, **look, markersize=2.6)
            style.lines(axes, runs, "variance", f"fitted_{outcome}", color="black", linewidth=0.7)
            axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            if points.empty:
                style.say_no_outbreak(axes)
                axes.set_yticks([])
        column[0].set_title(style.title_of(scenario, 72 // len(results.scenarios)), fontsize=8)
        counts = runs.iloc[0]
        column[1].set_title(
            style.outbreak_count(counts["outbreaks"], counts["runs"]).replace(" in", "\nin"),
            fontsize=7,
        )
    for axes, outcome in zip(grid[:, 0], _OUTCOMES, strict=True):
        axes.set_ylabel(style.AXIS_LABELS[outcome])
    figure.align_ylabels()
    variant = parse_variant(results.options["variants"][0])
    rates = "Linear rates" if variant.name == "sir" else variant.label
    figure.suptitle(f"{rates}, workplaces of mean size {table['mean'].iloc[0]:g}", fontsize=9)
    figure.supxlabel("Variance of workplace sizes (people²)", fontsize=8)
    return figure
