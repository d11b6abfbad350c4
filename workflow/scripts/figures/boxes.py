"""Box plots of errors, from statistics that are computed one scenario at a time."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from study.scenarios import Scenario

from . import style

_QUANTILES = {
    "minimum": 0,
    "q025": 0.025,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q975": 0.975,
    "maximum": 1,
}


def error_box(runs: pd.DataFrame, method: str, outcome: str) -> dict[str, float]:
    """The statistics of a method's value less the simulated one, over the outbreaks."""
    errors = (runs[f"{method}_{outcome}"] - runs[outcome])[runs["outbreak"]]
    quantiles = dict(zip(_QUANTILES, errors.quantile(list(_QUANTILES.values())), strict=True))
    counts = {"runs": len(runs), "outbreaks": len(errors)}
    return {**counts, "mean": errors.mean(), "standard_error": errors.sem(), **quantiles}


def draw_boxes(
    axes: Axes,
    boxes: pd.DataFrame,
    scenarios: Sequence[Scenario],
    *,
    offset: float = 0.0,
    width: float = 0.62,
    filled: bool = True,
) -> None:
    """One box per scenario, from rows of `error_box` that have a `scenario` column."""
    by_name = boxes.set_index("scenario")
    for position, scenario in enumerate(scenarios):
        box, colour = by_name.loc[scenario.name], style.colour(scenario)
        if box["outbreaks"] == 0:
            axes.text(
                position + offset,
                0.5,
                "no outbreak",
                transform=axes.get_xaxis_transform(),
                rotation=90,
                ha="center",
                va="center",
                color=style.GREY,
            )
            continue
        statistics = {"med": box["median"], "q1": box["q25"], "q3": box["q75"]}
        statistics |= {"whislo": box["q025"], "whishi": box["q975"]}
        line = {"color": colour, "linewidth": 0.9}
        axes.bxp(
            [{**statistics, "fliers": [box["minimum"], box["maximum"]]}],
            positions=[position + offset],
            widths=width,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": (colour, 0.65) if filled else "white", "edgecolor": colour},
            whiskerprops=line,
            capprops=line,
            medianprops={"color": "black", "linewidth": 0.8},
            flierprops={
                "marker": ".",
                "markersize": 2.5,
                "color": colour,
                "markeredgecolor": colour,
            },
        )
    names = [style.tag_of(each) for each in scenarios]
    axes.set_xticks(range(len(names)), names, rotation=90 if len("".join(names)) > 18 else 0)
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.grid(axis="x", visible=False)
    axes.axhline(0, color="black", linewidth=0.6, zorder=1)
