"""Figure 2.2: who stays on site under each teleworking strategy."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

import epifootprint as ef
from store.results import Results
from study.published import published

from . import style

_SYMBOLS = {"linear": "α", "sublinear": "δ"}


def table(_results: Results) -> pd.DataFrame:
    rows = pd.DataFrame(
        {"strategy": name, "parameter": value, "size": k, "on_site": ef.on_site(k, name, value)}
        for name, value in published()["teleworking_parameters"].items()
        for k in range(1, 51)
    )
    return rows.assign(teleworking=rows["size"] - rows["on_site"])


def draw(table: pd.DataFrame, _results: Results) -> Figure:
    figure, grid = style.panels(1, 2, 2.8, sharey=True)
    places = {"teleworking": "Teleworking", "on_site": "On site"}
    people = table.rename(columns=places).melt(
        ["strategy", "parameter", "size"], list(places.values()), "place", "people"
    )
    for axes, ((strategy, parameter), rows) in zip(
        grid[0], people.groupby(["strategy", "parameter"]), strict=True
    ):
        sns.histplot(
            rows,
            x="size",
            weights="people",
            hue="place",
            palette=["#CCCCCC", ef.PLOT_STYLE.strategies[strategy]],
            multiple="stack",
            discrete=True,
            shrink=0.8,
            alpha=1,
            linewidth=0,
            ax=axes,
        )
        sns.move_legend(axes, "upper left", title=None)
        title = f"{strategy.capitalize()} strategy, {_SYMBOLS[strategy]} = {parameter:g}"
        axes.set(title=title, xlabel=style.AXIS_LABELS["size"])
    grid[0, 0].set_ylabel("Employees (people)")
    return figure
