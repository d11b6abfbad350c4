"""The config as it was typed. Snakemake reads 2026_12_19 as 20261219, and 100.000 as 100."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import yaml


def as_typed(config: Mapping[str, Any], given: Any) -> dict[str, Any]:
    """Put back the text of each single value that came from a config file or from `--config`.

    `given` is Snakemake's record of both. A value that came from elsewhere stays as it is.
    """
    typed = dict(config)
    for path in given.configfiles:
        with suppress(OSError, yaml.YAMLError, AttributeError):
            text = path.read_bytes()
            values = yaml.safe_load(text)
            for key, value in yaml.load(text, yaml.BaseLoader).items():
                if isinstance(value, str) and _same(config, values, key):
                    typed[key] = value
    for entry in given.config_args:
        key, _, text = entry.partition("=")
        # For a program's values, Snakemake makes up entries: a string in quotes, or a `repr`.
        value = given.config.get(key)
        was_typed = type(value) in (str, int, float, bool) and text != f"'{value}'"
        if was_typed and _same(config, given.config, key):
            typed[key] = text.strip("'\"")
    return typed


def _same(config: Mapping[str, Any], source: Mapping[str, Any], key: str) -> bool:
    value = source.get(key)
    return value is not None and type(config.get(key)) is type(value) and config[key] == value
