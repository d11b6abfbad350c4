"""Saving a model or a fit, and opening a fit again."""

import os
from collections.abc import Iterable
from typing import Any

from ..core.refusals import naming
from ..reading.cells import FilePath
from ..reading.model_file import read_saved, write_model_file
from .ensemble import Ensemble, central_model, ensemble_of


def write_model(model: Any, path: FilePath, notes: Iterable[str] = ()) -> None:
    """Save a model, sizes included, in a new YAML file. An existing file is never overwritten.

    `model` may also be a fit, whose ensemble is then saved too. `notes` are lines of text, such as
    the sources, which commands show when they open the file.
    """
    ensemble = ensemble_of(model)
    write_model_file(central_model(model), path, notes, ensemble.as_record() if ensemble else None)


def read_fit(path: FilePath) -> Ensemble | None:
    """The ensemble of a saved fit, for `compare`, or None if the file holds a model alone."""
    model, _, record = read_saved(path)
    with naming(os.fspath(path)):
        return None if record is None else Ensemble.from_record(model, record)
