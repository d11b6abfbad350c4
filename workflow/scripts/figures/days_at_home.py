"""Figure X5: what each kind of measure achieves, for the days at home that it costs."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from epifootprint import PLOT_STYLE
from store.results import Results
from study.policies import NOTHING

from . import style

_OUTCOMES = ["final_size", "peak_size"]
_Z = 1.96
_LOOKS: dict[str, dict[str, Any]] = {
    **{
        name: style.strategy_look(name) | {"label": f"Teleworking, {name}", "marker": "o"}
        for name in PLOT_STYLE.strategies
    },
    "rota": {"label": "Rotas", "color": "black", "marker": "s"},
    "closure": {"label": "Reactive closure", "color": PLOT_STYLE.palette[5], "marker": "^"},
    "quarantine": {"label": "Household quarantine", "color": PLOT_STYLE.palette[1], "marker": "D"},
}
_NONE = {"label": "No measure", "color": style.GREY, "marker": "*", "linestyle": "none"}


def table(results: Results) -> pd.DataFrame:
    """A row per scenario, measure and strength. Everybody works, so a person is a worker."""
    names = [each.name for each in results.scenarios]
    runs = pd.concat(dict(zip(names, results.illustrations(), strict=True)), names=["scenario"])
    runs["days_at_home"] = runs["telework_days"] + runs["home_days"]
    measured = ["days_at_home", *_OUTCOMES]
    runs[measured] = runs[measured].div(runs["population"], axis="index")
    runs[["measure", "strength"]] = runs["policy"].replace(NOTHING, "none 0").str.split(expand=True)
    statistics = {
        f"{name}{suffix}": (name, statistic)
        for name in measured
        for suffix, statistic in (("", "mean"), ("_sd", "std"))
    }
    groups = runs.groupby(["scenario", "measure", "strength"], sort=False)
    return groups.agg(runs=("days", "size"), period=("days", "first"), **statistics).reset_index()


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(2, len(results.scenarios), 5.4, sharex="col")
    for scenario, column in zip(results.scenarios, grid.T, strict=True):
        rows = table[table["scenario"] == scenario.name]
        nothing = rows.iloc[0]
        for axes, outcome in zip(column, _OUTCOMES, strict=True):
            for measure, look in _LOOKS.items():
                line = rows[rows["measure"] == measure]
                margins = _Z * line[f"{outcome}_sd"] / line["runs"] ** 0.5
                sizes = {"markersize": 3.5, "linewidth": 1.1}
                axes.errorbar(line["days_at_home"], line[outcome], margins, **look, **sizes)
            axes.plot(0, nothing[outcome], **_NONE)
            if nothing["final_size"] <= results.outbreak_threshold:
                style.say_no_outbreak(axes)
        column[0].set_title(f"{style.title_of(scenario, 40)}, over {nothing['period']:g} days")
        column[-1].set_xlabel("Days at home per worker")
    for axes, outcome in zip(grid[:, 0], _OUTCOMES, strict=True):
        axes.set_ylabel(style.AXIS_LABELS[outcome].replace("size", "size by the last day"))
    style.top_legend(figure, [*_LOOKS.values(), _NONE], ncols=2)
    style.footnote(
        figure,
        f"Means of {style.counted(table['runs'].iloc[0], 'run')}.",
        "A day is the model's unit of time.",
        workplaces=results.workplaces,
    )
    return figure
