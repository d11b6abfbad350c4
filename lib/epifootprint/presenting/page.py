"""A comparison as one page, with its pictures and its numbers inside it."""

import base64
import io
from functools import partial
from importlib import resources
from typing import TYPE_CHECKING

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from .. import __version__
from ..comparison import paired
from ..comparison.timeline import in_words
from ..core.measures import NOTHING
from ..core.model import worker_share
from ..core.sizes import REFERENCE_WORKPLACES
from ..projection.curves import infected
from . import warnings, wording
from .plots.style import PLOT_STYLE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..comparison.policies import Comparison

_FORMULA = r"^(?=[=+\-@\t\r])"


def render(comparison: "Comparison", notes: list[str]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "csv": _csv,
        "png": _png,
        "words": lambda measure: in_words(measure, partial(wording.day_of, comparison)),
        "sentence": lambda text: text[0].upper() + text[1:],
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
        fit=comparison.fit,
        runs=len(runs),
        imports=runs["imports"].iloc[0] if comparison.fit else "infections_imported" in runs,
        drift=runs["drift"].median() if comparison.fit else 0,
        under_way_at_first=curves["time"].min() < 0,
        initial=infected(curves[curves["time"] <= 0]).groupby(curves["run"]).max().median(),
        workers=worker_share(comparison.model),
        reconstructed=comparison.model.workplaces == REFERENCE_WORKPLACES,
        files={
            "summary": comparison.summary,
            "phases": comparison.phases.set_index("policy"),
            "runs": comparison.runs,
            "quantiles": comparison.quantiles.set_index("policy"),
            "curves": pd.concat(bands, names=["policy"]),
        },
        notes=notes,
        wording=wording,
        warnings=warnings,
        under_way=paired.UNDER_WAY,
        version=__version__,
    )


def _png(figure: "Figure") -> str:
    file = io.BytesIO()
    PLOT_STYLE.save(figure, file, "png")
    return _address("image/png", file.getvalue())


def _csv(table: pd.DataFrame) -> str:
    return _address("text/csv", as_csv(table.reset_index()))


def as_csv(table: pd.DataFrame) -> bytes:
    # An apostrophe keeps a spreadsheet from taking a name for a formula.
    if "policy" in table:
        table = table.assign(policy=table["policy"].str.replace(_FORMULA, "'", regex=True))
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode("utf-8-sig")


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
