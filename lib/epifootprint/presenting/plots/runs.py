"""Simulated curves: the median across runs, its bands, and the measures behind them."""

import math
import reprlib
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...core import checks
from ...core.measures import Measure, dates_of, is_switched
from ...core.refusals import Refusal
from ...projection.curves import OUTBREAK, STATES, bands, infected, outbreaks, population_of
from ..wording import outbreak_rule
from .bands import draw_bands, key_of_runs, last_day, measure_key, shade
from .canvas import PERCENT, footnote, panels, say, top_legend
from .style import PLOT_STYLE


def plot_runs(
    curves: pd.DataFrame, measures: Sequence[Measure] = (), *, outbreak_threshold: float = OUTBREAK
) -> Figure:
    """Draw the table of `simulate_curves`: the infectious, and new infections in each layer.

    Only outbreaks are drawn, unless there is none. Give the `measures` that the runs had, to have
    them shaded, and to keep the outbreaks that they contain.
    """
    if not isinstance(curves, pd.DataFrame) or not {"run", "time", *STATES} <= set(curves):
        raise Refusal(
            f"curves must be a table from simulate_curves, not {reprlib.repr(curves)}",
            kind="invalid",
        )
    if curves.empty or curves.duplicated(["run", "time"]).any():
        raise Refusal(
            "curves must have one row for each run and time: draw one policy at once",
            kind="invalid" if curves.empty else "repeated",
        )
    if not isinstance(measures, Sequence) or not all(isinstance(m, Measure) for m in measures):
        raise Refusal(
            f"measures must be a list of epifootprint.Measure, not {reprlib.repr(measures)}",
            kind="invalid",
        )
    if any(map(dates_of, measures)):
        cause = "the curves count days, and a measure has a date"
        raise Refusal(cause, "Give numbers of days", kind="conflict")
    population = population_of(curves)
    threshold = checks.number("outbreak_threshold", outbreak_threshold, 0, 1)
    outbreak = outbreaks(curves, threshold, measures)
    shown = curves[curves["run"].map(outbreak)] if outbreak.any() else curves
    starts = [_typical_start(measure, curves) for measure in measures]
    infectious = bands(shown, "infectious") / population
    step = pd.Series(infectious.index).diff().max()

    with PLOT_STYLE.context():
        figure, (left, right) = panels(1, 2, 3.2, sharex=True)
        draw_bands(left, infectious)
        span = min(infectious.index[0], 0), last_day([infectious])
        left.set(ylabel="Infectious\n(share of the population)", xlim=span)
        layers = []
        for layer, colour in PLOT_STYLE.layers.items():
            if f"infections_{layer}" in shown:
                new = bands(shown, f"infections_{layer}") / population / step
                draw_bands(right, new.iloc[:, 1:-1], colour)
                layers.append(Line2D([], [], color=colour, label=layer.capitalize()))
        right.legend(handles=layers, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
        right.set_ylabel("New infections a day\n(share of the population)")
        if right.dataLim.y1 <= 0:
            say(right, "None in most runs")
        for axes in (left, right):
            shade(axes, measures, starts, curves)
            axes.set(xlabel="Day", ylim=(0, None))
            axes.yaxis.set_major_formatter(PERCENT)
        if not outbreak.any():
            left.set_title("No outbreak: every run is drawn", color=PLOT_STYLE.grey)
        top_legend(figure, [*key_of_runs(shown["run"].nunique()), *measure_key(measures)])
        rule = outbreak_rule(curves, threshold, under_measures=bool(measures))
        count = f"Outbreaks: {outbreak.sum():,} of {len(outbreak):,}."
        footnote(figure, f"{count} {rule} A day is the model's unit of time.")
    return figure


def _typical_start(measure: Measure, curves: pd.DataFrame) -> float:
    if measure.trigger is None:
        return math.nan if is_switched(measure) else measure.start
    reached = curves[infected(curves) >= measure.trigger * population_of(curves)]
    return float(reached.groupby("run")["time"].min().median())
