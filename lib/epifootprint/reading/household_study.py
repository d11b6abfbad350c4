"""Household studies: how many households of each size had how many members infected."""

import math
import re
from collections import Counter, defaultdict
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
    names_sizes,
    names_total,
    says,
    words,
)
from .table import Table, Where, checked_where, find_table
from .tidy import Entry, Tidy, melted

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
_ANSWERS = dict.fromkeys(("1", "1.0", "y", "yes", "true", "pos", "positive"), 1)
_ANSWERS |= dict.fromkeys(("0", "0.0", "n", "no", "false", "neg", "negative"), 0)
_IF_PEOPLE = Message("If each row is a person, name their household with {household_column}.")
_ROWS = "the number of rows"  # in place of the header of the sizes
# With this many households, it is no accident that none escaped.
_MANY = 10
_NO_ACCIDENT = 24  # to one: the odds against sizes 2, 3 and 4 all doing so by chance


@dataclass(frozen=True)
class HouseholdStudy:
    """For each size of the whole household, how many had 0, 1… infected, and how that was read.

    In a study of index cases, the infected are counted among the other members.
    """

    table: dict[int, list[int]]
    notes: tuple[str, ...]


class _Study(NamedTuple):
    """Entries whose key is a size and a number infected, and whose figure counts households."""

    tidy: Tidy
    size_header: str
    infected_header: str
    stops_short: bool = False  # no size has a cell for all its members infected


def read_household_study(
    path: FilePath,
    *,
    design: str = "cohort",
    where: Where | None = None,
    size_column: str | None = None,
    infected_column: str | None = None,
    household_column: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> HouseholdStudy:
    """Read a table of sizes against numbers infected, or a list of households or of people.

    Args:
        design: "cohort", or "index" if each household is there because of a first case.
        where, sheet, encoding: as for `read_sizes`.
        size_column, infected_column: the headers of the sizes and of the numbers infected.
        household_column: for a list with a row for each person, the header of their household.

    Raises:
        ValueError: with the file, the cell or the argument at fault, and the remedy.
    """
    checks.choice("design", design, DESIGNS)
    conditions = checked_where(where)
    with opened(path, sheet, encoding) as grid:
        is_list = bool(infected_column or household_column)
        whole = find_table(grid, lambda row: not is_list and _numbers_across(grid, row))
        across = {} if is_list or not whole.header else _numbers_across(grid, whole.header[-1])
        table, dropped = whole.selected(conditions)
        tidy = Tidy(table, [], None, chosen=table.named_in(conditions), dropped=dropped)
        if household_column is not None:
            study = _by_person(tidy, household_column, size_column, infected_column)
        elif across or not (table.header or is_list):
            study = _crossed(tidy, across, size_column)
        else:
            study = _listed(tidy, size_column, infected_column)
        notes = [f"left out {line}." for line in tidy.dropped] + tidy.warnings
        notes += table.hidden(table.body, table.positions)
        return HouseholdStudy(_by_design(study, design, notes), tuple(notes))


def _numbers_across(grid: Grid, index: int) -> dict[int, int]:
    """The number of each column, if this row counts up like a header: 0, 1, 2 or 1, 2, 5."""
    row = grid.rows[index]
    above = grid.rows[index - 1] if index else [""] * len(row)
    for found in [] if any(numeral(each[0]) for each in grid.rows[: index + 1]) else series(row):
        numbers = [span.low for span in found.values()]
        is_data = all(numeral(row[at]) and above[at] for at in found)
        if numbers[0] <= 3 and numbers == sorted(set(numbers)) and not is_data:
            if wide := [at for at, span in found.items() if span.low != span.high]:
                raise ValueError(
                    f"{grid.cell(index, wide[0])} groups several numbers, and the fit needs "
                    "each. Keep the sizes whose counts are all known."
                )
            return dict(zip(found, numbers, strict=True))
    return {}


def _whole(cell: Cell, what: str) -> int:
    found = bounds(cell.text)
    if found and found.low == found.high:
        return found.low
    fault = "is missing" if is_missing(cell.text) else "is not one whole number"
    remedy = Message("Correct it, or leave its row out with {where}, as in 'row=!{}'.", cell.row)
    raise Refusal(f"{what} in {cell} {fault}", remedy)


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


def _crossed(tidy: Tidy, across: dict[int, int], size_column: str | None) -> _Study:
    """A row for each size and a column for each number infected, or the other way round."""
    table, grid, dropped = tidy.table, tidy.table.grid, tidy.dropped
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
    entries = melted(table, rows, across, [])
    for n, entry in enumerate(entries):
        pair = (down[entry.row], entry.key)
        entries[n] = entry._replace(key=pair[::-1] if sizes_across else pair)
    # A size with no households may have no figure at all.
    sizes = {entry.key[0] for entry in entries if not is_missing(entry.figure)}
    for entry in entries:
        size, infected = entry.key
        if not is_missing(entry.figure) or (size in sizes and infected - size <= min(most, 0)):
            tidy.entries.append(entry)
    dropped += [
        f"{table.place(each)}: not used"
        for each in table.filled
        if each != at and each not in across
    ]
    stops_short = all(infected < size for size, infected in (e.key for e in tidy.entries))
    headers = [table.names[at], table.names[min(across)]]
    return _Study(tidy, headers[sizes_across], headers[not sizes_across], stops_short)


def _column(table: Table, option: str, name: str | None, *guesses: list[int]) -> int:
    if name is not None:
        return table.find(option, name)
    found, columns = next(filter(None, guesses), []), table.offered(table.filled)
    if len(found) != 1:
        raise Refusal(
            "a row needs the household's size and its number infected, and the headers do not "
            "tell which is which",
            Message("Set {} to one of {}. {}", Option(option), columns, _IF_PEOPLE),
        )
    return found[0]


def _by_person(tidy: Tidy, household: str, size_column: str | None, infected: str | None) -> _Study:
    """A row for each person, with their household and whether they were infected."""
    table, grid, names = tidy.table, tidy.table.grid, tidy.table.names
    home = table.find("household_column", household)
    cases = [at for at in table.filled if at != home and says(_INFECTED, names[at])]
    at = _column(table, "infected_column", infected, cases)
    sized = [each for each in table.numeric if names_sizes(names[each])]
    sized = sized[:1] if size_column is None else [table.find("size_column", size_column)]
    members: dict[str, dict[int, int]] = defaultdict(dict)  # by household, and then by row
    for row in (row for row in table.body if not is_note(grid.first(row))):
        if is_missing(name := grid.rows[row][home]) and not (len(name) == 1 and name.isalpha()):
            raise ValueError(f"the household in {grid.cell(row, home)} is missing. Fill it in.")
        if (answer := _ANSWERS.get(folded(grid.rows[row][at]))) is None:
            cause = f"{grid.cell(row, at)} does not say whether this person was infected"
            raise Refusal(cause, Message("Write 1 or 0, or leave out the household with {where}."))
        members[name][row] = answer
    if sum(max(rows) - min(rows) >= len(rows) for rows in members.values()) > len(members) / 2:
        tidy.warnings.append("rows far apart share a household: check that no two have one name.")
    unlisted = set()  # how many members of each household have no row
    for answers in members.values():
        row, key = min(answers), (len(answers), sum(answers.values()))
        unlisted |= {_whole(grid.cell(row, each), "the size") - key[0] for each in sized}
        if len(unlisted) > 1 or not unlisted <= {0, 1}:
            cause = f"{grid.cell(row, sized[0])} is the size of a household that has {key[0]} rows"
            raise Refusal(cause, Message("Add the others, or leave it out with {where}."))
        tidy.entries.append(Entry("", key, "1", row, at))
    complete = sized or any(_marks_one_each(table, members, each) for each in table.filled)
    return _Study(tidy, "contacts" if unlisted == {1} else "size" if complete else _ROWS, names[at])


def _marks_one_each(table: Table, members: dict[str, dict[int, int]], at: int) -> bool:
    """Whether a column of two values singles out one row of each household, as its index case."""
    marks = [Counter(table.grid.rows[row][at] for row in rows) for rows in members.values()]
    values = set().union(*marks)
    return len(values) == 2 and any(all(each[value] == 1 for each in marks) for value in values)


def _listed(tidy: Tidy, size_column: str | None, infected_column: str | None) -> _Study:
    """A row for each household, or for each size and number infected with their households."""
    table, grid, names, chosen = tidy.table, tidy.table.grid, tidy.table.names, tidy.chosen
    free = [at for at in table.numeric if not is_bookkeeping(names[at])]
    cases = [
        at for at in free if says(_INFECTED, names[at]) and not says(vocabulary.SIZE, names[at])
    ]
    infected = _column(table, "infected_column", infected_column, cases)
    rest = [at for at in free if at not in (infected, *cases)]
    kinds = (vocabulary.SIZE, vocabulary.PEOPLE, _OTHERS, _MEMBERS)
    guesses = ([at for at in rest if says(kind, names[at])] for kind in kinds)
    size = _column(table, "size_column", size_column, *guesses)
    rows = list(_data_rows(table, [size, infected], tidy.dropped))
    weights = [
        at
        for at in (*rest, *(at for at in table.positions if at not in table.filled))
        if at not in (size, *chosen)
        and _HOUSEHOLDS.fullmatch(folded(names[at]))
        and not (vocabulary.NUMBER.fullmatch(folded(names[at])) and _numbers_rows(table, at))
    ]
    if len(weights) > 1:
        raise ValueError(
            f"{table.offered(weights)} may each count the households of a row. Keep one of them."
        )
    for row in rows:
        key = (
            _whole(grid.cell(row, size), "the size"),
            _whole(grid.cell(row, infected), "the number infected"),
        )
        at = weights[0] if weights else size
        tidy.entries.append(Entry("", key, grid.rows[row][at] if weights else "1", row, at))
    unused = [at for at in table.positions if at not in (size, infected, *weights, *chosen)]
    if not weights:
        _check_households(table, tidy.entries, unused)
    elif len({entry.key[0] for entry in tidy.entries}) == len(rows) > 1:
        raise ValueError(
            f"each size has one row, so {table.place(infected)} may be a total. The fit needs "
            "how many households of each size had 0, 1, 2… infected."
        )
    tidy.dropped += [f"{listed(map(table.place, unused))}: not used"] * bool(unused)
    return _Study(tidy, names[size], names[infected])


def _numbers_rows(table: Table, at: int) -> bool:
    return len(table.body) > 3 and table.column(at) == [str(n + 1) for n in range(len(table.body))]


def _check_households(table: Table, entries: list[Entry], unused: list[int]) -> None:
    """Refuse rows that may stand for several households, or for one person."""
    pairs = Counter(entry.key for entry in entries)
    # A tabulation has each pair once, or once for each season.
    tabulated = len(pairs) > 3 and len(set(pairs.values())) == 1
    yes_or_no = max((infected for _, infected in pairs), default=0) == 1
    for at in unused:
        header = table.names[at]
        # How many rows have each value of this column, beside each size.
        rows = Counter((table.grid.rows[entry.row][at], entry.key[0]) for entry in entries)
        texts = {text for text, _ in rows}
        names_household = _HOUSEHOLD_ID.fullmatch(folded(header))
        filled = sum(size - count in (0, 1) for (_, size), count in rows.items())
        groups_members = 2 < 0.7 * len(rows) < filled and len(rows) < 1.2 * len(texts) < len(
            entries
        )
        if (names_household and len(texts) < len(entries)) or (
            yes_or_no and (groups_members or says(vocabulary.OF_A_PERSON, header))
        ):
            raise Refusal(f"{table.place(at)} shows a row for each person", _IF_PEOPLE)
        labels = names_household or is_bookkeeping(header) or _numbers_rows(table, at)
        if tabulated and at in table.numeric and not labels and len(texts) > max(pairs.values()):
            raise ValueError(
                f"each size and number infected comes as often as any other, so {table.place(at)} "
                "may count households. If it does, give it the header 'households'. If not, "
                "remove it."
            )
    # The people in households of k are a multiple of k, as one number of households in k is.
    by_size = Counter(entry.key[0] for entry in entries)
    if (
        yes_or_no
        and math.prod(by_size) >= _NO_ACCIDENT
        and not any(n % k for k, n in by_size.items())
    ):
        raise Refusal("the rows of each size make whole households, as people would", _IF_PEOPLE)


def _by_design(study: _Study, design: str, notes: list[str]) -> dict[int, list[int]]:
    """The table for this design, whether or not the file counts the first case."""
    tallies = [
        (*entry.key, households, cell.row)
        for entry in study.tidy.entries
        for cell in [study.tidy.figure_cell(entry)._replace(text=entry.figure)]
        if (households := _whole(cell, "the number of households"))
    ]
    if not tallies:
        raise ValueError("there is no household in the table. Check the rows and the columns.")
    none_escaped = all(infected for _, infected, *_ in tallies)
    many = sum(households for *_, households, _ in tallies) >= _MANY
    of_others = says(_OTHERS, study.infected_header)
    # Where some household has no case, a list of people cannot have its index cases.
    only_contacts = study.size_header == _ROWS and design == "index" and not none_escaped
    without_first = says(_OTHERS, study.size_header) or only_contacts
    first = 0
    if design == "cohort":
        signs = {
            "the header speaks of contacts": of_others or without_first,
            "every household has a case": none_escaped and many,
            "the table has no cell for a household with all members infected": study.stops_short,
        }
        for sign in filter(signs.get, signs):
            raise Refusal(
                f"{sign}, as in a study of index cases and not in a cohort",
                Message(
                    "If each household is there because of a first case, set {design} to 'index'."
                ),
            )
    elif without_first:
        tallies = [(size + 1, *rest) for size, *rest in tallies]
        notes.append(f"{quoted(study.size_header)} is read as the members besides the index case.")
    elif none_escaped and not of_others:
        if not many and all(infected < size for size, infected, *_ in tallies):
            raise ValueError(
                "it is not clear whether the infected include the index case. Count only the "
                "others, under the header 'secondary cases'."
            )
        first = 1
        notes.append("every household has a case, so the infected are taken to include the first.")
    table: dict[int, list[int]] = {}
    for size, infected, households, row in tallies:
        if not 1 <= size <= MAX_SIZE:
            raise ValueError(f"in row {row}, {size} is not the size of a household. Correct it.")
        counts = table.setdefault(size, [0] * (size + (design == "cohort")))
        if infected - first >= len(counts):
            raise Refusal(
                f"row {row} has {infected} infected in a household of {size}",
                "Correct it."
                if design == "cohort"
                else Message(
                    "Besides an index case, that is too many. If the sizes leave that case out, "
                    "give them the header 'contacts'. If not, check {design}."
                ),
            )
        counts[infected - first] += households
    return dict(sorted(table.items()))
