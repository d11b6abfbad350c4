"""What the library's pictures share: their frame, their legend and their small print."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from .style import PLOT_STYLE


def _percent(share: float, _position: int) -> str:
    """Not a lambda, so that a figure can be pickled."""
    return f"{100 * share:.6g} %".replace("-", "−")


PERCENT = FuncFormatter(_percent)


class Picture(Figure):
    """A figure that a notebook shows by itself, although pyplot never hears of it."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        file = io.BytesIO()
        PLOT_STYLE.save(self, file, "png")
        return file.getvalue(), {"width": round(110 * self.get_figwidth())}


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure as wide as a page, and its axes row by row."""
    figure = Picture((PLOT_STYLE.width, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def label(text: str, width: int, lines: int = 3) -> str:
    """A user's text, wrapped, and not taken for a formula."""
    return PLOT_STYLE.escape(textwrap.fill(text, width, max_lines=lines, placeholder="…"))


def top_legend(figure: Figure, handles: Sequence[Artist]) -> None:
    columns = len(handles) if len(handles) <= 4 else 3
    figure.legend(handles=handles, loc="outside upper center", ncols=columns)


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(textwrap.fill(text, 125), fontsize=6.5, color=PLOT_STYLE.grey)


def say(axes: Axes, text: str) -> None:
    """Why a panel is empty."""
    backing = {"facecolor": "white", "edgecolor": "none"}
    place: dict[str, Any] = {"transform": axes.transAxes, "ha": "center", "va": "center"}
    axes.text(0.5, 0.5, text, color=PLOT_STYLE.grey, bbox=backing, **place)
