"""Figure 2.2: who stays on site under each teleworking strategy."""

import pandas as pd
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
    for axes, (strategy, rows) in zip(grid[0], table.groupby("strategy"), strict=True):
        look = style.STRATEGIES[strategy]
        axes.bar(rows["size"], rows["on_site"], color=look["color"], label="On site")
        axes.bar(
            rows["size"],
            rows["teleworking"],
            bottom=rows["on_site"],
            color="#CCCCCC",
            label="Teleworking",
        )
        parameter = f"{_SYMBOLS[strategy]} = {rows['parameter'].iloc[0]:g}"
        axes.set(title=f"{look['label']} strategy, {parameter}", xlabel=style.AXIS_LABELS["size"])
        axes.legend(loc="upper left", reverse=True)
    grid[0, 0].set_ylabel("Employees (people)")
    return figure
