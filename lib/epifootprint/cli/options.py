"""How a flag is declared, and how its value is read."""

import dataclasses
import functools
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ..core.refusals import Refusal, in_words
from ..reading.new_files import check_new
from ..reading.phrases import as_flags, flag
from ..reading.typed import read_number


def option(panel: str, help_text: str, metavar: str, **settings: Any) -> Any:
    return typer.Option(help=help_text, metavar=metavar, rich_help_panel=panel, **settings)


def refusal_with_flags(refusal: Refusal) -> str:
    return in_words(refusal, lambda option: flag(option.name), as_flags)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
Counts = Annotated[
    str | None,
    option(
        "Sizes",
        "What the table counts: structures (such as households or firms) or people.",
        "KIND",
    ),
]
MaxSize = Annotated[
    int | None,
    option("Sizes", "Split larger structures in the table into groups of this size.", "SIZE"),
]
Column = Annotated[
    str | None,
    option("Sizes", "The table's column of counts or shares, if it has several.", "NAME"),
]


def check_output(name: str, path: Path | None, kind: str, *suffixes: str) -> None:
    """Refuse a file that exists, or whose name promises another format than `suffixes`."""
    if path is None:
        return
    formats = {".csv", ".xlsx", ".xls", ".ods", ".json", ".yaml", ".yml", ".png", ".pdf", ".svg"}
    if path.suffix.lower() in formats - set(suffixes):
        raise Refusal(
            f"{flag(name)} {path} would hold {kind}",
            f"End its name with {suffixes[0]}",
            kind="invalid",
        )
    try:
        check_new(path)
    except Refusal as error:
        raise Refusal(f"{flag(name)} {error.cause}", error.remedy, kind=error.kind) from None


def for_typer(command: Callable[..., None]) -> Callable[..., None]:
    """Give each field of a parameter that is a dataclass a flag, and read numbers as typed."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if dataclasses.is_dataclass(each.annotation)
    }
    flat = [each for each in own if each.name not in groups]
    for group in groups.values():
        flat += inspect.signature(group).parameters.values()
    for each in flat:
        _set_parser(*get_args(each.annotation))

    @functools.wraps(command)
    def grouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(*(values.pop(field.name) for field in dataclasses.fields(group)))
        command(**values)

    grouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    grouped.__annotations__ = {each.name: each.annotation for each in flat}
    return grouped


def _set_parser(kind: Any = None, declared: Any = None) -> None:
    kind = (get_args(kind) or [kind])[0]
    if kind not in (int, float) or declared.parser is not None:
        return

    def number(text: Any) -> Any:
        return _read_number(text, kind is int)

    declared.parser = number


def _read_number(text: Any, whole: bool) -> Any:
    try:
        return read_number(text, whole) if isinstance(text, str) else text
    except Refusal as error:
        raise typer.BadParameter(f"{error}.") from None


def read_range(text: str, whole: bool) -> Any:
    """A number, or the two ends of a range such as 3..7, 3-7, 3 to 7, 2%..4% or 2-4%."""
    ends = re.split(r"\s*(?:\.\.|to|–|:|(?<=[\d%kKM ])-)\s*", text.strip())
    if len(ends) != 2:
        return _read_number(text, whole)
    low, high = ends
    if high.endswith("%") and low[-1:].isdigit():
        if 0 < _read_number(low, False) <= _read_number(high, False):
            raise typer.BadParameter(
                f"{text!r} may start at a share or a percentage. Give both a %."
            )
        low += "%"
    elif high.endswith(("k", "K", "M")) and re.fullmatch(r"\d{1,3}(\.\d+)?", low):
        low += high[-1]
    return _read_number(low, whole), _read_number(high, whole)
