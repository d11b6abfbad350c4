"""Figure 4.1: the outbreak of figure 3.1, as households that infect households."""

import pandas as pd
from matplotlib.figure import Figure

from store.results import Results
from study.genealogy import with_genealogy

from . import style
from .trees import draw_arrow, tree_rows

_LINKS = {"initial": "initial", "general": "global", "workplace": "local"}
_LOOKS = {
    "initial": {"label": "Initial household", "color": "black"},
    "global": {"label": "Infected globally", "color": style.LAYER_COLOURS["general"]},
    "local": {"label": "Infected locally, at work", "color": style.LAYER_COLOURS["workplace"]},
}


def table(results: Results) -> pd.DataFrame:
    """A row per infected household, in order of infection."""
    cases = with_genealogy(results.illustration().set_index("person"))
    rows: dict[int, dict[str, object]] = {}
    generations = {-1: -1}
    for first in cases[cases["layer"] != "household"].itertuples():
        source = cases.loc[first.parent, "household"] if first.parent >= 0 else -1
        generations[first.household] = generations[source] + 1
        rows[first.household] = {
            "label": first.label,
            "link": _LINKS[first.layer],
            "source": source,
            "generation": generations[first.household],
            "cases": (cases["household"] == first.household).sum(),
            "size": first.household_size,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("household").reset_index()


def draw(table: pd.DataFrame, _results: Results) -> Figure:
    figure, grid = style.panels(1, 1, 3.8)
    axes = grid[0, 0]
    rows = tree_rows(dict(zip(table["household"], table["source"], strict=True)))
    places = {
        each.household: (each.generation, -rows[each.household]) for each in table.itertuples()
    }
    for each in table.itertuples():
        here, colour = places[each.household], _LOOKS[each.link]["color"]
        box = {
            "boxstyle": "round,pad=0.4",
            "facecolor": "white",
            "edgecolor": colour,
            "linewidth": 1.6,
        }
        members = "●" * each.cases + "○" * (each.size - each.cases)
        axes.text(*here, f"{each.label}\n{members}", ha="center", va="center", bbox=box, zorder=4)
        if each.source >= 0:
            draw_arrow(axes, places[each.source], here, colour, gap=21)
    last = int(table["generation"].max())
    axes.set(xticks=range(last + 1), xlim=(-0.3, last + 0.3), xlabel="Generation of households")
    axes.set(yticks=[], ylim=(-max(rows.values()) - 0.6, 0.6))
    axes.spines["left"].set_visible(False)
    style.top_legend(figure, _LOOKS.values())
    style.footnote(figure, "A household's members are shown as infected (●) or not (○).")
    return figure
