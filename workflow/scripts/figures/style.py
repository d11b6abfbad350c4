"""What the study's figures share, beyond the library's style: panels, legends and small print."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import epifootprint as ef
from epifootprint import PLOT_STYLE
from study.published import reconstruction_note
from study.scenarios import Scenario

GREY = PLOT_STYLE.grey
LAYER_COLOURS = {name: PLOT_STYLE.layers[name] for name in ("general", "household", "workplace")}
# With the palette's twelve colours, pairs differ for the first 132 scenarios.
_SCENARIO_MARKERS = "osv^D<>PXph"

# As seaborn takes them, for a table that has a `strategy` column.
BY_STRATEGY: dict[str, Any] = {
    "hue": "strategy",
    "palette": dict(PLOT_STYLE.strategies),
    "style": "strategy",
    "dashes": {name: pattern for name, (_, pattern) in PLOT_STYLE.dashes.items()},
}
AXIS_LABELS = {
    "final_size": "Final size\n(share of the population)",
    "peak_size": "Peak size\n(share of the population)",
    "growth_rate": "Growth rate $r$\n(per unit of time)",
    "r_i": "Reproduction number $R_I$",
    "p_g": "Share of infections in the general population $p_G$",
    "teleworking_rate": "Teleworking rate (share of workers)",
    "size": "Workplace size $k$ (people)",
}


def page(height: float) -> Figure:
    """A figure as wide as a page. Its text is measured once, at the resolution of its PNG."""
    return Figure((PLOT_STYLE.width, height), dpi=200, layout="constrained")


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = page(height)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def colour(scenario: Scenario) -> str:
    return PLOT_STYLE.palette[scenario.position % len(PLOT_STYLE.palette)]


def marker(scenario: Scenario) -> str:
    return _SCENARIO_MARKERS[scenario.position % len(_SCENARIO_MARKERS)]


def tag_of(scenario: Scenario) -> str:
    """What stands for a scenario where there is little room: a short name, or else its place."""
    short = len(scenario.name) <= 3 and scenario.name.isascii() and scenario.name.isalnum()
    return scenario.name if short else f"#{scenario.position + 1}"


def name_of(scenario: Scenario, width: int, max_lines: int = 4) -> str:
    """The tag and the name."""
    if tag_of(scenario) == scenario.name:
        return scenario.name
    text = f"{tag_of(scenario)} {scenario.name}"
    return PLOT_STYLE.escape(textwrap.fill(text, width, max_lines=max_lines, placeholder="…"))


def title_of(scenario: Scenario, width: int) -> str:
    name = name_of(scenario, width)
    return f"Scenario {name}" if name == scenario.name else name


def strategy_look(name: str) -> dict[str, Any]:
    """A strategy's line, for a legend or a rule."""
    colour, dashes = PLOT_STYLE.strategies[name], PLOT_STYLE.dashes[name]
    return {"label": name.capitalize(), "color": colour, "linestyle": dashes}


def scenario_look(scenario: Scenario) -> dict[str, Any]:
    return {"color": colour(scenario), "marker": marker(scenario), "markeredgewidth": 0}


def by_scenario(scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """Colours and markers as seaborn takes them, for a table that has a `scenario` column."""
    return {
        "hue": "scenario",
        "palette": {each.name: colour(each) for each in scenarios},
        "style": "scenario",
        "markers": {each.name: marker(each) for each in scenarios},
        "dashes": False,
        "markeredgewidth": 0,
    }


def lines(axes: Axes, table: pd.DataFrame, x: str, y: str, **options: Any) -> None:
    """seaborn's lines through the rows as they stand: no estimate, no legend and no label."""
    if len(rows := table.dropna(subset=[x, y])):
        # seaborn would put column names on bare axes, and lay their ticks out to do so.
        labels = {"xlabel": axes.get_xlabel(), "ylabel": axes.get_ylabel()}
        axes.set(xlabel=x, ylabel=y)
        sns.lineplot(rows, x=x, y=y, estimator=None, sort=False, legend=False, ax=axes, **options)
        axes.set(**labels)


def points(axes: Axes, table: pd.DataFrame, x: str, y: str, **options: Any) -> None:
    """A dense scatter. `sns.scatterplot` would draw each marker as a path of its own."""
    look = {"linewidth": 0, "markersize": 3, "alpha": 0.6, "rasterized": True}
    lines(axes, table, x, y, **look | options)


def scenario_legend(
    figure: Figure, scenarios: Sequence[Scenario], black_line: str | None = None
) -> None:
    """To the right of the panels, with as much of each name as the figure's height allows."""
    handles = [
        Line2D([], [], linestyle="none", markersize=6, **scenario_look(each)) for each in scenarios
    ]
    lines_each = 6 * (figure.get_figheight() - 1) / len(scenarios)
    columns = min(math.ceil(1 / lines_each), 3)
    labels = [name_of(each, 26 // columns, max(int(lines_each), 1)) for each in scenarios]
    if black_line:
        handles.append(Line2D([], [], color="black", linewidth=0.9))
        labels.append(black_line)
    options: dict[str, Any] = {"ncols": columns, "labelspacing": 0.3, "handlelength": 1.2}
    figure.legend(handles, labels, loc="outside right center", title="Scenario", **options)


def key_to_tags(figure: Figure, scenarios: Sequence[Scenario]) -> None:
    """A legend for a figure that needs one only if its tags are not the names themselves."""
    if any(tag_of(each) != each.name for each in scenarios):
        scenario_legend(figure, scenarios)


def top_legend(
    figure: Figure, entries: Iterable[Mapping[str, Any] | Artist], **options: Any
) -> None:
    """Above the panels. An entry is a labelled artist, or the properties of a line."""
    handles = [each if isinstance(each, Artist) else Line2D([], [], **each) for each in entries]
    figure.legend(handles=handles, loc="outside upper center", **{"ncols": len(handles), **options})


def mark_as_ours(figure: Figure) -> None:
    figure.text(
        0.005, 0.992, "Not from the article", va="top", fontsize=7, style="italic", color=GREY
    )


def say_no_outbreak(axes: Axes, text: str = "No outbreak") -> None:
    backing = {"facecolor": "white", "edgecolor": "none"}
    place: dict[str, Any] = {"transform": axes.transAxes, "ha": "center", "va": "center"}
    axes.text(0.5, 0.5, text, color=GREY, bbox=backing, **place)
    if axes.dataLim.height <= 0:
        axes.set_ylim(-0.02, 1)


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def outbreak_count(outbreaks: float, runs: float) -> str:
    return f"{counted(outbreaks, 'outbreak')} in {counted(runs, 'run')}"


def footnote(figure: Figure, *sentences: str, workplaces: ef.Sizes | None = None) -> None:
    """Small print. Give the `workplaces` that a figure rests on: reference ones are flagged."""
    notes = list(sentences)
    if workplaces is not None and (note := reconstruction_note(workplaces)):
        notes.append(note)
    if notes:
        text = " ".join(notes)
        even = len(text) // math.ceil(len(text) / 125) + 12  # leaves no last line of one word
        figure.supxlabel(textwrap.fill(text, min(even, 125)), fontsize=6.5, color=GREY)
