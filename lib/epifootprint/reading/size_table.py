"""Size distributions from census tables."""

import math
import os
import re
import shlex
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core import checks
from ..core.notes import Note
from ..core.refusals import Message, Option, Refusal, Wording, templates, worded
from ..core.sizes import MAX_SIZE, Sizes
from .cells import FilePath, Grid
from .formats.files import opened
from .phrases import as_flags, flag, listed, with_flags
from .sizes import across, down, lists, named, sense, units
from .sizes.clean_table import take_notes
from .sizes.column import find_size_column, is_clerical
from .sizes.in_play import InPlay
from .sizes.options import Options, checked_classes
from .sizes.selection import select
from .table import Where, checked_where, find_table
from .tidy import Tidy

COUNTS = ("structures", "people")
# Beyond this many for one reason, rows and columns left out are only counted.
MAX_LISTED = 500

# The options that the config and the other commands have for each layer.
_OF_A_LAYER = ("counts", "max_size", "column")


class NeedsCleanTable(Refusal):
    """A layer's table needs options that only `epifootprint sizes` has, with these `arguments`."""

    layer: str
    arguments: list[str]


@dataclass(frozen=True)
class SizeClass:
    """The sizes from `low` to `high`, which is None for an open class, and their summed weight."""

    label: str
    low: int
    high: int | None
    weight: float


@dataclass(frozen=True)
class SizeTable:
    """A size distribution, and how it was read from its file.

    Attributes:
        sizes: the distribution.
        counts: what the weights count, "structures" or "people".
        column: the header of the weights, empty if they have none.
        classes: the classes in increasing order, before `max_size` applies.
        dropped: the rows and the columns that were left out, each with the reason.
        warnings: the assumptions that the reading makes.
        notes: all this as a few lines to print.
    """

    sizes: Sizes
    counts: str
    column: str
    classes: tuple[SizeClass, ...]
    dropped: tuple[str, ...]
    warnings: tuple[Note, ...]
    notes: tuple[Note, ...] = field(default=(), compare=False)


def read_sizes(
    path: FilePath,
    counts: str | None = None,
    max_size: int | None = None,
    column: str | None = None,
    *,
    where: Where | None = None,
    size_column: str | None = None,
    one_per_row: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    classes: Mapping[Any, int | str] | None = None,
) -> Sizes:
    """Read a size distribution from a table in a text file or a workbook.

    The table has sizes or classes ("3", "10-19", "less than 5", "50+"), down a column or across
    the header, and their weights: counts, shares or percentages. Each size in a class gets an equal
    part of its weight. `read_size_table` also tells what was left out.

    Args:
        path: the file.
        counts: what the weights count, "structures" or "people". By default, people if their
            header says so (workers, jobs, persons, salariés…) and structures otherwise.
        max_size: larger structures are split into groups of this size, and nobody is lost. Needed
            if the table goes beyond 2,000.
        column: the header of the weights, if several columns hold numbers.
        where: the rows to read, as {column: value}. A list gives several values, "*" all of them,
            and "!x" all but x.
        size_column: the header of the sizes, or of one of them if they run across the header.
        one_per_row: each row is one structure, or one person if `counts` is "people".
        sheet: the name of a workbook's sheet, or its place from 1.
        encoding: that of a text file that is neither Unicode nor Western, such as "cp932".
        classes: the rows or the columns that are sizes, as {label: size or class}, such as
            {"Single": 1, "Large": "5+"}. They give the layout. Labels such as "2-4" join them.

    Raises:
        Refusal: with the file, the cell or the argument at fault, and the remedy.

    Warns:
        UserWarning: for each assumption, such as an open class read as its lower bound, regions
            that were added up, or rows with a figure that were left out.
    """
    table = read_size_table(
        path,
        counts,
        max_size,
        column,
        where=where,
        size_column=size_column,
        one_per_row=one_per_row,
        sheet=sheet,
        encoding=encoding,
        classes=classes,
    )
    for warning in table.warnings:
        warnings.warn(warning.about(os.fspath(path)), stacklevel=2)
    return table.sizes


def read_size_table(
    path: FilePath,
    counts: str | None = None,
    max_size: int | None = None,
    column: str | None = None,
    *,
    where: Where | None = None,
    size_column: str | None = None,
    one_per_row: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    classes: Mapping[Any, int | str] | None = None,
    layer: str | None = None,
) -> SizeTable:
    """Like `read_sizes`, but return the whole reading, with the warnings in it.

    `layer`, such as "household", is for a program whose only options are `household_counts`,
    `household_max_size` and `household_column`. Notes and errors then name those, and point to
    `epifootprint sizes` for the others.
    """
    try:
        with opened(path, sheet, encoding) as grid:
            if counts is not None:
                checks.choice("counts", counts, COUNTS)
            if max_size is not None:
                max_size = checks.integer("max_size", max_size, 1, MAX_SIZE)
            checks.switch("one_per_row", one_per_row)
            options = Options(
                checked_where(where), column, size_column, one_per_row, checked_classes(classes)
            )
            table = _read(grid, options, counts, max_size)
    except Refusal as error:
        if layer is None:
            raise
        given = {"counts": counts, "max_size": max_size, "column": column}
        raise _for_layer(error, layer, path, given) from None
    return replace(table, notes=tuple(_notes(table, path, layer)))


def _read(grid: Grid, options: Options, counts: str | None, max_size: int | None) -> SizeTable:
    inherited = take_notes(grid)
    if inherited and counts == "people":
        raise Refusal(
            "`epifootprint sizes` wrote this table, which counts structures",
            Message("Leave out {counts}."),
            kind="conflict",
        )
    rows = _classes(grid, options)
    sense.check_classes(rows, options, max_size)
    tidy, table, classes = rows.tidy, rows.tidy.table, _merged(rows)
    counts = counts or (units.counted_in_list(tidy) if options.one_per_row else units.counted(rows))
    hidden = table.hidden((entry.row for entry in rows.classes), {e.at for e in rows.classes})
    old_warnings, old_dropped = inherited or ([], [])
    return SizeTable(
        sizes=_spread(classes, counts, max_size or MAX_SIZE),
        counts=counts,
        column=str(tidy.header),
        classes=classes,
        dropped=(*old_dropped, *_abridged([*table.titles(), *tidy.dropped])),
        warnings=(*old_warnings, *sense.assumptions(rows, options), *tidy.warnings, *hidden),
    )


def _classes(grid: Grid, options: Options) -> InPlay:
    """Plain labels join those that the user names, unless a total shows that none is lacking."""
    tidy = _tidy(grid, options)
    if not (options.classes and (plain := named.plain_classes(tidy, options))):
        return select(tidy, bool(options.classes))
    with suppress(Refusal):
        rows = select(tidy, True)
        if rows.is_stated(rows.total(rows.classes)):
            return rows
    return select(_tidy(grid, replace(options, classes=plain | options.classes)), False)


def _tidy(grid: Grid, options: Options) -> Tidy:
    """Read the classes down a column or across the header, whichever matches better."""
    if options.one_per_row:
        return lists.tidy_rows(find_table(grid), options)
    if options.classes:
        return named.tidy_rows(grid, options)
    given = options.size_column is not None
    header = across.find_classes(grid, options.size_column)
    if header and header.is_named:
        return across.tidy_rows(header, options)
    table = find_table(grid)
    if header and not table.header:
        table = header.table
    if not given and (bare := down.bare_shares(table)):
        return bare
    column = find_size_column(table, options.size_column)
    if header and not given and header.is_likelier_than(column):
        return across.tidy_rows(header, options)
    if column is None or (is_clerical(table, column.at) and not (given or column.has_words)):
        raise down.no_classes(table, None)
    return down.tidy_rows(table, column, options)


def _merged(rows: InPlay) -> tuple[SizeClass, ...]:
    labels: dict[tuple[int, int | None], str] = {}
    weights = defaultdict(list)
    for entry in rows.classes:
        # No structure with someone in it has size zero.
        span = max(entry.key.low, 1), entry.key.high
        labels.setdefault(span, str(entry.label))
        weights[span].append(rows.values[entry.figure])
    classes = (SizeClass(label, *span, math.fsum(weights[span])) for span, label in labels.items())
    return tuple(sorted(classes, key=lambda size_class: size_class.low))


def _spread(classes: Sequence[SizeClass], counts: str, max_size: int) -> Sizes:
    """Spread each weight evenly over its class, in a time that does not depend on its width."""
    structures = np.zeros(max_size + 1)
    for size_class in classes:
        low, high = size_class.low, size_class.high or size_class.low
        each = size_class.weight / (high - low + 1)
        kept = np.arange(low, min(high, max_size) + 1)
        structures[kept] += each / kept if counts == "people" else each
        larger = range(max(low, max_size + 1), high + 1)
        mean_size = 1 if counts == "people" else (larger.start + high) / 2
        structures[max_size] += each * len(larger) * mean_size / max_size
    return Sizes(dict(enumerate(structures[1:].tolist(), start=1)))


def _by_reason(dropped: Sequence[str]) -> dict[str, list[str]]:
    places = defaultdict(list)
    for line in dict.fromkeys(dropped):
        place, _, reason = line.rpartition(": ")
        places[reason].append(place)
    return places


def _abridged(dropped: list[str]) -> list[str]:
    """The rows in the file's order, then the rest."""
    lines = []
    for reason, places in _by_reason(dropped).items():
        lines += [f"{place}: {reason}" for place in places[:MAX_LISTED]]
        if len(places) > MAX_LISTED:
            lines.append(f"{len(places) - MAX_LISTED:,} more like these: {reason}")
    return sorted(
        lines, key=lambda line: int(m[1]) if (m := re.match(r"row (\d+)", line)) else math.inf
    )


def _notes(table: SizeTable, path: FilePath, layer: str | None) -> Iterator[Note]:
    sizes = table.sizes
    reading = Note(
        "reading",
        f"{path} counts {table.counts}. Mean size {sizes.mean:.4g}, "
        f"variance {sizes.variance:.4g}, largest {sizes.max_size}.",
    )
    dropped = _by_reason(table.dropped).items()
    left_out = (Note("left_out", f"left out {listed(places)}: {why}.") for why, places in dropped)
    for note in (reading, *table.warnings, *left_out):
        yield note if layer is None else note.worded(_in_layer(layer)).about(f"{layer}s")


def _in_layer(layer: str) -> Wording:
    """For a front end whose only options are those of a layer."""

    def word(option: Option) -> Option | str:
        if option.name in _OF_A_LAYER:
            return option._replace(name=f"{layer}_{option.name}")
        return f"`epifootprint sizes {flag(option.name)} … --output FILE`"

    return word


def _for_layer(error: Refusal, layer: str, path: FilePath, given: dict[str, Any]) -> Refusal:
    """`error`, with the advice that a caller can follow who has only the options of a layer."""
    cause = Message("{}s: {}", layer, worded(error.cause, _in_layer(layer)))
    if set(error.options) <= set(_OF_A_LAYER):
        questions = [each._replace(option=f"{layer}_{each.option}") for each in error.questions]
        remedy = worded(error.remedy, _in_layer(layer))
        return Refusal(cause, remedy, kind=error.kind, questions=questions)
    flags = given | error.example | next(iter(templates(error)), {})
    remedy = Message(
        "{} Give such options to this command, which writes a clean table to use here in place "
        "of this one and its options: `epifootprint sizes {} {} --output {}s_clean.csv`.",
        *(with_flags(error.remedy), shlex.quote(os.fspath(path)), as_flags(flags), layer),
    )
    refusal = NeedsCleanTable(cause, remedy, kind=error.kind)
    refusal.layer, refusal.arguments = layer, [os.fspath(path), *shlex.split(as_flags(given))]
    return refusal
