"""Figure X4: what the delay in starting costs each teleworking strategy."""

import pandas as pd
from matplotlib.figure import Figure

from epifootprint import PLOT_STYLE
from store.results import Results
from study.policies import NOTHING, delayed_rate

from . import style

_OUTCOMES = ["final_size", "peak_size"]
_Z = 1.96
_NONE = {"label": "No teleworking", "color": style.GREY, "linestyle": ":"}


def table(results: Results) -> pd.DataFrame:
    """A row per strategy and trigger, over the runs that reach the trigger."""
    runs = results.illustration()
    runs[_OUTCOMES] = runs[_OUTCOMES].div(runs["population"], axis="index")
    runs = runs[runs["start_1"].notna() | (runs["policy"] == NOTHING)]
    runs[["strategy", "trigger"]] = runs["policy"].replace(NOTHING, "none 0").str.split(expand=True)
    statistics = {
        f"{outcome}{suffix}": (outcome, statistic)
        for outcome in _OUTCOMES
        for suffix, statistic in (("", "mean"), ("_sd", "std"))
    }
    groups = runs.groupby(["strategy", "trigger"], sort=False, as_index=False)
    counts = {"runs": ("outbreak", "size"), "outbreaks": ("outbreak", "sum")}
    return groups.agg(**counts, delay=("start_1", "mean"), **statistics)


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(1, 2, 3.2, sharex=True)
    nothing, delayed = table.iloc[0], table.iloc[1:]
    for axes, outcome in zip(grid[0], _OUTCOMES, strict=True):
        axes.axhline(nothing[outcome], **_NONE)
        for strategy, rows in delayed.groupby("strategy"):
            margin = _Z * rows[f"{outcome}_sd"] / rows["runs"] ** 0.5
            band = rows[outcome] - margin, rows[outcome] + margin
            colour = PLOT_STYLE.strategies[strategy]
            axes.fill_between(rows["delay"], *band, color=colour, alpha=0.15, linewidth=0)
        style.lines(axes, delayed, "delay", outcome, marker="o", markersize=4, **style.BY_STRATEGY)
        axes.set(xlabel="Delay before teleworking (units of time)", ylim=(0, None))
        axes.set_ylabel(style.AXIS_LABELS[outcome])
        if not nothing["outbreaks"]:
            style.say_no_outbreak(axes)
    looks = [*map(style.strategy_look, PLOT_STYLE.strategies), _NONE]
    style.top_legend(figure, looks, title=style.title_of(results.scenarios[0], 80))
    style.footnote(
        figure,
        f"The teleworking rate is {delayed_rate(results.workplaces):.3g}.",
        f"Without teleworking: {style.outbreak_count(nothing['outbreaks'], nothing['runs'])}.",
        workplaces=results.workplaces,
    )
    return figure
