"""The one style of every picture. Colours are from Paul Tol's and Okabe and Ito's palettes."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import IO, TYPE_CHECKING, Any

from ...core import checks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SETTINGS = {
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
    "svg.hashsalt": "epifootprint",  # or else identifiers are random
}
# What each format would otherwise stamp on a file.
_STAMPS = {"png": "Software", "pdf": "CreationDate", "svg": "Date"}


class PlotStyle:
    """The look of the library's pictures and of the study's figures, for drawing more like them.

    Attributes:
        layers, strategies: a colour for each layer of mixing, and for each teleworking strategy.
        dashes: a line style for each strategy.
        palette: twelve colours for anything else, such as scenarios or policies.
        grey: for small print and for what is in the background.
        width: that of a printed page, in inches.
    """

    __slots__ = ()

    layers = MappingProxyType(
        {"general": "#D55E00", "household": "#1F4E9C", "workplace": "#56B4E9", "school": "#AA4499"}
    )
    strategies = MappingProxyType({"linear": "#E69F00", "sublinear": "#882255", "cap": "#009E73"})
    dashes = MappingProxyType(
        {"linear": (0, ()), "sublinear": (0, (3.7, 1.6)), "cap": (0, (6.4, 1.6, 1, 1.6))}
    )
    palette = (
        *("#332288", "#CC6677", "#999933", "#44AA99", "#EE7733", "#0077BB"),
        *("#882255", "#DDAA33", "#AA4499", "#117733", "#66B8E0", "#777777"),
    )
    grey = "#666666"
    width = 6.7

    def __reduce__(self) -> str:
        return "PLOT_STYLE"

    @contextmanager
    def context(self) -> Iterator[None]:
        """Draw within this. The caller's matplotlib settings are set aside, and then restored."""
        from matplotlib import rcsetup, style

        settings = _SETTINGS | {"axes.prop_cycle": rcsetup.cycler(color=self.palette)}
        with style.context(["default", settings]), warnings.catch_warnings():
            # A name in a script that the font lacks is drawn as boxes.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield

    @staticmethod
    def escape(text: str) -> str:
        """Text for a label, in which dollar signs would otherwise start a formula."""
        return text.replace("$", r"\$")

    def save(
        self, figure: "Figure", file: str | Path | IO[bytes], format: str | None = None
    ) -> None:
        """Write a figure. As PNG, PDF or SVG, the same numbers give the same bytes.

        The format is by default that of the file's suffix, or else PNG.
        """
        suffix = Path(file).suffix[1:] if isinstance(file, str | Path) else ""
        format = (format or suffix or "png").lower()
        checks.choice("format", format, figure.canvas.get_supported_filetypes())
        options: dict[str, Any] = {"metadata": {_STAMPS[format]: None}} if format in _STAMPS else {}
        with self.context():
            figure.savefig(file, format=format, **options)


PLOT_STYLE = PlotStyle()
