"""Figure B.1: where the scenarios lie, by speed and by share of general infections."""

import pandas as pd
from matplotlib.figure import Figure

from store.results import Results
from study.published import published

from . import style

_OWN = "workplaces"  # the study's own distribution, among those of set A


def table(results: Results) -> pd.DataFrame:
    own = pd.DataFrame(
        {"scenario": scenario.name, "distribution": _OWN, **results.own_values(scenario)}
        for scenario in results.scenarios
    )
    columns = ["scenario", "distribution", "growth_rate", "p_g"]
    rows = pd.concat([own[columns], results.exact("sir", "A")[columns]], ignore_index=True)
    gamma = rows["scenario"].map({each.name: each.gamma for each in results.scenarios})
    return rows.assign(r_0=1 + rows["growth_rate"] / gamma)


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(1, 1, 4.6)
    axes = grid[0, 0]
    on_set, own = table[table["distribution"] != _OWN], table[table["distribution"] == _OWN]
    look = style.by_scenario(results.scenarios)
    style.points(axes, on_set, "p_g", "r_0", **look)
    black = {"hue": None, "palette": None, "color": "black", "markersize": 5}
    style.lines(axes, own, "p_g", "r_0", **look | black)
    for scenario, point in zip(results.scenarios, own[["p_g", "r_0"]].to_numpy(), strict=True):
        # Neighbours in the table tend to be neighbours here, so their tags take turns.
        shift, side = ((4, 3), "left") if scenario.position % 2 == 0 else ((-4, -3), "right")
        tag = style.tag_of(scenario)
        axes.annotate(tag, point, shift, textcoords="offset points", ha=side, va="center")

    literature, bands = published()["literature"], []
    for key, span, line, colour in (
        ("r_0", axes.axhspan, axes.axhline, "#999999"),
        ("p_g", axes.axvspan, axes.axvline, "#C9B37E"),
    ):
        low, estimate, high = literature[key]["values"]
        bands.append(
            span(low, high, facecolor=colour, alpha=0.25, label=literature[key]["label"], zorder=0)
        )
        line(estimate, color=colour, linewidth=0.6, zorder=1)
    if table["r_0"].min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "23468" else "")
    axes.set(xlabel=style.AXIS_LABELS["p_g"], ylabel="Reproduction number $R_0 = 1 + r/\\gamma$")
    style.scenario_legend(figure, results.scenarios)
    style.top_legend(figure, bands, ncols=1)
    left_out = "The article's other points from the literature are left out."
    style.footnote(figure, left_out, workplaces=results.workplaces)
    return figure
