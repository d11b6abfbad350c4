"""The config: its keys, how typed values are understood, and one message for a bad one."""

import difflib
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

import epifootprint as ef

from .variants import parse_variant

# The library's limits, here to stop a bad config before any job.
MAX_POPULATION, MAX_SIZE, MAX_DAYS = 10**9, 2_000, 3_650


def _number(value: object, whole: bool = False) -> object:
    """YAML leaves `1e5`, `100k` and `3%` as text, and reads `yes` as true."""
    if isinstance(value, bool):
        raise ef.Refusal("it must be a number", kind="invalid")
    return ef.read_number(value, whole) if isinstance(value, str) else value


def _whole(value: object) -> object:
    # Snakemake may have made this of 100.000, which would pass for a hundred.
    if isinstance(value, float) and 0 < value < 1000:
        raise ef.Refusal("it must be a whole number, written without a point", kind="invalid")
    return _number(value, whole=True)


def _list(value: object) -> object:
    """One item, or several with commas between, stand for a list."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return [value] if isinstance(value, int | float) else value


def _text(value: object) -> object:
    """A folder or a column can be called 2024."""
    if isinstance(value, str) and "\0" in value:
        raise ef.Refusal("it must be plain text, without a null character", kind="invalid")
    return str(value) if type(value) is int else value


def _none_if_empty(value: object) -> object:
    return None if isinstance(value, str) and value.lower() in ("", "~", "null", "none") else value


def _folder(path: str) -> str:
    if "{" in path or "}" in path:
        raise ef.Refusal(
            "Snakemake reserves { and }, so choose a folder without them", kind="invalid"
        )
    return path


def _variant_names(names: list[str]) -> list[str]:
    return list(dict.fromkeys(parse_variant(name).name for name in names))


Number = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
Count = Annotated[int, BeforeValidator(_whole), Field(ge=1)]
Text = Annotated[str, BeforeValidator(_text), Field(min_length=1)]
Counts = Annotated[Literal["structures", "people"] | None, BeforeValidator(_none_if_empty)]
OptionalSize = Annotated[
    Annotated[Count, Field(le=MAX_SIZE)] | None, BeforeValidator(_none_if_empty)
]
OptionalText = Annotated[Text | None, BeforeValidator(_none_if_empty)]
OptionalAmount = Annotated[Annotated[Number, Field(gt=0)] | None, BeforeValidator(_none_if_empty)]
SetName = Annotated[Literal["A", "B", "C"], BeforeValidator(lambda name: str(name).strip().upper())]


class SetDefinition(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    means: Annotated[list[Number], BeforeValidator(_list), Field(min_length=1, max_length=100)]
    variance_range: Annotated[
        list[Number], BeforeValidator(_list), Field(min_length=2, max_length=2)
    ]
    variances: Annotated[Count, Field(le=1000)]


class Settings(BaseModel):
    """The keys of config/config.yaml, which holds their defaults."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    results_dir: Annotated[Text, AfterValidator(_folder)]
    seed: Annotated[int, BeforeValidator(_whole), Field(ge=0)]
    population: Annotated[Count, Field(le=MAX_POPULATION)]
    replicates: Annotated[Count, Field(le=1_000_000)]
    batch_replicates: Count

    scenarios: Text
    households: Text
    household_counts: Counts
    household_max_size: OptionalSize
    household_column: OptionalText
    workplaces: Text
    workplace_counts: Counts
    workplace_max_size: OptionalSize
    workplace_column: OptionalText

    variants: Annotated[list[Text], BeforeValidator(_list), AfterValidator(_variant_names)]
    sets: Annotated[
        list[SetName], BeforeValidator(_list), AfterValidator(lambda names: sorted(set(names)))
    ]
    set_max_size: Annotated[Count, Field(ge=3, le=MAX_SIZE)]
    set_a: SetDefinition
    set_b: SetDefinition
    set_c: SetDefinition

    outbreak_threshold: Annotated[Number, Field(ge=0, lt=1)]
    teleworking_rates: Annotated[Count, Field(ge=2, le=1000)]
    trajectories: Annotated[Count, Field(le=1000)]
    plotted_replicates: Count

    policies: OptionalText
    models: Annotated[list[Text], BeforeValidator(lambda names: _list(_none_if_empty(names) or []))]
    policy_replicates: Annotated[
        Annotated[Count, Field(le=1_000_000)] | None, BeforeValidator(_none_if_empty)
    ]
    policy_initial_infected: Count
    policy_days: Annotated[
        Annotated[Count, Field(le=MAX_DAYS)] | None, BeforeValidator(_none_if_empty)
    ]
    policy_imports: Annotated[
        Annotated[Number, Field(ge=0, le=MAX_POPULATION)] | None, BeforeValidator(_none_if_empty)
    ]
    policy_drift: Annotated[
        Annotated[Number, Field(ge=0, le=0.5)] | None, BeforeValidator(_none_if_empty)
    ]
    policy_sample: Annotated[
        Annotated[Count, Field(le=MAX_POPULATION)] | None, BeforeValidator(_none_if_empty)
    ]
    policy_baseline: OptionalText
    policy_label: OptionalText
    policy_stay: OptionalAmount
    policy_capacity: OptionalAmount

    repeat: OptionalText


def merged_settings(defaults: Mapping[str, Any], overrides: Mapping[str, Any]) -> Settings:
    """Lay the user's keys over the defaults, and check the result."""
    merged = dict(defaults)
    for dotted, value in _plain(overrides).items():
        key, dot, inner = dotted.partition(".") if isinstance(dotted, str) else (dotted, "", "")
        value = {inner: value} if dot else value
        nested = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = {**merged[key], **value} if nested else value
    try:
        return Settings.model_validate(merged)
    except ValidationError as error:
        raise _refusal(error.errors()[0]) from None


def _plain(value: Any) -> Any:
    """What a config file would hold, for the paths, tuples and numpy values of a program."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(_plain, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _refusal(error: Mapping[str, Any]) -> ef.Refusal:
    key = ".".join(part for part in error["loc"] if isinstance(part, str)) or str(error["input"])
    if error["type"] in ("extra_forbidden", "invalid_key"):
        known = (SetDefinition if len(error["loc"]) > 1 else Settings).model_fields
        nearest = difflib.get_close_matches(str(error["loc"][-1]).lower(), known, 1, 0)[0]
        remedy = f"The nearest is {nearest!r}, and config/README.md lists them all"
        return ef.Refusal(f"unknown key {key!r}", remedy, kind="unknown")
    if error["type"] == "missing":
        cause = f"the key {key!r} is missing from config/config.yaml"
        return ef.Refusal(cause, "Put it back", kind="missing")
    rule = error["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    if error["type"] == "model_type":
        rule = "it must hold means, variance_range or variances"
    shown = "empty" if error["input"] is None else repr(error["input"])
    raised = error.get("ctx", {}).get("error")  # by one of our validators
    kind = raised.kind if isinstance(raised, ef.Refusal) else "invalid"
    return ef.Refusal(f"{key} is {shown}: {rule[0].lower()}{rule[1:]}", kind=kind)
