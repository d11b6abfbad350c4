"""Simulated curves: the median across runs, its bands, and the measures behind them."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...core import checks
from ...core.measures import Measure, dates_of, end_of, restricts
from ...core.refusals import Refusal
from ...projection.curves import OUTBREAK, STATES, bands, infected, outbreak_size, population_of
from .canvas import PERCENT, footnote, panels, say, top_legend
from .style import PLOT_STYLE

COLOUR = PLOT_STYLE.palette[0]
_BANDS = {("q25", "q75"): ("Middle half of runs", 0.35), ("q05", "q95"): ("Middle 90 %", 0.15)}
_SHADE: dict[str, Any] = {"color": "#DDAA33", "alpha": 0.2, "linewidth": 0, "zorder": 0.8}
_VACCINATION: dict[str, Any] = {"color": "#117733", "linestyle": ":", "linewidth": 1.2}
REFERENCE: dict[str, Any] = {"color": PLOT_STYLE.grey, "linestyle": "--", "linewidth": 0.9}
_VISIBLE = 0.005  # of a curve's height


def plot_runs(
    curves: pd.DataFrame, measures: Sequence[Measure] = (), *, outbreak_threshold: float = OUTBREAK
) -> Figure:
    """Draw the table of `simulate_curves`: the infectious, and new infections in each layer.

    Only outbreaks are drawn, unless there is none. Give the `measures` that the runs had, to have
    them shaded.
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
    so_far = infected(curves)
    outbreak = so_far.groupby(curves["run"]).transform("max") > outbreak_size(curves, threshold)
    shown = curves[outbreak] if outbreak.any() else curves
    starts = [
        measure.start
        if measure.trigger is None
        else curves["time"][so_far >= measure.trigger * population]
        .groupby(curves["run"])
        .min()
        .median()
        for measure in measures
    ]
    infectious = bands(shown, "infectious") / population
    step = pd.Series(infectious.index).diff().max()

    with PLOT_STYLE.context():
        figure, (left, right) = panels(1, 2, 3.2, sharex=True)
        draw_bands(left, infectious, COLOUR)
        span = min(infectious.index[0], 0), last_day([infectious])
        left.set(ylabel="Infectious\n(share of the population)", xlim=span)
        layers = []
        for layer, colour in PLOT_STYLE.layers.items():
            if f"infections_{layer}" in shown:
                new = bands(shown, f"infections_{layer}") / population / step
                draw_bands(right, new, colour, outer=False)
                layers.append(Line2D([], [], color=colour, label=layer.capitalize()))
        right.legend(handles=layers, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
        right.set_ylabel("New infections a day\n(share of the population)")
        if right.dataLim.y1 <= 0:
            say(right, "None in most runs")
        for axes in (left, right):
            shade(axes, measures, starts)
            axes.set(xlabel="Day", ylim=(0, None))
            axes.yaxis.set_major_formatter(PERCENT)
        if not outbreak.any():
            left.set_title("No outbreak: every run is drawn", color=PLOT_STYLE.grey)
        top_legend(figure, key(measures, shown["run"].nunique()))
        footnote(
            figure,
            f"Runs that infect more than {100 * threshold:g} % of {population:,} people: "
            f"{curves['run'][outbreak].nunique():,} of {curves['run'].nunique():,}. "
            "A day is the model's unit of time.",
        )
    return figure


def draw_bands(axes: Axes, quantiles: pd.DataFrame, colour: str, *, outer: bool = True) -> None:
    if quantiles.empty:
        say(axes, "No outbreak")
        return
    for (low, high), (_, alpha) in list(_BANDS.items())[: 1 + outer]:
        edges = quantiles[low], quantiles[high]
        axes.fill_between(quantiles.index, *edges, color=colour, alpha=alpha, linewidth=0)
    sns.lineplot(quantiles, x="time", y="median", color=colour, estimator=None, ax=axes)


def last_day(curves: Iterable[pd.DataFrame]) -> float:
    """When the last of these bands has become too thin to see."""
    tops = [each["q95"] for each in curves if len(each) > 1]
    ends = [max(top.index[top >= _VISIBLE * top.max()][-1], top.index[1]) for top in tops]
    return max(1.05 * max(ends, default=1), 1)


def shade(axes: Axes, measures: Sequence[Measure], starts: Sequence[float]) -> None:
    """Mark the measures, within the time that the axes show already."""
    _, right = axes.get_xlim()
    for measure, start in zip(measures, starts, strict=True):
        if math.isnan(start) or start >= right:
            continue
        if restricts(measure):
            axes.axvspan(start, min(end_of(measure, start), right), **_SHADE)
        if measure.vaccinate:
            axes.axvline(start, clip_on=False, zorder=3, **_VACCINATION)


def key(measures: Sequence[Measure], runs: int) -> list[Artist]:
    """The legend of `draw_bands` and `shade`."""
    handles: list[Artist] = [Line2D([], [], color=COLOUR, label="Median" if runs > 1 else "Run")]
    if runs > 1:
        handles += [Patch(fc=COLOUR, alpha=alpha, label=text) for text, alpha in _BANDS.values()]
    return [*handles, *measure_key(measures)]


def measure_key(measures: Sequence[Measure]) -> list[Artist]:
    handles: list[Artist] = []
    if any(map(restricts, measures)):
        handles.append(Patch(label="Measures in force", **_SHADE))
    if any(each.vaccinate for each in measures):
        handles.append(Line2D([], [], label="Vaccination", **_VACCINATION))
    return handles
