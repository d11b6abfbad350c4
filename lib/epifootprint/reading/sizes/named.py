"""Size tables whose classes the user names. The place of those labels gives the layout."""

from ...core.refusals import Message, Refusal
from ..cells import Grid
from ..phrases import listed, quoted
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, bounds
from ..spelling.vocabulary import folded
from ..table import MAX_TITLES, find_table, table_under
from ..tidy import Tidy
from . import across, down
from .column import Confidence, SizeColumn
from .options import Options


def plain_classes(tidy: Tidy, options: Options) -> dict[str, Bounds]:
    """The labels beside those named that need no naming, such as "5 to 9" beside "None".

    A user who names a code, or several such labels, has named all that are sizes.
    """
    own = {text: bounds(text) for text, span in options.classes.items() if span.high != 0}
    codes = [x for x, span in own.items() if span and span.low != options.classes[x].low]
    if any(map(numeral, codes)) or sum(own[x] == options.classes[x] for x in own) > 1:
        return {}
    table, named = tidy.table, set(map(folded, options.classes))
    labels = table.labels if tidy.label_at is None else table.column(tidy.label_at)
    return {text: span for text in labels if folded(text) not in named and (span := bounds(text))}


def tidy_rows(grid: Grid, options: Options) -> Tidy:
    labels, cells = options.classes.keys(), {text for row in grid.rows for text in row}
    # Case and accents count for nothing, unless they tell labels or cells apart.
    spelled = str if labels <= cells or len({*map(folded, labels)}) < len(labels) else folded
    wanted = {spelled(label): span for label, span in options.classes.items()}

    def spans(texts: list[str]) -> dict[int, Bounds]:
        """By position, if every label is there."""
        found = {n: label for n, text in enumerate(texts) if (label := spelled(text)) in wanted}
        return {n: wanted[x] for n, x in found.items()} if {*found.values()} == {*wanted} else {}

    columns = {at: spans(list(texts)) for at, texts in enumerate(zip(*grid.rows, strict=True))}
    columns = {at: found for at, found in columns.items() if found}
    # Labels such as 1, 2 and 3 may also turn up among the figures, below the first of them.
    top = min((min(found) for found in columns.values()), default=MAX_TITLES)
    table = find_table(grid, lambda row: row < top and spans(grid.rows[row]))
    in_header = spans(table.labels) or spans(table.names)
    if options.size_column is not None:
        at = table.find("size_column", options.size_column)
        columns = {at: columns[at]} if at in columns and at not in in_header else {}
    if in_header and (not columns or options.size_column is None):
        # A label that comes again, as over counts and then over shares, starts another series.
        series: list[dict[int, Bounds]] = [{}]
        for at, span in in_header.items():
            series += [{}] * (table.labels[at] in (table.labels[each] for each in series[-1]))
            series[-1][at] = span
        return across.tidy_rows(across.Across(table, series, Confidence.NAMED, True), options)
    if not columns:
        present = set(map(spelled, cells))
        absent = listed(quoted(label) for label in labels if spelled(label) not in present)
        fault = f"no cell holds {absent}" if absent else "these labels are in no one row or column"
        raise Refusal(
            fault,
            Message("Give {classes} the labels of the sizes as the file has them."),
            kind="unknown",
        )
    at = table.only_one("size_column", "such labels", list(columns))
    if (first := min(columns[at])) not in table.body:  # a class was taken for the header
        table = table_under(grid, first - 1 if first else None)
    classes = {grid.rows[row][at]: span for row, span in columns[at].items()}
    return down.tidy_rows(table, SizeColumn(at, classes), options)
