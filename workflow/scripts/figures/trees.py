"""The nodes, arrows and layout that the two diagrams share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyArrowPatch

Point = Sequence[float] | np.ndarray


def tree_rows(parents: Mapping[int, int]) -> dict[int, float]:
    """A row for each node: leaves take one each, and a parent is centred on its children."""
    rows: dict[int, float] = {}
    leaves = iter(range(len(parents)))

    def place(node: int) -> float:
        children = [place(child) for child, parent in parents.items() if parent == node]
        rows[node] = (children[0] + children[-1]) / 2 if children else next(leaves)
        return rows[node]

    place(next(node for node, parent in parents.items() if parent < 0))
    return rows


def draw_case(axes: Axes, at: Point, label: str, colour: str, size: float = 15) -> None:
    axes.plot(*at, "o", markersize=size, color=colour, zorder=4, clip_on=False)
    ink = "black" if sum(to_rgb(colour)) > 1.5 else "white"
    axes.annotate(
        label, (at[0], at[1]), ha="center", va="center_baseline", fontsize=6.5, color=ink, zorder=5
    )


def draw_arrow(
    axes: Axes, start: Point, end: Point, colour: str, gap: float = 8, **look: Any
) -> None:
    """An arrow that stops `gap` points short of both ends."""
    arrow = FancyArrowPatch(
        (start[0], start[1]),
        (end[0], end[1]),
        arrowstyle="-|>",
        mutation_scale=7,
        color=colour,
        shrinkA=gap,
        shrinkB=gap,
        linewidth=1.1,
        zorder=3,
        **look,
    )
    axes.add_patch(arrow)
