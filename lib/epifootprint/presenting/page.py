"""A comparison as one page, with its pictures and its numbers inside it."""

import base64
import io
from functools import partial
from typing import TYPE_CHECKING

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from .. import __version__
from ..core.measures import NOTHING
from ..core.model import worker_share
from ..core.sizes import REFERENCE_WORKPLACES
from ..projection.curves import UNDER_WAY
from ..reading.phrases import percent, rounded, with_flags
from . import burden, numbers, warnings, wording
from .plots.style import PLOT_STYLE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..comparison.policies import Comparison

_FORMULA = r"^(?=[=+\-@\t\r])"


def render(comparison: "Comparison", notes: list[str]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "csv": _csv,
        "png": _png,
        "words": partial(wording.measure_in_words, comparison),
        "sentence": numbers.capitalised,
        "symbols": lambda text: escape(text).replace("R_0", Markup("<i>R</i><sub>0</sub>")),
        "thousands": "{:,}".format,
        "short": rounded,
        "percent": percent,
        "flags": with_flags,
    }
    template = environment.get_template("from_a_fit.html" if comparison._burden else "page.html")
    bands = {name: comparison.bands(name) for name in comparison.policies}
    return template.render(
        comparison=comparison,
        simulated=comparison._simulated,
        model=comparison.model,
        nothing=comparison.summary.loc[NOTHING],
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
        burden=burden,
        under_way=UNDER_WAY,
        version=__version__,
    )


def overview(comparison: "Comparison") -> pd.DataFrame:
    """The page's tables side by side."""
    tables = [burden.table(comparison)] if comparison._burden else []
    tables += [wording.outcomes(comparison), wording.fates(comparison)[["Outbreaks"]]]
    return pd.concat([*tables, wording.costs(comparison)], axis="columns").fillna("0")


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
