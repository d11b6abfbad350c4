"""Saved models: YAML that a person can read and edit."""

import dataclasses
import difflib
import math
import os
import re
import reprlib
from collections.abc import Iterable
from typing import Any, NamedTuple

import yaml

from ..core.model import Model, check_model
from ..core.notes import Note
from ..core.refusals import Refusal, naming
from ..core.sizes import Sizes
from .cells import FilePath
from .config_file import read_config
from .formats.files import checked_path
from .new_files import new_file
from .typed import read_number

# A model alone is written as the first version, and one with the ensemble of its fit as the third.
# The second is a fit without the histories of its members.
FORMAT_VERSION, FIT_VERSION = 1, 3

_TITLE = "# A model for epifootprint. Every rate is per unit of time, the same for all."
# In the order of the file.
_NUMBERS = {
    "lambda_h": "rate from one person to one other, in a household",
    "lambda_w": "the same, in a workplace",
    "lambda_s": "the same, in a school",
    "beta_g": "rate from one person to everybody, in the general population",
    "gamma": "one over the mean infectious period",
    "mu": "one over the mean latent period, or null for none",
    "period_shape": "shape of the Gamma infectious period; 1 is exponential",
    "infection_exponent": "i cases in a structure infect as i to this power",
    "pupil_share": "share of everybody who go to school",
    "no_place_share": "share of everybody with neither workplace nor school",
    "household_dilution": "in a household of k, lambda_h is divided by k - 1 to this power",
    "immune_share": "share of everybody who are immune from the start",
}
_SIZES = ("households", "workplaces", "schools")
_KEYS = ("format_version", *_NUMBERS, "notes", *_SIZES)
_REQUIRED = [each.name for each in dataclasses.fields(Model) if each.default is dataclasses.MISSING]


class Saved(NamedTuple):
    model: Model
    notes: list[Note]
    fit: Any  # what the key `fit` holds, or None


def write_model_file(
    model: Model, path: FilePath, notes: Iterable[str], fit: dict[str, Any] | None = None
) -> None:
    check_model(model)
    target = checked_path(path, "a model file")
    lines = [_TITLE, f"format_version: {FIT_VERSION if fit else FORMAT_VERSION}", ""]
    for name, meaning in _NUMBERS.items():
        lines.append(f"{_dumped({name: getattr(model, name)}):33} # {meaning}")
    if listed := _notes(notes):
        lines += ["", _dumped({"notes": listed})]
    for name in _SIZES:
        if sizes := getattr(model, name):
            lines += ["", f"{name}: # size: share or number of {name}, not of people"]
            lines += [f"  {line}" for line in _dumped(dict(sizes)).splitlines()]
    if fit:
        lines += ["", "# The fit's ensemble, from which policies are compared. Do not edit it."]
        lines.append(_dumped({"fit": fit}, default_flow_style=None, sort_keys=False, width=999))
    with new_file(target) as file:
        file.write("\n".join([*lines, ""]).encode())


def read_model(path: FilePath) -> Model:
    """The model in a file from `write_model`, `epifootprint calibrate` or `epifootprint fit`.

    Of a fit with a population, this is the central model alone. `read_fit` gives its ensemble.
    """
    return read_saved(path).model


def read_saved(path: FilePath) -> Saved:
    values = read_config(checked_path(path, "a model file"), example="gamma: 0.2")
    with naming(os.fspath(path)):
        _check_keys(values)
        fields: dict[str, Any] = {}
        for name in (*_NUMBERS, *_SIZES):
            if name in values:
                with naming(name):
                    fields[name] = (_sizes if name in _SIZES else _number)(values[name])
                if name == "mu" and fields[name] == math.inf:  # as for the flag
                    fields[name] = None
                if fields[name] is None and name not in ("mu", "schools"):
                    raise Refusal(f"{name} has no value", "Give it one", kind="missing")
        model, lines = Model(**fields), _notes(values.get("notes") or ())
        return Saved(model, [Note("saved", line) for line in lines], values.get("fit"))


def _dumped(values: dict[Any, Any], width: int = 100, **style: Any) -> str:
    return yaml.safe_dump(values, allow_unicode=True, width=width, **style).rstrip("\n")


def _check_keys(values: dict[str, Any]) -> None:
    version = values.get("format_version", FORMAT_VERSION)
    # First, since a later format may well have keys that this one lacks.
    if str(version) not in ("1", "1.0", "2", "2.0", "3", "3.0"):
        raise Refusal(
            f"format_version is {reprlib.repr(version)}, and this epifootprint reads only "
            f"{FORMAT_VERSION} to {FIT_VERSION}",
            "Upgrade it, if a later one wrote the file",
            kind="unreadable",
        )
    if not values.keys() & {"format_version", *_NUMBERS}:
        raise Refusal(
            "this is not a saved model",
            "`epifootprint calibrate --output` writes one",
            kind="unsuitable",
        )
    for key in values:
        if key not in _KEYS and (key != "fit" or float(version) == FORMAT_VERSION):
            raise Refusal(
                f"{reprlib.repr(key)} is not a key of a model",
                _remedy(str(key)),
                kind="unknown",
            )
    if "format_version" not in values:
        raise Refusal(
            "format_version is missing", f"Add `format_version: {FORMAT_VERSION}`", kind="missing"
        )
    for key in (*_REQUIRED, *(["lambda_s"] if values.get("schools") else [])):
        if key not in values:
            raise Refusal(f"{key} is missing", "Add it", kind="missing")


def _remedy(key: str) -> str:
    if key.isdigit():
        return "If it is a size, indent its line by two spaces"
    close = difflib.get_close_matches(re.sub("[- ]", "_", key.lower()), _KEYS, 1)
    return f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(_KEYS)}"


def _number(value: object) -> Any:
    """YAML takes 1e-3, 40% and 0,4 for text. `Model` checks the rest."""
    if isinstance(value, list | dict):
        raise Refusal("give one number, not several", kind="invalid")
    if not isinstance(value, str):
        return value
    return None if value.lower() == "none" else read_number(value)


def _sizes(value: object) -> Sizes | None:
    if value is None:
        return None
    if not isinstance(value, dict):
        raise Refusal(
            f"give an indented line for each size, such as `  2: 0.35`, not {reprlib.repr(value)}",
            "A table is given by its flag, or to read_sizes",
            kind="invalid",
        )
    weights: dict[int, float] = {}
    for key, weight in value.items():
        size = int(read_number(str(key), whole=True))
        if size in weights:
            raise Refusal(f"size {size} is given twice", "Keep one", kind="repeated")
        with naming(f"size {size}"):
            weights[size] = _number(weight)
    if len({str(weight).endswith("%") for weight in value.values() if weight}) > 1:
        raise Refusal(
            "some weights have a % sign and some do not", "Write all alike", kind="conflict"
        )
    return Sizes(weights)


def _notes(notes: object) -> list[str]:
    if isinstance(notes, str):
        return [notes]
    if not isinstance(notes, Iterable) or isinstance(notes, dict):
        raise Refusal(
            f"notes must be a list of lines of text, not {reprlib.repr(notes)}", kind="invalid"
        )
    return [_note(each) for each in notes]


def _note(note: object) -> str:
    """Typed without quotes, `- source: the census` is a map to YAML."""
    parts = [part for pair in note.items() for part in pair] if isinstance(note, dict) else [note]
    if any(isinstance(part, list | dict) for part in parts):
        raise Refusal(f"notes must be lines of text, not {reprlib.repr(note)}", kind="invalid")
    return ": ".join(map(str, parts))
