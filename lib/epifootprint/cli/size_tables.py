"""`epifootprint sizes`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from . import display
from .options import Column, Counts, Json, MaxSize


def parse_where(conditions: list[str] | None) -> dict[str, list[str]] | None:
    """The argument `where`, from the values of a repeated flag --where COLUMN=VALUE."""
    where: dict[str, list[str]] = {}
    for condition in conditions or []:
        column, equals, value = condition.partition("=")
        if not (column and equals):
            raise ValueError(f"where must be COLUMN=VALUE, such as geo=FR, not {condition!r}")
        where.setdefault(column, []).append(value)
    return where or None


def sizes(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx table.")],
    counts: Counts = None,
    max_size: MaxSize = None,
    column: Column = None,
    json: Json = False,
) -> None:
    """Show how a table of household or workplace sizes is read.

    Example: epifootprint sizes jobs.csv --counts people --max-size 50
    """
    from ..reading.size_table import read_size_table

    table = read_size_table(file, counts, max_size, column)
    law = table.sizes
    moments = {"mean": law.mean, "variance": law.variance, "max_size": law.max_size}
    if json:
        display.print_json(moments | asdict(table) | {"sizes": dict(law)})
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
        display.note(f"Warning: {warning}")
