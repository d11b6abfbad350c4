"""What theory says of a model: its course and its layers, and what teleworking does to it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...core import checks
from ...core.model import Model, NoMethodError, check_model, value_or_nan
from ...core.teleworking import STRATEGIES, telework, teleworking_rate
from ...core.theory.course import FEW
from ...core.theory.growth import observed_shares
from ...core.theory.reduction import reduced_epidemic
from ...core.theory.reproduction import reproduction_number, teleworking_threshold
from ...exact.daytime import daytime_shares
from ...exact.limit import large_population_limit
from ...exact.outbreak_size import final_size
from .canvas import PERCENT, footnote, panels, say, top_legend
from .style import PLOT_STYLE

_RATES = 21


def plot_analysis(model: Model) -> Figure:
    """Draw the epidemic in a large population, and the layers in which infections happen."""
    check_model(model)
    with PLOT_STYLE.context():
        figure, (left, right) = panels(1, 2, 3.1)
        note = _draw_course(left, model)
        _draw_shares(right, model)
        footnote(figure, f"{note} A day is the model's unit of time.")
    return figure


def _draw_course(axes: Axes, model: Model) -> str:
    """Returns the small print."""
    axes.set(xlabel="Day", ylabel="Infectious (share of the population)")
    axes.yaxis.set_major_formatter(PERCENT)
    if (r_i := reproduction_number(model).r_i) <= 1:
        say(axes, "No outbreak")
        return f"$R_I$ is {r_i:.3g}, and an outbreak needs more than 1."
    note, end = "From one case in a million people.", 0.0
    for name, method, dashes in (
        ("Exact limit", large_population_limit, "-"),
        ("Reduced model", reduced_epidemic, "--"),
    ):
        try:
            course = method(model, FEW)
        except NoMethodError:
            note += f" The {name.lower()} has no method here."
            continue
        curve = course.curve
        sns.lineplot(curve, x="time", y="infectious", label=name, linestyle=dashes, ax=axes)
        end = max(end, curve["time"][curve["infectious"] > 0.005 * course.peak_size].max())
    if end:
        axes.set(xlim=(0, end), ylim=(0, None))
        _legend_above(axes)
    else:
        say(axes, "No exact method")
    return note


def _draw_shares(axes: Axes, model: Model) -> None:
    layers = [name for name in PLOT_STYLE.layers if name != "school" or model.schools]
    counts = {"Per generation": (*reproduction_number(model)[1:3], *daytime_shares(model))}
    with suppress(NoMethodError):
        observed = *observed_shares(model)[:2], *daytime_shares(model, "observed")
        counts["Observed during growth"] = observed
    shares = pd.DataFrame(counts, list(PLOT_STYLE.layers)).loc[layers].reset_index(names="layer")
    shares = shares.melt("layer")
    looks = {"hue": "layer", "palette": dict(PLOT_STYLE.layers), "saturation": 1}
    sns.barplot(shares, x="variable", y="value", ax=axes, **looks)
    if not shares["value"].any():
        say(axes, "No chain of infection lasts")
    axes.set(xlabel=None, ylabel="Share of infections", ylim=(0, 1.1 * shares["value"].max() or 1))
    axes.yaxis.set_major_formatter(PERCENT)
    _legend_above(axes)


def _legend_above(axes: Axes) -> None:
    handles, names = axes.get_legend_handles_labels()
    names = [name.capitalize() for name in names]
    axes.legend(handles, names, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))


def plot_teleworking(
    model: Model, strategy: str | None = None, rate: float | None = None
) -> Figure:
    """Draw R_I and the final size against the teleworking rate, for one strategy or for all.

    Dots are the rates that bring R_I to 1, and a `rate` is marked by a line.
    """
    check_model(model)
    strategies = (
        STRATEGIES if strategy is None else [checks.choice("strategy", strategy, STRATEGIES)]
    )
    alone = teleworking_rate(model.workplaces)
    with PLOT_STYLE.context():
        figure, (left, right) = panels(1, 2, 3.0)
        left.axhline(1, color=PLOT_STYLE.grey, linewidth=0.7)
        handles = []
        for name in strategies:
            threshold = teleworking_threshold(model, name)
            stops = [threshold] if threshold is not None and threshold > alone else []
            table = _under_teleworking(
                model, name, sorted({*np.linspace(alone, 1, _RATES), *stops})
            )
            look: dict[str, Any] = {
                "color": PLOT_STYLE.strategies[name],
                "linestyle": PLOT_STYLE.dashes[name],
            }
            for axes, column in ((left, "r_i"), (right, "final_size")):
                sns.lineplot(table, x="rate", y=column, ax=axes, **look)
            left.plot(stops, [1] * len(stops), "o", color=look["color"], markersize=4)
            handles.append(Line2D([], [], label=name.capitalize(), **look))
        if not table["final_size"].any():
            say(right, "No exact method" if table["final_size"].isna().all() else "No outbreak")
        top = 1.05 * table["final_size"].max() if table["final_size"].any() else 1
        right.set_ylim(-0.02 * top, top)
        for axes in (left, right):
            axes.set(xlabel="Teleworking rate (share of workers)", xlim=(0, 1))
            axes.xaxis.set_major_formatter(PERCENT)
            if rate is not None:
                axes.axvline(checks.number("rate", rate, 0, 1), color="black", linewidth=0.7)
        left.set_ylabel("Reproduction number $R_I$")
        right.set_ylabel("Final size of an outbreak\n(share of the population)")
        right.yaxis.set_major_formatter(PERCENT)
        top_legend(figure, handles)
        footnote(figure, "Teleworking from the first case to the last. A dot marks $R_I$ = 1.")
    return figure


def _under_teleworking(model: Model, strategy: str, rates: list[float]) -> pd.DataFrame:
    rows = []
    for rate in rates:
        under = replace(model, workplaces=telework(model.workplaces, strategy, rate))
        rows.append((rate, reproduction_number(under).r_i, value_or_nan(final_size, under)))
    return pd.DataFrame(rows, columns=["rate", "r_i", "final_size"])
