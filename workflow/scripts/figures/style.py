"""The one style of all figures. Colours are from Paul Tol's and Okabe and Ito's palettes."""

import math
import textwrap
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

import epifootprint as ef
from study.published import reconstruction_note
from study.scenarios import Scenario

PAGE_WIDTH = 6.7  # inches
GREY = "#666666"

# Twelve colours and eleven markers, so that pairs differ for the first 132 scenarios.
_SCENARIO_COLOURS = (
    *("#332288", "#CC6677", "#999933", "#44AA99", "#EE7733", "#0077BB"),
    *("#882255", "#DDAA33", "#AA4499", "#117733", "#66B8E0", "#777777"),
)
_SCENARIO_MARKERS = "osv^D<>PXph"

LAYER_COLOURS = {"general": "#D55E00", "household": "#1F4E9C", "workplace": "#56B4E9"}
STRATEGIES: dict[str, dict[str, Any]] = {
    "linear": {"label": "Linear", "color": "#E69F00", "linestyle": "-"},
    "sublinear": {"label": "Sublinear", "color": "#882255", "linestyle": "--"},
    "cap": {"label": "Cap", "color": "#009E73", "linestyle": "-."},
}
AXIS_LABELS = {
    "final_size": "Final size\n(share of the population)",
    "peak_size": "Peak size\n(share of the population)",
    "growth_rate": "Growth rate $r$\n(per unit of time)",
    "r_i": "Reproduction number $R_I$",
    "p_g": "Share of infections in the general population $p_G$",
    "teleworking_rate": "Teleworking rate (share of the population)",
    "size": "Workplace size $k$ (people)",
}


def apply() -> None:
    mpl.rcdefaults()
    mpl.rcParams.update(
        {
            "font.size": 8,
            "axes.titlesize": 8.5,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.grid": True,
            "axes.formatter.useoffset": False,
            "grid.color": "#EBEBEB",
            "grid.linewidth": 0.6,
            "lines.linewidth": 1.4,
            "legend.frameon": False,
            "savefig.dpi": 200,
            "pdf.fonttype": 42,
        }
    )
    # A name in a script that the font lacks is drawn as boxes, after a tag that tells it apart.
    warnings.filterwarnings("ignore", "Glyph .* missing")


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    """A figure as wide as a page, and its grid of axes."""
    figure = Figure((PAGE_WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def colour(scenario: Scenario) -> str:
    return _SCENARIO_COLOURS[scenario.position % len(_SCENARIO_COLOURS)]


def marker(scenario: Scenario) -> str:
    return _SCENARIO_MARKERS[scenario.position % len(_SCENARIO_MARKERS)]


def tag_of(scenario: Scenario) -> str:
    """What stands for a scenario where there is little room: a short name, or else its place."""
    short = len(scenario.name) <= 3 and scenario.name.isascii() and scenario.name.isalnum()
    return scenario.name if short else f"#{scenario.position + 1}"


def name_of(scenario: Scenario, width: int, lines: int = 4) -> str:
    """The tag and the name. Dollar signs in it would otherwise start a formula."""
    if tag_of(scenario) == scenario.name:
        return scenario.name
    text = f"{tag_of(scenario)} {scenario.name}"
    return textwrap.fill(text, width, max_lines=lines, placeholder="…").replace("$", r"\$")


def title_of(scenario: Scenario, width: int) -> str:
    name = name_of(scenario, width)
    return f"Scenario {name}" if name == scenario.name else name


def scatter(axes: Axes, scenario: Scenario, x: ArrayLike, y: ArrayLike, size: float = 2.2) -> None:
    axes.plot(
        x,
        y,
        linestyle="none",
        marker=marker(scenario),
        markersize=size,
        markeredgewidth=0,
        color=colour(scenario),
        alpha=0.6,
        rasterized=True,
    )


def scenario_legend(
    figure: Figure, scenarios: Sequence[Scenario], black_line: str | None = None
) -> None:
    """To the right of the panels, with as much of each name as the figure's height allows."""
    handles = [
        Line2D([], [], linestyle="none", marker=marker(each), markersize=5, color=colour(each))
        for each in scenarios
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
        figure.supxlabel(textwrap.fill(" ".join(notes), 125), fontsize=6.5, color=GREY)
