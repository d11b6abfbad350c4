"""Starts Snakemake, for `epifootprint reproduce` and for `./run snakemake`.

Snakemake reads config files before the Snakefile can, as UTF-8 only, and answers a bad one with a
traceback. So they are read here first, and handed on as clean copies.
"""

import hashlib
import os
import sys
from pathlib import Path
from typing import NoReturn

CONFIG_FLAGS = ("--configfile", "--configfiles")


def launch(arguments: list[str]) -> NoReturn:
    arguments = with_clean_configs(arguments)
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


def split_values(arguments: list[str]) -> list[str]:
    """`--flag=value` as two arguments, for the flags whose value is a path."""
    flags = tuple(f"{flag}=" for flag in (*CONFIG_FLAGS, "--profile"))
    return [
        piece
        for argument in arguments
        for piece in (argument.split("=", 1) if argument.startswith(flags) else [argument])
    ]


def with_clean_configs(arguments: list[str]) -> list[str]:
    cleaned, flag = [], ""
    for argument in split_values(arguments):
        if argument.startswith("-"):
            flag = argument
        elif flag in CONFIG_FLAGS:
            argument = str(_clean_copy(argument))
        cleaned.append(argument)
    return cleaned


def _clean_copy(path: str) -> Path:
    import yaml

    from ..reading.config_file import read_config

    text = yaml.safe_dump(read_config(path), sort_keys=False).encode()
    copy = Path.cwd() / ".snakemake/configs" / f"{hashlib.sha256(text).hexdigest()[:12]}.yaml"
    try:
        if not copy.exists() or copy.read_bytes() != text:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(text)
    except OSError as error:
        raise ValueError(
            f"{copy} cannot be written ({error.strerror}). Run in a folder with room for results"
        ) from None
    return copy
