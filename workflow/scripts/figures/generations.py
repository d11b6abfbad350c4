"""Figure 3.1: one small outbreak, in its structures and by generation."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path

from store.results import Results
from study.genealogy import with_genealogy

from . import style
from .trees import draw_arrow, draw_case, tree_rows

_STRUCTURE_COLOURS = {"household": "#B4C3DE", "workplace": "#D5EDFA"}
_UNINFECTED: dict[str, Any] = {
    "marker": "o",
    "markersize": 5.5,
    "color": style.GREY,
    "markerfacecolor": "white",
}


def table(results: Results) -> pd.DataFrame:
    """The cases, then the uninfected members of their structures, each with a place on the map."""
    cases = with_genealogy(results.illustration().set_index("person"))
    uninfected = [
        {layer: number, "infector": -1}
        for layer in _STRUCTURE_COLOURS
        for number, members in cases.groupby(layer)
        for _ in range(members[f"{layer}_size"].iloc[0] - len(members))
    ]
    columns = ["label", "layer", "infector", "parent", "generation", "household", "workplace"]
    people = pd.concat([cases[columns], pd.DataFrame(uninfected)], ignore_index=True)
    people[["x", "y"]] = _places(people).round(3)
    return people.rename_axis("person").reset_index()


def _places(people: pd.DataFrame) -> NDArray[np.float64]:
    """Places whose distances are close to the lengths of the shortest chains of contacts."""
    links = np.zeros((len(people), len(people)))
    for layer in _STRUCTURE_COLOURS:
        numbers = people[layer].to_numpy()
        links[numbers[:, None] == numbers] = 1
    general = people[people["layer"] == "general"]
    links[general.index, general["infector"]] = 1.7
    first, second = np.triu_indices(len(people), 1)
    wanted = shortest_path(links, directed=False)[first, second]

    def stress(flat: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        places = flat.reshape(-1, 2)
        gaps = places[first] - places[second]
        distances = np.hypot(*gaps.T)
        # Strangers who come close are pushed apart, so that structures do not overlap.
        crowding = np.where(wanted > 1, np.minimum(distances - 1.3, 0), 0)
        misfit = (distances - wanted) / wanted**2
        pull = (2 * (misfit + 2 * crowding) / distances)[:, None] * gaps
        gradient = np.zeros_like(places)
        np.add.at(gradient, first, pull)
        np.add.at(gradient, second, -pull)
        return (misfit * (distances - wanted) + 2 * crowding**2).sum(), gradient.ravel()

    starts = np.random.default_rng(0).normal(0, 3, (30, 2 * len(people)))
    fits = (minimize(stress, start, jac=True, method="L-BFGS-B") for start in starts)
    places = min(fits, key=lambda fit: fit.fun).x.reshape(-1, 2)
    places -= places.mean(axis=0)
    return places @ np.linalg.eigh(places.T @ places)[1]  # with the long axis upright


def draw(table: pd.DataFrame, _results: Results) -> Figure:
    figure, grid = style.panels(1, 2, 5.2, width_ratios=[1.55, 1])
    cases = table[table["layer"].notna()]
    _draw_map(grid[0, 0], table, cases)
    _draw_generations(grid[0, 1], cases)
    dot: dict[str, Any] = {"marker": "o", "linestyle": "none"}
    infected = [
        dot | {"color": style.LAYER_COLOURS[layer], "label": f"Infected {where}"}
        for layer, where in zip(
            style.LAYER_COLOURS, ("in the general population", "at home", "at work"), strict=True
        )
    ]
    structures = [
        Patch(color=fill, label=name.capitalize()) for name, fill in _STRUCTURE_COLOURS.items()
    ]
    others = [
        dot | {"color": "black", "label": "Initial case"},
        dot | _UNINFECTED | {"label": "Not infected"},
    ]
    style.top_legend(figure, [*others, *infected, *structures], ncols=3)
    return figure


def _colour(layer: str) -> str:
    return style.LAYER_COLOURS.get(layer, "black")


def _draw_map(axes: Axes, people: pd.DataFrame, cases: pd.DataFrame) -> None:
    places = people[["x", "y"]].to_numpy()
    for layer, width in (("workplace", 24), ("household", 18)):
        for _, members in people.groupby(layer):
            _draw_structure(axes, places[members.index], _STRUCTURE_COLOURS[layer], width)
    axes.plot(*places[len(cases) :].T, linestyle="none", **_UNINFECTED)
    for case in cases.itertuples():
        draw_case(axes, places[case.person], case.label, _colour(case.layer), size=14)
        if case.infector >= 0:
            draw_arrow(
                axes, places[case.infector], places[case.person], _colour(case.layer), gap=6.5
            )
    axes.set(aspect="equal", title="Structures and infections")
    axes.margins(0.06)
    axes.set_axis_off()


def _draw_structure(axes: Axes, members: NDArray[np.float64], fill: str, width: float) -> None:
    """A rounded shape around the members, with a white rim that parts it from its neighbours."""
    offsets = members - members.mean(axis=0)
    x, y = members[np.argsort(np.arctan2(*offsets.T))][[*range(len(members)), 0]].T
    for colour, stroke in (("white", width + 2), (fill, width)):
        axes.plot(x, y, color=colour, linewidth=stroke, solid_capstyle="round")
    axes.fill(x, y, color=fill, linewidth=0, zorder=2)


def _draw_generations(axes: Axes, cases: pd.DataFrame) -> None:
    rows = tree_rows(dict(zip(cases["person"], cases["parent"], strict=True)))
    places = {case.person: (case.generation, -rows[case.person]) for case in cases.itertuples()}
    for case in cases.itertuples():
        here, colour = places[case.person], _colour(case.layer)
        draw_case(axes, here, case.label, colour)
        if case.infector != case.parent:
            parent = places[int(case.parent)]
            axes.plot(
                *zip(parent, here, strict=True), color=style.GREY, linewidth=0.7, linestyle=":"
            )
            draw_arrow(axes, places[case.infector], here, colour, connectionstyle="arc3,rad=-0.45")
        elif case.infector >= 0:
            draw_arrow(axes, places[case.infector], here, colour)
    last = int(cases["generation"].max())
    axes.set(xticks=range(last + 1), xlim=(-0.3, last + 0.5), yticks=[], xlabel="Generation $n$")
    axes.set_title("Generations (dotted: a parent\nwho is not the infector)")
    axes.spines["left"].set_visible(False)
