"""Figure X2: the reduced model and the exact methods against the same simulated outbreaks."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from store.results import Results

from . import style
from .boxes import draw_boxes, error_box

_EXACT_METHODS = {"final_size": "exact final size", "peak_size": "large-population limit"}


def table(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "scenario": scenario.name,
            "outcome": outcome,
            "method": method,
            **error_box(runs.dropna(subset=f"exact_{outcome}"), method, outcome),
        }
        for scenario, runs in results.runs("sir", "A")
        for outcome in _EXACT_METHODS
        for method in ("reduced", "exact")
    )


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(2, 1, 5.4, sharex=True)
    for axes, (outcome, name) in zip(grid[:, 0], _EXACT_METHODS.items(), strict=True):
        for method, offset in (("reduced", -0.19), ("exact", 0.19)):
            boxes = table[(table["outcome"] == outcome) & (table["method"] == method)]
            draw_boxes(axes, boxes, results.scenarios, offset=offset, width=0.3, filled=offset < 0)
        count = style.outbreak_count(boxes["outbreaks"].sum(), boxes["runs"].sum())
        words = outcome.replace("_", " ").capitalize()
        axes.set_title(f"{words}: reduced model and {name}\n({count})")
        axes.set_ylabel("Method − simulated\n(share of the population)")
    grid[1, 0].set_xlabel("Scenario")
    legend = [
        Patch(facecolor="#AAAAAA", edgecolor=style.GREY, label="Reduced model (left)"),
        Patch(facecolor="white", edgecolor=style.GREY, label="Exact method (right)"),
    ]
    style.top_legend(figure, legend)
    style.key_to_tags(figure, results.scenarios)
    return figure
