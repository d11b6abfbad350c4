"""The flags that draw a picture."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import epifootprint as ef

from ..core.refusals import Refusal
from ..reading.new_files import new_file
from .options import check_output, option

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".pdf", ".svg")


def flag(subject: str) -> Any:
    help_text = f"Draw {subject} in a new PNG, PDF or SVG file."
    return option("Output", help_text, "FILE", callback=_checked)


def _checked(parameter: typer.CallbackParam, path: Path | None) -> Path | None:
    """Before the work, so that it is not done for nothing."""
    if path is not None and path.suffix.lower() not in _FORMATS:
        raise Refusal(
            f"{parameter.opts[0]} {path} must end with one of {', '.join(_FORMATS)}", kind="invalid"
        )
    check_output(str(parameter.name), path, "a picture", *_FORMATS)
    return path


def save(figure: "Figure", path: Path) -> None:
    with new_file(path) as file:
        ef.PLOT_STYLE.save(figure, file, path.suffix[1:])
