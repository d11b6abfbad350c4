"""Size distributions from census tables."""

import math
import os
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .. import checks
from ..sizes import MAX_SIZE, Sizes
from . import vocabulary
from .cells import FilePath, Row, listed, quoted
from .entries import Entries, Entry, no_size, sort_rows
from .files import opened
from .layout import find_layout, likeness
from .numerals import numeral
from .size_classes import Bounds
from .vocabulary import folded
from .weights import read_weights

COUNTS = ("structures", "people")
# Rounded percentages and counts miss their total by less than this share of it.
TOTAL_TOLERANCE = 0.02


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
        dropped: the rows that were left out, each with the reason.
        warnings: the assumptions that the reading makes.
    """

    sizes: Sizes
    counts: str
    column: str
    classes: tuple[SizeClass, ...]
    dropped: tuple[str, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)


def read_sizes(
    path: FilePath,
    counts: str | None = None,
    max_size: int | None = None,
    column: str | None = None,
) -> Sizes:
    """Read a size distribution from a census table in a CSV, TSV or xlsx file.

    The table has a column of sizes or classes ("3", "10-19", "less than 5", "50+") and a column of
    weights: counts, shares or percentages. Each size in a class gets an equal part of its weight.
    Rows that hold no structure of one person or more, such as titles and totals, are skipped.

    Args:
        path: the file.
        counts: what the weights count, "structures" or "people". By default, people if their
            header says so (workers, jobs, persons, salariés…) and structures otherwise.
        max_size: larger structures are split into groups of this size, and nobody is lost. Needed
            if the table goes beyond 2,000.
        column: the header of the weights, if several columns hold numbers.

    Raises:
        ValueError: with the file, the cell or the argument at fault, and the remedy.

    Warns:
        UserWarning: for an open class such as "50+", which is read as its lower bound, for a class
            that starts at zero, for rows of several years or regions, which add up, and for a total
            that the classes miss.
    """
    table = read_size_table(path, counts, max_size, column)
    for warning in table.warnings:
        warnings.warn(f"{os.fspath(path)}: {warning}", stacklevel=2)
    return table.sizes


def read_size_table(
    path: FilePath,
    counts: str | None = None,
    max_size: int | None = None,
    column: str | None = None,
    *,
    layer: str | None = None,
) -> SizeTable:
    """Like `read_sizes`, but return the whole reading, with the warnings in it."""
    try:
        table = _read(path, counts, max_size, column)
    except ValueError as error:
        if layer is None:
            raise
        reason = str(error).replace("the option ", f"the option {layer}_")
        raise ValueError(f"{layer}s: {reason}") from None
    sizes = table.sizes
    reading = (
        f"{path} counts {table.counts}. Mean size {sizes.mean:.4g}, "
        f"variance {sizes.variance:.4g}, largest {sizes.max_size}."
    )
    lines = (reading, *table.warnings, *(f"left out: {row}" for row in table.dropped))
    return replace(table, notes=tuple(f"{layer}s: {line}" if layer else line for line in lines))


def _read(
    path: FilePath, counts: str | None, max_size: int | None, column: str | None
) -> SizeTable:
    with opened(path, likeness) as grid:
        if counts is not None:
            checks.choice("counts", counts, COUNTS)
        if max_size is not None:
            max_size = checks.integer("max_size", max_size, 1, MAX_SIZE)
        if column is not None and not isinstance(column, str):
            raise ValueError(f"column must be a header, given as text, not {column!r}")

        layout = find_layout(grid, column)
        entries = sort_rows(layout)
        weights, totals = read_weights(
            [entry.weight for entry in entries.classes],
            [*entries.totals, *filter(None, [entries.unlabelled])],
            layout.weight_header,
            grid,
        )
        weighted = [
            (entry, weight)
            for entry, weight in zip(entries.classes, weights, strict=True)
            if entry.bounds.high != 0
        ]
        classes = _merged(weighted)
        _check_disjoint([entry for entry, _ in weighted])
        _check_range(weighted, max_size)
        counts = counts or _counted(layout.weight_header)
        return SizeTable(
            sizes=_spread(classes, counts, max_size or MAX_SIZE),
            counts=counts,
            column=layout.weight_header,
            classes=classes,
            dropped=tuple(entries.dropped),
            warnings=(
                *_assumptions(weighted),
                *_pooling(entries.classes),
                *_mismatch(entries, weights, totals),
            ),
        )


def _counted(header: str) -> str:
    text = folded(header)
    people, structures = vocabulary.PEOPLE.search(text), vocabulary.STRUCTURES.search(text)
    # "Persons in households" are people, but "Firms with employees" are not, and "Household
    # population" are again.
    if people and structures and structures.start() < people.start():
        raise ValueError(
            f"the header {quoted(header)} names both structures and people. "
            "Set the option counts to 'structures' or 'people'."
        )
    return "people" if people else "structures"


def _occupied(bounds: Bounds) -> Bounds:
    """The class without size zero, which no structure with someone in it has."""
    return bounds._replace(low=max(bounds.low, 1))


def _merged(weighted: list[tuple[Entry, float]]) -> tuple[SizeClass, ...]:
    classes: dict[Bounds, SizeClass] = {}
    for entry, weight in weighted:
        bounds = _occupied(entry.bounds)
        known = classes.get(bounds, SizeClass(entry.label.text, *bounds, weight=0.0))
        classes[bounds] = replace(known, weight=known.weight + weight)
    return tuple(sorted(classes.values(), key=lambda size_class: size_class.low))


def _check_disjoint(entries: list[Entry]) -> None:
    labels = {
        (low, high or math.inf): entry.label
        for entry in entries
        for low, high in [_occupied(entry.bounds)]
    }
    lows, highs = sorted(low for low, _ in labels), sorted(high for _, high in labels)

    def overlaps(span: tuple[int, float]) -> int:
        """The other classes that start no later than `span` ends, less those that end before it."""
        return bisect_right(lows, span[1]) - bisect_left(highs, span[0]) - 1

    # The class that overlaps the most is the likeliest subtotal.
    worst = max(labels, key=overlaps, default=None)
    if worst and overlaps(worst):
        others = [
            quoted(label.text)
            for (low, high), label in labels.items()
            if (low, high) != worst and low <= worst[1] and worst[0] <= high
        ]
        raise ValueError(
            f"the class in {labels[worst]} overlaps {listed(others)}. Delete it if it is a "
            "subtotal, or correct the bounds so that each size is in one class."
        )


def _check_range(weighted: list[tuple[Entry, float]], max_size: int | None) -> None:
    present = [entry for entry, weight in weighted if weight > 0]
    if not present:
        raise ValueError("no size of 1 or more has a weight above 0. Check the column of weights.")
    for entry in present:
        if max_size is None and (entry.bounds.high or entry.bounds.low) > MAX_SIZE:
            raise ValueError(
                f"{entry.label} goes beyond the largest size, {MAX_SIZE:,}. Set the option "
                "max_size to split larger structures into groups of that size."
            )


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


def _assumptions(weighted: list[tuple[Entry, float]]) -> Iterator[str]:
    present = {entry.bounds: quoted(entry.label.text) for entry, weight in weighted if weight > 0}
    for (low, high), label in present.items():
        if high is None:
            yield (
                f"the open class {label} is read as size {max(low, 1):,}, its lower bound. "
                "Give it an upper bound to spread it."
            )
        elif low == 0:
            yield f"the class {label} is read from size 1, as if it held no empty structure."


def _pooling(entries: list[Entry]) -> Iterator[str]:
    """Point out rows of one class that another column tells apart, such as by year."""
    first: dict[str, Row] = {}
    for entry in entries:
        earlier = first.setdefault(entry.label.text, entry.row)
        for at, cell in entry.row.items():
            is_key = not numeral(cell) or vocabulary.YEAR.fullmatch(cell.text)
            if is_key and cell != entry.weight and earlier.get(at, cell).text != cell.text:
                yield (
                    f"the rows of {earlier[at]} and {cell} are added up. "
                    "If they belong to different tables, keep one."
                )
                return


def _mismatch(entries: Entries, weights: list[float], totals: list[float]) -> Iterator[str]:
    """Compare the classes with the table's totals, which may be subtotals that add up to them."""
    total = math.fsum(weights)
    occupied = math.fsum(
        w for e, w in zip(entries.classes, weights, strict=True) if e.bounds.high != 0
    )
    matched = any(
        math.isclose(found, stated, rel_tol=TOTAL_TOLERANCE)
        for found in (total, occupied)
        for stated in (*totals, sum(totals))
    )
    if entries.unlabelled and (entries.totals or not matched):
        raise no_size(entries.unlabelled)
    if totals and not matched:
        yield (
            f"the classes add up to {total:.10g}, but the table's total is {max(totals):.10g}. "
            "Check that no class is missing."
        )
