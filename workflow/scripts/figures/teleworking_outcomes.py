"""Figure 3.6: simulated outcomes under the two teleworking strategies."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from store.results import Results
from study.sets import TELEWORK

from . import style

_OUTCOMES = ["final_size", "peak_size"]
_MARKERS = {"linear": "o", "sublinear": "^"}


def table(results: Results) -> pd.DataFrame:
    """A row per plotted run, with the means over all outbreaks at its rate."""
    ((_, runs),) = results.runs("sir", TELEWORK)
    runs.loc[~runs["outbreak"], _OUTCOMES] = np.nan
    runs["strategy"] = runs["distribution"].str.split("-").str[0]
    means = runs.groupby("distribution")[_OUTCOMES].transform("mean").add_prefix("mean_")
    rows = runs[["strategy", "teleworking_rate", "replicate", *_OUTCOMES]].join(means)
    return results.plotted(rows.assign(runs=len(runs), outbreaks=runs["outbreak"].sum()))


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(2, 1, 4.8, sharex=True)
    runs = style.BY_STRATEGY | {"markers": _MARKERS, "markersize": 4, "markeredgewidth": 0}
    runs |= {"dashes": False, "alpha": 0.5, "rasterized": False}
    means = table.drop_duplicates(["strategy", "teleworking_rate"])
    for axes, outcome in zip(grid[:, 0], _OUTCOMES, strict=True):
        style.points(axes, table, "teleworking_rate", outcome, **runs)
        style.lines(
            axes, means, "teleworking_rate", f"mean_{outcome}", **style.BY_STRATEGY, linewidth=1
        )
        axes.set_ylabel(style.AXIS_LABELS[outcome])
        if table[outcome].isna().all():
            style.say_no_outbreak(axes)
    grid[1, 0].set(xlabel=style.AXIS_LABELS["teleworking_rate"], xlim=(0, 1.02))
    legend = (style.strategy_look(name) | {"marker": each} for name, each in _MARKERS.items())
    style.top_legend(figure, legend, title=style.title_of(results.scenarios[0], 80))
    count = style.outbreak_count(table["outbreaks"].iloc[0], table["runs"].iloc[0])
    style.footnote(figure, f"{count}.", workplaces=results.workplaces)
    return figure
