"""Figures 4.3 and S8 to S12: the reduced model against simulated outbreaks.

A variant has boxes of errors, or the plane of peak and final sizes, or both.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from store.results import Results
from study.published import REDUCTION_BOUND
from study.uniform import uniform_outcomes
from study.variants import parse_variant

from . import style
from .boxes import draw_boxes, error_box

_OUTCOMES = ("peak_size", "final_size")


def table(results: Results) -> pd.DataFrame:
    """`panel` tells the rows apart: a count, a box, one outbreak, or a point of the black line."""
    return pd.concat(
        part.assign(variant=variant)
        for variant in results.options["variants"]
        for part in _parts(results, variant)
    )


def _parts(results: Results, variant: str) -> Iterator[pd.DataFrame]:
    fastest: dict[float, float] = {}
    for scenario, runs in results.runs(variant, "A"):
        rows = [{"panel": "count", "runs": len(runs), "outbreaks": runs["outbreak"].sum()}]
        if results.options["boxes"]:
            rows += [
                {"panel": f"{each}_error", **error_box(runs, "reduced", each)} for each in _OUTCOMES
            ]
        yield pd.DataFrame(rows).assign(scenario=scenario.name)
        if results.options["plane"]:
            outbreaks = results.plotted(runs[runs["outbreak"]])
            yield outbreaks[["scenario", "distribution", *_OUTCOMES]].assign(panel="outbreak")
            fastest[scenario.gamma] = max(runs["growth_rate"].max(), fastest.get(scenario.gamma, 0))

    # Without a latent period the line is the same for every γ.
    mu = parse_variant(variant).mu
    for gamma, top in fastest.items():
        rates = np.linspace(0.02, 1, 60) ** 2 * max(1.1 * top, 0.1 * gamma)
        line = pd.DataFrame(uniform_outcomes(r, gamma, mu, 1e-9) for r in rates)
        yield line.assign(panel="uniform", gamma=gamma)[["panel", "gamma", *_OUTCOMES]]


def draw(table: pd.DataFrame, results: Results) -> Figure:
    variants, boxes, plane = (results.options[key] for key in ("variants", "boxes", "plane"))
    rows: list[Any] = [[f"{variant} {each}" for each in _OUTCOMES] for variant in variants if boxes]
    planes = [f"{variant} plane" for variant in variants if plane]
    rows += [planes * 2] if boxes and plane else [planes] if plane else []
    figure = style.page(0.9 + 2.4 * len(rows))
    grid = figure.subplot_mosaic(rows)

    notes = []
    for name in variants:
        own, label = table[table["variant"] == name], parse_variant(name).label
        totals = own.loc[own["panel"] == "count", ["outbreaks", "runs"]].sum()
        notes.append(f"{label}: {style.outbreak_count(*totals)}.")
        for outcome in _OUTCOMES if boxes else []:
            axes, words = grid[f"{name} {outcome}"], outcome.replace("_", " ")
            draw_boxes(axes, own[own["panel"] == f"{outcome}_error"], results.scenarios)
            axes.set(title=f"{label}\n{words.capitalize()}", xlabel="Scenario")
            if results.options.get("bound"):
                _draw_bound(axes)
        if boxes:
            grid[f"{name} peak_size"].set_ylabel("Reduced − simulated\n(share of the population)")
        if plane:
            _draw_plane(grid[f"{name} plane"], own, results)
            grid[f"{name} plane"].set_title(label if len(variants) > 1 else "")
    if plane:
        grid[planes[0]].set_ylabel(style.AXIS_LABELS["final_size"])
        style.scenario_legend(figure, results.scenarios, black_line="Uniform\nmixing")
    else:
        style.key_to_tags(figure, results.scenarios)
    if results.options.get("bound"):
        notes.append(f"Dashed lines: the article's bound of ±{100 * REDUCTION_BOUND:g} points.")
    style.footnote(figure, *notes)
    return figure


def _draw_bound(axes: Axes) -> None:
    for bound in (-REDUCTION_BOUND, REDUCTION_BOUND):
        axes.axhline(bound, color="black", linestyle="--", linewidth=0.8, zorder=1)


def _draw_plane(axes: Axes, rows: pd.DataFrame, results: Results) -> None:
    outbreaks, uniform = (rows[rows["panel"] == panel] for panel in ("outbreak", "uniform"))
    style.points(
        axes, outbreaks, *_OUTCOMES, markersize=2.2, **style.by_scenario(results.scenarios)
    )
    style.lines(axes, uniform, *_OUTCOMES, units="gamma", color="black", linewidth=0.9)
    if outbreaks.empty:
        style.say_no_outbreak(axes)
    axes.set_xlabel(style.AXIS_LABELS["peak_size"])
