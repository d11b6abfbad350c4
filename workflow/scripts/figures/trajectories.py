"""Figures 4.2 and X1: simulated outbreaks beside deterministic curves."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import epifootprint as ef
from store.results import Results
from study.courses import ALIGNED_AT, COMPARTMENTS

from . import style

_LOOKS: dict[str, dict[str, Any]] = {
    "simulated": {"label": "Simulated outbreaks", "color": "#333333", "linewidth": 0.6},
    "reduced": {"label": "Reduced model", "color": "#CC3311"},
    "limit": {"label": "Large-population limit", "color": "#33BBEE", "linestyle": (0, (3, 2))},
}


def table(results: Results) -> pd.DataFrame:
    model = results.model(results.scenarios[0])
    curves = {
        "simulated": results.illustration(),
        "reduced": ef.reduced_epidemic(model, ALIGNED_AT).curve,
    }
    if results.options["limit"]:
        curve = ef.large_population_limit(model, 1e-6).curve
        rising = curve.loc[: curve["infectious"].idxmax()]
        if rising["infectious"].iloc[-1] >= ALIGNED_AT:
            shift = np.interp(ALIGNED_AT, rising["infectious"], rising["time"])
            curves["limit"] = curve.assign(time=curve["time"] - shift)
    rows = pd.concat(curve.assign(curve=name) for name, curve in curves.items() if len(curve))
    return rows.reindex(columns=["curve", "run", "time", *COMPARTMENTS])


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(1, 3, 2.9, sharex=True)
    simulated = table[table["curve"] == "simulated"]
    for axes, compartment in zip(grid[0], COMPARTMENTS, strict=True):
        for name, curves in table.groupby("curve", sort=False):
            each_run = {"units": "run", "alpha": 0.4} if name == "simulated" else {}
            style.lines(axes, curves, "time", compartment, **_LOOKS[name], **each_run)
        axes.set_title(f"{compartment.capitalize()} ${compartment[0].upper()}$")
        if simulated.empty:
            style.say_no_outbreak(axes, "No outbreak reached\n1 % infectious")
    # From a tenth of the aligning level on the way up, to the same on the way down.
    shown = table if simulated.empty else table[table["curve"] != "reduced"]
    times = shown.loc[shown["infectious"] >= ALIGNED_AT / 10, "time"]
    grid[0, 0].set(ylabel="Share of the population", xlim=(times.min(), times.max()))
    grid[0, 1].set_xlabel("Time $t$ since 1 % were infectious (units of time)")
    legend = [_LOOKS[name] for name in table["curve"].unique()]
    style.top_legend(figure, legend, title=style.title_of(results.scenarios[0], 80))
    notes = [f"{style.counted(simulated['run'].nunique(), 'outbreak')}."]
    if results.options["limit"] and "limit" not in set(table["curve"]):
        notes.append("The limit is not drawn: it never reaches 1 % infectious.")
    style.footnote(figure, *notes, workplaces=results.workplaces)
    return figure
