"""Household studies: how many households of each size had how many members infected."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..core import checks
from ..core.refusals import Message, Option, Refusal
from ..core.sizes import MAX_SIZE
from .cells import Cell, FilePath, Grid
from .formats.files import opened
from .phrases import listed, quoted
from .spelling import vocabulary
from .spelling.numerals import numeral
from .spelling.size_classes import bounds, series
from .spelling.vocabulary import (
    folded,
    is_bookkeeping,
    is_missing,
    is_note,
    names_total,
    says,
    words,
)
from .table import Table, Where, checked_where, find_table, table_under

DESIGNS = ("cohort", "index")

_INFECTED = words(
    "(?<!not_)(?<!non-)infected infections? cases? ill sick positives? secondary infectes cas",
    "infizierte falle casos infectados",
)
# Words for the members other than the first case.
_OTHERS = words("secondary secondaires contacts? others housemates")
_MEMBERS = words("susceptibles? exposed at_risk n")
_HOUSEHOLD_ID = re.compile(r"(?:household|hh|family|menage|haushalt) ?(?:id|code|no|number)?")
_HOUSEHOLDS = re.compile(
    r"(?:(?:n|no\.?|num|number|nombre|anzahl|total|observed) (?:of |de )?)?"
    r"(?:households|hhs|families|menages|haushalte|hogares)|(?:households?|hh) count|n ?hh"
    r"|n|num|number|nombre|anzahl|counts?|freq(?:uency)?|weight|observed"
)
# With this many households, it is no accident that none escaped.
_MANY = 10


@dataclass(frozen=True)
class HouseholdStudy:
    """For each size of the whole household, how many had 0, 1… infected, and how that was read.

    In a study of index cases, the infected are counted among the other members.
    """

    table: dict[int, list[int]]
    notes: tuple[str, ...]


class _Tally(NamedTuple):
    """A tidy row: the cell that gives a size, a number of infected, and so many households."""

    size: Cell
    infected: int
    households: int


@dataclass(frozen=True)
class _Tidy:
    tallies: list[_Tally]
    size_header: str
    infected_header: str
    dropped: list[str]
    stops_short: bool = False  # no size has a cell for all its members infected


def read_household_study(
    path: FilePath,
    *,
    design: str = "cohort",
    where: Where | None = None,
    size_column: str | None = None,
    infected_column: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> HouseholdStudy:
    """Read a table of sizes against numbers infected, or a list with a row for each household.

    Args:
        design: "cohort", or "index" if each household is there because of a first case.
        where, sheet, encoding: as for `read_sizes`.
        size_column, infected_column: the headers of the sizes and of the numbers infected.

    Raises:
        ValueError: with the file, the cell or the argument at fault, and the remedy.
    """
    checks.choice("design", design, DESIGNS)
    conditions = checked_where(where)
    with opened(path, sheet, encoding) as grid:
        header, across = (None, {}) if infected_column else _numbered_header(grid)
        whole = table_under(grid, header) if across else find_table(grid)
        table, dropped = whole.selected(conditions)
        if across or not (table.header or infected_column):
            tidy = _crossed(table, across, size_column)
        else:
            tidy = _listed(table, conditions, size_column, infected_column)
        notes = [f"left out {line}." for line in (*dropped, *tidy.dropped)]
        notes += table.hidden(table.body, table.positions)
        return HouseholdStudy(_by_design(tidy, design, notes), tuple(notes))


def _numbered_header(grid: Grid) -> tuple[int | None, dict[int, int]]:
    """A header that counts 0, 1, 2… or 1, 2, 3…, and the number of each of those columns."""
    for index, row in enumerate(grid.rows[:30]):
        if numeral(row[0]):
            break
        for found in series(row):
            numbers = [span.low for span in found.values()]
            above = grid.rows[index - 1] if index else [""] * len(row)
            is_data = all(numeral(row[at]) and above[at] for at in found)
            start = numbers[0] if numbers else 0
            if start <= 2 and numbers == list(range(start, start + len(found))) and not is_data:
                if (last := found[max(found)]).low != last.high:
                    raise ValueError(
                        f"{grid.cell(index, max(found))} groups several numbers, and the fit needs "
                        "each. Keep the sizes whose counts are all known."
                    )
                return index, dict(zip(found, numbers, strict=True))
    return None, {}


def _whole(cell: Cell, what: str) -> int:
    found = bounds(cell.text)
    if found and found.low == found.high:
        return found.low
    fault = "is missing" if is_missing(cell.text) else "is not one whole number"
    raise Refusal(
        f"{what} in {cell} {fault}",
        Message("Correct it, or leave its row out with {where}."),
        {"where": {"row": f"!{cell.row}"}},
    )


def _data_rows(table: Table, columns: list[int], dropped: list[str]) -> Iterator[int]:
    """The rows of the body that are neither totals nor notes."""
    grid = table.grid
    for row in table.body:
        first = grid.first(row)
        if names_total(first):
            dropped.append(f"{grid.place(row)}: a total")
        elif is_note(first) or not any(numeral(grid.rows[row][at]) for at in columns):
            dropped.append(f"{grid.place(row)}: no figures")
        else:
            yield row


def _crossed(table: Table, across: dict[int, int], size_column: str | None) -> _Tidy:
    """A row for each size and a column for each number infected, or the other way round."""
    grid, dropped = table.grid, list[str]()
    headed = bool(across)
    across = across or {at: at - 1 for at in table.positions[1:]}
    rows = list(_data_rows(table, list(across), dropped))
    left = [
        at for at in range(min(across, default=0)) if any(bounds(grid.rows[r][at]) for r in rows)
    ]
    if not left or (not headed and len({grid.widths[row] for row in rows}) < 2):
        raise ValueError(
            "there is no header. Start the file with size,infected for a row per household, or "
            "with size,0,1,2 for the households of each size with 0, 1 and 2 infected."
        )
    at = left[-1] if size_column is None else table.find("size_column", size_column)
    down = {row: _whole(grid.cell(row, at), "the label") for row in rows}
    filled = [(down[r], across[c]) for r in rows for c in across if grid.rows[r][c].strip("-–.0")]
    # Nobody has more infected than members, so the figures fill one triangle.
    sizes_across = sum(n - label for label, n in filled) > 0 or 0 in down.values()
    sizes_across &= 0 not in across.values()
    most = max(label - n if sizes_across else n - label for label, n in filled or [(0, 0)])
    tallies = []
    for row in rows:
        for column, number in across.items():
            cell = grid.cell(row, column)
            size, infected = (number, down[row]) if sizes_across else (down[row], number)
            label = Cell(cell.row, cell.column, str(size))
            if numeral(cell.text) or not is_missing(cell.text) or infected - size <= min(most, 0):
                tallies.append(_Tally(label, infected, _whole(cell, "the number of households")))
    dropped += [
        f"{table.place(each)}: not used"
        for each in table.filled
        if each != at and each not in across
    ]
    stops_short = all(tally.infected < int(tally.size.text) for tally in tallies)
    headers = [table.names[at], table.names[min(across)]]
    return _Tidy(tallies, headers[sizes_across], headers[not sizes_across], dropped, stops_short)


def _listed(
    table: Table, where: Where, size_column: str | None, infected_column: str | None
) -> _Tidy:
    """A row for each household, or for each size and number infected with their households."""
    grid, names = table.grid, table.names
    chosen = table.named_in(where)
    free = [at for at in table.numeric if not is_bookkeeping(names[at])]

    def column(option: str, name: str | None, *guesses: list[int]) -> int:
        if name is not None:
            return table.find(option, name, free)
        found = next(filter(None, guesses), [])
        if len(found) != 1:
            raise Refusal(
                "a row needs the household's size and its number infected, and the headers do "
                "not tell which is which",
                Message(
                    "Set {} to one of {}.", Option(option), table.offered(free or table.positions)
                ),
            )
        return found[0]

    cases = [
        at for at in free if says(_INFECTED, names[at]) and not says(vocabulary.SIZE, names[at])
    ]
    infected = column("infected_column", infected_column, cases)
    rest = [at for at in free if at not in (infected, *cases)]
    kinds = (vocabulary.SIZE, vocabulary.PEOPLE, _OTHERS, _MEMBERS)
    guesses = ([at for at in rest if says(kind, names[at])] for kind in kinds)
    size = column("size_column", size_column, *guesses)
    dropped: list[str] = []
    rows = list(_data_rows(table, [size, infected], dropped))
    weights = [
        at
        for at in (*rest, *(at for at in table.positions if at not in table.filled))
        if at not in (size, *chosen)
        and _HOUSEHOLDS.fullmatch(folded(names[at]))
        and not _numbers_rows(table, at)
    ]
    if len(weights) > 1:
        raise ValueError(
            f"{table.offered(weights)} may each count the households of a row. Keep one of them."
        )
    tallies = [
        _Tally(
            grid.cell(row, size),
            _whole(grid.cell(row, infected), "the number infected"),
            _whole(grid.cell(row, weights[0]), "the number of households") if weights else 1,
        )
        for row in rows
    ]
    unused = [at for at in table.positions if at not in (size, infected, *weights, *chosen)]
    if not weights:
        _check_households(table, tallies, rows, unused)
    elif len({tally.size.text for tally in tallies}) == len(tallies) > 1:
        raise ValueError(
            f"each size has one row, so {table.place(infected)} may be a total. The fit needs "
            "how many households of each size had 0, 1, 2… infected."
        )
    dropped += [f"{listed(map(table.place, unused))}: not used"] * bool(unused)
    return _Tidy(tallies, names[size], names[infected], dropped)


def _numbers_rows(table: Table, at: int) -> bool:
    return table.samples[at][:4] == ["1", "2", "3", "4"]


def _check_households(
    table: Table, tallies: list[_Tally], rows: list[int], unused: list[int]
) -> None:
    """Refuse rows that may stand for several households, or for one person."""
    pairs = Counter((tally.size.text, tally.infected) for tally in tallies)
    # A tabulation has each pair once, or once for each season.
    tabulated = len(pairs) > 3 and len(set(pairs.values())) == 1
    yes_or_no = max((tally.infected for tally in tallies), default=0) == 1
    for at in unused:
        header, texts = table.names[at], {table.grid.rows[row][at] for row in rows}
        names_household = _HOUSEHOLD_ID.fullmatch(folded(header))
        if (names_household and len(texts) < len(rows)) or (
            yes_or_no and says(vocabulary.OF_A_PERSON, header)
        ):
            raise Refusal(
                f"{table.place(at)} shows several rows for a household",
                Message(
                    "Give one row for each household, not for each person, or choose rows with "
                    "{where}."
                ),
            )
        labels = names_household or is_bookkeeping(header) or _numbers_rows(table, at)
        if tabulated and at in table.numeric and not labels and len(texts) > max(pairs.values()):
            raise ValueError(
                f"each size and number infected comes as often as any other, so {table.place(at)} "
                "may count households. If it does, give it the header 'households'. If not, "
                "remove it."
            )


def _by_design(tidy: _Tidy, design: str, notes: list[str]) -> dict[int, list[int]]:
    """The table for this design, whether or not the file counts the first case."""
    tallies = [tally for tally in tidy.tallies if tally.households]
    if not tallies:
        raise ValueError("there is no household in the table. Check the rows and the columns.")
    sizes = [_whole(tally.size, "the size") for tally in tallies]
    of_others = says(_OTHERS, tidy.infected_header)
    without_first = says(_OTHERS, tidy.size_header)
    none_escaped = all(tally.infected for tally in tallies)
    many = sum(tally.households for tally in tallies) >= _MANY
    first = 0
    if design == "cohort":
        signs = {
            "the header speaks of contacts": of_others or without_first,
            "every household has a case": none_escaped and many,
            "the table has no cell for a household with all members infected": tidy.stops_short,
        }
        for sign in filter(signs.get, signs):
            raise Refusal(
                f"{sign}, as in a study of index cases and not in a cohort",
                Message(
                    "If each household is there because of a first case, say so with {design}."
                ),
                {"design": "index"},
            )
    elif without_first:
        sizes = [size + 1 for size in sizes]
        notes.append(f"{quoted(tidy.size_header)} is read as the members besides the index case.")
    elif none_escaped and not of_others:
        if not many and all(t.infected < size for t, size in zip(tallies, sizes, strict=True)):
            raise ValueError(
                "it is not clear whether the infected include the index case. Count only the "
                "others, under the header 'secondary cases'."
            )
        first = 1
        notes.append("every household has a case, so the infected are taken to include the first.")
    table: dict[int, list[int]] = {}
    for tally, size in zip(tallies, sizes, strict=True):
        if not 1 <= size <= MAX_SIZE:
            raise ValueError(f"{tally.size} is not the size of a household. Correct it.")
        counts = table.setdefault(size, [0] * (size + (design == "cohort")))
        if tally.infected - first >= len(counts):
            raise Refusal(
                f"row {tally.size.row} has {tally.infected} infected in a household of {size}",
                "Correct it."
                if design == "cohort"
                else Message(
                    "Besides an index case, that is too many. If the sizes leave that case out, "
                    "give them the header 'contacts'. If not, check {design}."
                ),
            )
        counts[tally.infected - first] += tally.households
    return dict(sorted(table.items()))
