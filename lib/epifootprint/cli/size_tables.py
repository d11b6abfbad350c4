"""`epifootprint sizes`."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..core import checks
from ..core.refusals import Refusal
from ..reading.new_files import new_file
from . import display
from .options import Column, Counts, Json, MaxSize, check_output, option


def parse_where(conditions: list[str] | None, name: str = "where") -> dict[str, list[str]] | None:
    """The argument `where`, from the values of a repeated flag --where COLUMN=VALUE."""
    where: dict[str, list[str]] = {}
    for condition in conditions or []:
        column, equals, value = condition.partition("=")
        if not (column and equals):
            raise checks.must_be(name, "COLUMN=VALUE, such as geo=FR", condition)
        where.setdefault(column, []).append(value)
    return where or None


def _parse_classes(pairs: list[str]) -> dict[str, str]:
    classes: dict[str, str] = {}
    for pair in pairs:
        # A label may hold an equals sign, and so may a class such as >=5.
        if not (found := re.fullmatch(r"(.*[^<>])=(.+)", pair, re.DOTALL)):
            raise checks.must_be("classes", "LABEL=SIZE, such as Large=5+", pair)
        if classes.setdefault(found[1], found[2]) != found[2]:
            raise Refusal(f"--class gives {found[1]!r} two sizes", "Keep one", kind="repeated")
    return classes


def sizes(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, as text or a workbook.")],
    counts: Counts = None,
    max_size: MaxSize = None,
    column: Column = None,
    where: Annotated[
        list[str] | None,
        option("Sizes", "Read only the rows with this value. Repeatable.", "COLUMN=VALUE"),
    ] = None,
    size_column: Annotated[
        str | None, option("Sizes", "The table's column of sizes.", "NAME")
    ] = None,
    classes: Annotated[
        list[str] | None,
        typer.Option(
            "--class",
            help="A row or column that is a size, such as 'Large=5+'. Repeat it for each.",
            metavar="LABEL=SIZE",
            rich_help_panel="Sizes",
        ),
    ] = None,
    one_per_row: Annotated[
        bool,
        typer.Option(
            "--one-per-row", help="Each row is one structure or person.", rich_help_panel="Sizes"
        ),
    ] = False,
    sheet: Annotated[str | None, option("Sizes", "The sheet of a workbook.", "NAME")] = None,
    encoding: Annotated[
        str | None, option("Sizes", "The encoding of a text file, such as cp932.", "NAME")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(help="Write a clean table, which every command takes.", metavar="FILE"),
    ] = None,
    json: Json = False,
) -> None:
    """Show how a table of sizes is read, and write it in a clean form.

    Example: epifootprint sizes download.csv --where geo=FR --output households.csv
    """
    from ..reading.size_table import read_size_table
    from ..reading.sizes.clean_table import clean_text

    check_output("output", output, "CSV", ".csv")
    table = read_size_table(
        file,
        counts,
        max_size,
        column,
        where=parse_where(where),
        size_column=size_column,
        one_per_row=one_per_row,
        sheet=sheet,
        encoding=encoding,
        classes=_parse_classes(classes or []),
    )
    law = table.sizes
    if output is not None:
        with new_file(output) as clean:
            clean.write(clean_text(law, table.warnings, table.dropped).encode())
    moments = {"mean": law.mean, "variance": law.variance, "max_size": law.max_size}
    if json:
        reading = {name: value for name, value in asdict(table).items() if name != "notes"}
        display.print_json(moments | reading | {"sizes": dict(law)})
    else:
        spans = [
            (each.label, each.low, each.low if each.high is None else each.high, each.weight)
            for each in table.classes
        ]
        display.print_table(("Class", "From", "To", table.column or "Weight"), spans)
        display.print_table(
            ("Counts", "Mean size", "Variance", "Largest size"), [(table.counts, *moments.values())]
        )
        for row in table.dropped:
            print(f"Left out: {row}")
    for warning in table.warnings:
        display.warn(warning)
