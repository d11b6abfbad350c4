"""What the library's pictures share: their frame, their legend and their small print."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, StrMethodFormatter

from .style import PLOT_STYLE


def _percent(share: float, _position: int) -> str:
    """Not a lambda, so that a figure can be pickled."""
    return f"{100 * share:.6g} %".replace("-", "−")


PERCENT, COUNT = FuncFormatter(_percent), StrMethodFormatter("{x:,.10g}")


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


def count_scale(axes: Axes, counts: pd.Series) -> None:
    """A log scale with round ticks, which has room for 0 if a count needs it."""
    if counts.min() >= 1:
        axes.set_yscale("log")
    else:
        axes.set_yscale("symlog", linthresh=1, linscale=0.3)
        axes.set_ylim(bottom=-0.3, top=1.5 * counts.max() + 1)
    ticks = [step * 10**power for power in range(13) for step in (1, 2, 5)]
    low, high = axes.get_ylim()
    shown = [tick for tick in (0, *ticks) if low <= tick <= high]
    if len(shown) < 3:
        shown = [tick for tick in MaxNLocator(4).tick_values(low, high) if low <= tick <= high]
    axes.set_yticks(shown if len(shown) < 12 else [tick for tick in shown if str(tick)[0] in "01"])
    axes.yaxis.set_major_formatter(COUNT)
    axes.yaxis.set_minor_formatter(NullFormatter())


def date_ticks(
    first: pd.Timestamp, last: pd.Timestamp, *, most: int
) -> tuple[pd.DatetimeIndex, list[str]]:
    """Dates that are the same number of days or of months apart, and their labels."""
    days = pd.date_range(first.ceil("D"), last)
    mondays, months = days[days.day_of_week == 0], days.year * 12 + days.month - 1
    for dates in (days, days[::2], mondays, mondays[::2], mondays[::3]):
        if len(dates) <= most:
            years = [f"\n{dates[0].year}", *[""] * (len(dates) - 1)]
            return dates, [f"{x.day} {x:%b}{year}" for x, year in zip(dates, years, strict=True)]
    for step in (1, 2, 3, 4, 6, *range(12, 12_000, 12)):
        if len(dates := days[(days.day == 1) & (months % step == 0)]) <= most:
            break
    return dates, [f"{date:%b\n%Y}" for date in dates]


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
