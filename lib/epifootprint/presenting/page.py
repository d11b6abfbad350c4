"""A comparison as one page, with its pictures and its numbers inside it."""

import base64
import io
from importlib import resources
from typing import TYPE_CHECKING

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from .. import __version__
from ..comparison import paired
from ..comparison.curves import infected
from ..comparison.timeline import in_words
from ..core.measures import NOTHING
from ..core.model import worker_share
from ..core.sizes import REFERENCE_WORKPLACES
from . import wording
from .plots.style import PLOT_STYLE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..comparison.policies import Comparison


def render(comparison: "Comparison", notes: list[str]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "csv": _csv,
        "png": _png,
        "words": in_words,
        "symbols": lambda text: escape(text).replace("R_0", Markup("<i>R</i><sub>0</sub>")),
        "thousands": "{:,}".format,
        "short": "{:.3g}".format,
        "percent": lambda share: f"{100 * share:.3g}\N{NO-BREAK SPACE}%",
    }
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    runs, curves = comparison.tables[NOTHING]
    bands = {name: comparison.bands(name) for name in comparison.policies}
    return environment.from_string(template).render(
        comparison=comparison,
        model=comparison.model,
        baseline=comparison.summary.loc[NOTHING],
        runs=len(runs),
        initial=infected(curves.iloc[:1]).item(),
        workers=worker_share(comparison.model),
        reconstructed=comparison.model.workplaces == REFERENCE_WORKPLACES,
        files={
            "summary": comparison.summary,
            "phases": comparison.phases.set_index("policy"),
            "runs": comparison.runs,
            "curves": pd.concat(bands, names=["policy"]),
        },
        notes=notes,
        wording=wording,
        under_way=paired.UNDER_WAY,
        version=__version__,
    )


def _png(figure: "Figure") -> str:
    file = io.BytesIO()
    PLOT_STYLE.save(figure, file, "png")
    return _address("image/png", file.getvalue())


def _csv(table: pd.DataFrame) -> str:
    table = table.reset_index()
    # An apostrophe keeps a spreadsheet from taking a name for a formula.
    table["policy"] = table["policy"].str.replace(r"^(?=[=+\-@\t\r])", "'", regex=True)
    text = table.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return _address("text/csv", text.encode("utf-8-sig"))


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
