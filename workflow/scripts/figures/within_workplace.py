"""Figure 3.3: the mean size of the epidemic in one workplace."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import epifootprint as ef
from store.results import Results

from . import style


def table(results: Results) -> pd.DataFrame:
    largest = ef.Sizes({max(results.workplaces.max_size, 2): 1})
    parts = []
    for scenario in sorted(results.scenarios, key=lambda each: each.lambda_w / each.gamma):
        by_size = ef.mean_infections(results.model(scenario, largest), "workplaces")
        size, infections = list(by_size), list(by_size.values())
        columns = {"scenario": scenario.name, "lambda_w": scenario.lambda_w, "size": size}
        fitted = np.polynomial.Polynomial.fit(size, infections, 1)(np.array(size))
        parts.append(pd.DataFrame({**columns, "infections": infections, "fitted": fitted}))
    return pd.concat(parts)


def draw(table: pd.DataFrame, results: Results) -> Figure:
    count = len(results.scenarios)
    columns = count if count <= 5 else 3
    figure, grid = style.panels(count // columns, columns, 0.4 + 2 * (count // columns))
    for axes, (name, rows) in zip(grid.flat, table.groupby("scenario", sort=False), strict=True):
        scenario = results.scenario(name)
        marks = {"markersize": 4.5, "markevery": max(len(rows) // 7, 1)}
        style.lines(axes, rows, "size", "infections", **style.scenario_look(scenario), **marks)
        style.lines(axes, rows, "size", "fitted", color="black", linewidth=0.7, linestyle="--")
        rate = f"$\\lambda_W$ = {scenario.lambda_w:.3g}"
        axes.set_title(f"{style.title_of(scenario, 68 // columns)}\n{rate}", fontsize=7)
    for axes in grid[:, 0]:
        axes.set_ylabel("Colleagues infected $i_W(k)$\n(people, on average)")
    figure.supxlabel(style.AXIS_LABELS["size"], fontsize=8)
    return figure
