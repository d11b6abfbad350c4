"""Starts Snakemake, for `epifootprint reproduce` and for `./run snakemake`.

Snakemake reads config files and `--config` before the Snakefile can, and answers a fault in either
with a traceback. So they are read here first, and handed on in the one form that it takes.
"""

import hashlib
import json
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from ..core.refusals import Refusal
from .bundle import workflow_root

CONFIG_FLAGS = ("--configfile", "--configfiles")
_ENTRY_FLAGS = ("--config", "-C")


def launch(arguments: list[str]) -> NoReturn:
    arguments = with_clean_configs(arguments)
    on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    if on_terminal and not any(argument.startswith("--logger") for argument in arguments):
        folders = [str(workflow_root() / "workflow/plugins"), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
        arguments.insert(0, "--logger=progress")
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


def split_values(arguments: list[str]) -> list[str]:
    """`--flag=value` as two arguments, for the flags whose values we read."""
    flags = tuple(f"{flag}=" for flag in (*CONFIG_FLAGS, "--config", "--profile"))
    return [
        piece
        for argument in arguments
        for piece in (argument.split("=", 1) if argument.startswith(flags) else [argument])
    ]


def with_clean_configs(arguments: list[str]) -> list[str]:
    """Also joins the values of a repeated flag, of which Snakemake would keep only the last."""
    files: list[str] = []
    entries: list[str] = []
    groups: list[list[str]] = [[]]  # each flag with the values that follow it
    current = groups[0]
    for argument in split_values(arguments):
        if argument.startswith("-"):
            current = (
                files if argument in CONFIG_FLAGS else entries if argument in _ENTRY_FLAGS else []
            )
            if not current:
                current.append(argument)
                groups.append(current)
        elif current is files:
            files.append(_clean_copy(argument, may_be_target=len(files) > 1))
        else:
            current.append(_clean_entry(argument) if current is entries else argument)
    # Snakemake hands entries on to jobs through a shell, and cannot quote an apostrophe for it.
    if unsafe := [entry for entry in entries if "'" in entry]:
        if not files:
            files.append(CONFIG_FLAGS[0])
            groups.insert(groups.index(entries), files)
        for entry in unsafe:  # with the earlier entries of its key, which would prevail over a file
            end, key = entries.index(entry) + 1, entry.partition("=")[0]
            entries[:end] = [each for each in entries[:end] if each.partition("=")[0] != key]
        if len(entries) == 1:  # the flag alone
            entries.clear()
        files += [_saved(dict([_key_and_value(entry)])) for entry in unsafe]
    return [argument for group in groups for argument in group]


def _key_and_value(entry: str) -> tuple[str, object]:
    """What Snakemake makes of an entry that holds a list, a map or some text."""
    import yaml

    key, _, text = entry.partition("=")
    with suppress(yaml.YAMLError):
        if isinstance(value := yaml.load(text, yaml.BaseLoader), list | dict):
            return key, value
    return key, text.strip("'\"")


def _clean_entry(entry: str) -> str:
    """`KEY=VALUE`, where a key with dots becomes the map that Snakemake wants."""
    import yaml

    key, equals, text = entry.partition("=")
    if not equals:
        raise Refusal(
            f"--config takes KEY=VALUE, not {entry!r}",
            _if_a_target("--config"),
            kind="invalid",
        )
    first, *inner = key.strip().split(".")
    if not re.fullmatch(r"[a-zA-Z_][\w-]*\w", first):
        raise Refusal(f"unknown key {key!r}. config/README.md lists them all", kind="unknown")
    try:
        value = yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError:
        value = text
    if value is None and text:
        raise Refusal(
            f"--config cannot take the value in {entry!r}",
            "Put it in a config file",
            kind="invalid",
        )
    for name in reversed(inner):
        value = {name: value}
    return f"{first}={json.dumps(value) if inner else text}"


def _clean_copy(path: str, may_be_target: bool) -> str:
    from ..reading.config_file import read_config

    try:
        if may_be_target and Path(path).name == "manifest.json":
            raise Refusal(f"{path} is not a config file", kind="invalid")
        values = read_config(path)
    except Refusal as error:
        if not may_be_target or path.endswith((".yaml", ".yml")):
            raise
        raise Refusal(
            str(error).rstrip("."), _if_a_target("--configfile"), kind=error.kind
        ) from None
    return _saved(values)


def _saved(values: dict[str, Any]) -> str:
    """The path of a config file with these values, which no later edit can reach."""
    import yaml

    text = yaml.safe_dump(values, sort_keys=False).encode()
    copy = Path.cwd() / ".snakemake/configs" / f"{hashlib.sha256(text).hexdigest()[:12]}.yaml"
    try:
        if not copy.exists() or copy.read_bytes() != text:
            copy.parent.mkdir(parents=True, exist_ok=True)
            partial = copy.with_suffix(f".{os.getpid()}")  # another run may be reading the copy
            partial.write_bytes(text)
            partial.replace(copy)
    except OSError as error:
        raise Refusal(
            f"{copy} cannot be written ({error.strerror})",
            "Run in a folder with room for results",
            kind="unwritable",
        ) from None
    return str(copy)


def _if_a_target(flag: str) -> str:
    return f"If it is a target, put it before {flag}, which takes all that follows for its own"
