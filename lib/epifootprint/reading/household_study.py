"""Household studies: how many households of each size had how many members infected."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..core import checks
from ..core.notes import Note
from ..core.refusals import Message, Refusal
from .cells import FilePath, Grid
from .formats.files import opened
from .phrases import listed
from .primary_cases import primary_cases, primary_marks
from .questions import choice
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
from .study_design import CONTACTS, SIZE_FROM_ROWS, Tally, counts_by_design, whole_number
from .table import Table, Where, checked_where, find_table
from .tidy import Entry, Tidy, melted

DESIGNS = ("cohort", "index")

_INFECTED = words(
    "(?<!not_)(?<!non-)infected infections? cases? ill sick positives? secondary infectes cas",
    "infizierte falle casos infectados",
)
_OF_SIZES = (vocabulary.SIZE, vocabulary.PEOPLE, CONTACTS, words("susceptibles? exposed at_risk n"))
_HOUSEHOLD_ID = re.compile(r"(?:household|hh|family|menage|haushalt) ?(?:id|code|no|number)?")
_HOUSEHOLDS = re.compile(
    r"(?:(?:n|no\.?|num|number|nombre|anzahl|total|observed) (?:of |de )?)?"
    r"(?:households|hhs|families|menages|haushalte|hogares)|(?:households?|hh) count|n ?hh"
    r"|n|num|number|nombre|anzahl|counts?|freq(?:uency)?|weight|observed"
)
_ANSWERS = dict.fromkeys(("1", "1.0", "y", "yes", "true", "pos", "positive"), 1)
_ANSWERS |= dict.fromkeys(("0", "0.0", "n", "no", "false", "neg", "negative"), 0)
_IF_PEOPLE = Message("If each row is a person, name their household with {household_column}.")
# The odds against a coincidence. There is 1 chance in 2 × 3 × 4 that the numbers of households of
# the sizes 2, 3 and 4 are each a multiple of that size.
_NO_COINCIDENCE = 24
_MANY_ROWS = 10  # of which neither the sizes nor the weights are all different
_SPARE_SIZES = 3  # beyond the most infected. More rows that are numbered are single households.


@dataclass(frozen=True)
class HouseholdStudy:
    """For each size of the whole household, how many had 0, 1… infected, and how that was read.

    In a study of index cases, the infected are counted among the other members. With
    several primary cases, the key is the size and their number.
    """

    table: dict[Any, list[int]]
    notes: tuple[Note, ...]


def read_household_study(
    path: FilePath,
    *,
    design: str = "cohort",
    where: Where | None = None,
    size_column: str | None = None,
    infected_column: str | None = None,
    household_column: str | None = None,
    primary_column: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> HouseholdStudy:
    """Read a table of sizes against numbers infected, or a list of households or of people.

    Args:
        design: "cohort", or "index" if each household is there because of a first case.
        where, sheet, encoding: as for `read_sizes`.
        size_column, infected_column: the headers of the sizes and of the numbers infected.
        household_column: for a list with a row for each person, the header of their household.
        primary_column: in an index study, that of the primary cases, if there may be several.

    Raises:
        Refusal: with the file, the cell or the argument at fault, and the remedy.
    """
    checks.choice("design", design, DESIGNS)
    if primary_column is not None and design == "cohort":
        cause = "only a study of index cases has primary cases"
        raise Refusal(cause, Message("Set {design} to 'index'."), kind="conflict")
    conditions = checked_where(where)
    with opened(path, sheet, encoding) as grid:
        is_list = bool(infected_column or household_column)
        whole = find_table(grid, lambda row: not is_list and _numbers_across(grid, row))
        across = {} if is_list or not whole.header else _numbers_across(grid, whole.header[-1])
        if size_column is None and any(_are_ids(whole, x) for x in range(min(across, default=0))):
            across = across if len(whole.body) <= max(across.values()) + _SPARE_SIZES else {}
        table, dropped = whole.selected(conditions)
        tidy = Tidy(table, [], None, chosen=table.named_in(conditions), dropped=dropped)
        if household_column is not None:
            study = _read_person_list(tidy, household_column, size_column, infected_column)
        elif across or not (table.header or is_list):
            study = _read_cross_table(tidy, across, size_column)
        else:
            study = _read_household_list(tidy, size_column, infected_column)
        primary = primary_cases(study, primary_column) if design == "index" else {}
        unused = set(study.unused) - set(table.matches(primary_column) if primary_column else [])
        tidy.dropped += [f"{listed(map(table.place, sorted(unused)))}: not used"] * bool(unused)
        notes = tidy.left_out() + tidy.warnings
        notes += table.hidden(table.body, table.positions)
        return HouseholdStudy(counts_by_design(study, design, primary, notes), tuple(notes))


def _numbers_across(grid: Grid, index: int) -> dict[int, int]:
    """The number of each column, if this row counts up like a header: 0, 1, 2 or 1, 2, 5."""
    row = grid.rows[index]
    above = grid.rows[index - 1] if index else [""] * len(row)
    for found in [] if any(numeral(each[0]) for each in grid.rows[: index + 1]) else series(row):
        numbers = [span.low for span in found.values()]
        is_data = all(numeral(row[at]) and above[at] for at in found)
        if numbers[0] <= 3 and numbers == sorted(set(numbers)) and not is_data:
            if wide := [at for at, span in found.items() if span.low != span.high]:
                raise Refusal(
                    f"{grid.cell(index, wide[0])} groups several numbers, and the fit needs each",
                    "Keep the sizes whose counts are all known.",
                    kind="unsuitable",
                )
            return dict(zip(found, numbers, strict=True))
    return {}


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


def _read_cross_table(tidy: Tidy, across: dict[int, int], size_column: str | None) -> Tally:
    """A row for each size and a column for each number infected, or the other way round.

    For example, under the header "size,0,1,2", the row "2,149,27,13" holds the households of two.
    """
    table, grid, dropped = tidy.table, tidy.table.grid, tidy.dropped
    has_header = bool(across)
    across = across or {at: at - 1 for at in table.positions[1:]}
    rows = list(_data_rows(table, list(across), dropped))
    left = [
        at for at in range(min(across, default=0)) if any(bounds(grid.rows[r][at]) for r in rows)
    ]
    if not left or (not has_header and len({grid.widths[row] for row in rows}) < 2):
        raise Refusal(
            "there is no header",
            "Start the file with size,infected for a row per household, or with size,0,1,2 for the "
            "households of each size with 0, 1 and 2 infected.",
            kind="missing",
        )
    left = [
        at for at in left if at not in tidy.chosen and not is_bookkeeping(table.names[at])
    ] or left
    at = (
        table.only_one("size_column", "possible sizes", left)
        if size_column is None
        else table.find("size_column", size_column)
    )
    row_numbers = {row: whole_number(grid.cell(row, at), "the label") for row in rows}
    filled = [
        (row_numbers[r], across[c]) for r in rows for c in across if grid.rows[r][c].strip("-–.0")
    ]
    # Nobody has more infected than members, so the figures fill one triangle.
    sizes_across = sum(n - label for label, n in filled) > 0 or 0 in row_numbers.values()
    sizes_across &= 0 not in across.values()
    # How far the number infected goes beyond the size, at most. An empty cell before that is a gap.
    excess = max(label - n if sizes_across else n - label for label, n in filled or [(0, 0)])
    entries = melted(table, rows, across, [])
    for n, entry in enumerate(entries):
        pair = (row_numbers[entry.row], entry.key)
        entries[n] = entry._replace(key=pair[::-1] if sizes_across else pair)
    # A size with no households may have no figure at all.
    sizes = {entry.key[0] for entry in entries if not is_missing(entry.figure)}
    for entry in entries:
        size, infected = entry.key
        if not is_missing(entry.figure) or (size in sizes and infected - size <= min(excess, 0)):
            tidy.entries.append(entry)
    unused = [each for each in table.filled if each not in (at, *across, *tidy.chosen)]
    lacks_full_households = all(infected < size for size, infected in (e.key for e in tidy.entries))
    headers = [table.names[at], table.names[min(across)]]
    return Tally(
        tidy, headers[sizes_across], headers[not sizes_across], unused, (), lacks_full_households
    )


def _find_column(table: Table, option: str, name: str | None, guesses: list[int]) -> int:
    if name is not None:
        return table.find(option, name)
    if len(guesses) != 1:
        held = "sizes" if option == "size_column" else "infected"
        cause = f"the headers do not tell which column holds the {held}"
        raise choice(cause, table.question(option, table.filled), more=_IF_PEOPLE)
    return guesses[0]


def _read_person_list(
    tidy: Tidy, household: str, size_column: str | None, infected: str | None
) -> Tally:
    """A row for each person, with their household and whether they were infected.

    For example, the rows "17,yes" and "17,no" make one household of two with one case.
    """
    table, grid, names = tidy.table, tidy.table.grid, tidy.table.names
    home = table.find("household_column", household)
    cases = [at for at in table.filled if at != home and says(_INFECTED, names[at])]
    at = _find_column(table, "infected_column", infected, cases)
    size_columns = [each for each in table.numeric if names_sizes(names[each])]
    size_columns = (
        size_columns[:1] if size_column is None else [table.find("size_column", size_column)]
    )
    members: dict[str, dict[int, int]] = defaultdict(dict)  # by household, and then by row
    for row in (row for row in table.body if not is_note(grid.first(row))):
        if is_missing(name := grid.rows[row][home]) and not (len(name) == 1 and name.isalpha()):
            raise Refusal(
                f"the household in {grid.cell(row, home)} is missing", "Fill it in.", kind="missing"
            )
        if (answer := _ANSWERS.get(folded(grid.rows[row][at]))) is None:
            raise Refusal(
                f"{grid.cell(row, at)} does not say whether this person was infected",
                Message("Write 1 or 0, or leave out the household with {where}."),
                kind="invalid",
            )
        members[name][row] = answer
    if sum(max(rows) - min(rows) >= len(rows) for rows in members.values()) > len(members) / 2:
        tidy.warn("assumed", "rows far apart share a household: check that no two have one name.")
    unlisted = set()  # how many members of each household have no row
    for answers in members.values():
        row, key = min(answers), (len(answers), sum(answers.values()))
        unlisted |= {
            whole_number(grid.cell(row, each), "the size") - key[0] for each in size_columns
        }
        if len(unlisted) > 1 or not unlisted <= {0, 1}:
            cell = grid.cell(row, size_columns[0])
            raise Refusal(
                f"{cell} is the size of a household that has {key[0]} rows",
                Message("Add the others, or leave it out with {where}."),
                kind="conflict",
            )
        tidy.entries.append(Entry("", key, "1", row, at))
    homes = list(members.values())
    unused = [x for x in table.filled if x not in (home, at, *size_columns, *tidy.chosen)]
    complete = size_columns or any(primary_marks(table, homes, each) for each in unused)
    sizes = "contacts" if unlisted == {1} else "size" if complete else SIZE_FROM_ROWS
    return Tally(tidy, sizes, names[at], unused, homes)


def _read_household_list(tidy: Tidy, size_column: str | None, infected_column: str | None) -> Tally:
    """A row for each household, or for each size and number infected with their households.

    The headers of the two are "household,size,infected" and "size,infected,households".
    """
    table, grid, names, chosen = tidy.table, tidy.table.grid, tidy.table.names, tidy.chosen
    free = [at for at in table.numeric if not is_bookkeeping(names[at])]
    cases = [
        at for at in free if says(_INFECTED, names[at]) and not says(vocabulary.SIZE, names[at])
    ]
    infected = _find_column(table, "infected_column", infected_column, cases)
    rest = [at for at in free if at not in (infected, *cases, *chosen)]
    rest = [at for at in rest if not _are_ids(table, at, _MANY_ROWS)]
    counting = [at for at in table.positions if _HOUSEHOLDS.fullmatch(folded(names[at]))]
    named = [at for at in rest if any(says(kind, names[at]) for kind in _OF_SIZES)]
    named = [at for at in named if at not in counting] or named
    rivals = [at for at in rest if at not in counting and _may_be_sizes(table, at, infected)]
    size = _find_column(table, "size_column", size_column, named and sorted({*named, *rivals}))
    rows = list(_data_rows(table, [size, infected], tidy.dropped))
    keys = {
        row: (
            whole_number(grid.cell(row, size), "the size"),
            whole_number(grid.cell(row, infected), "the number infected"),
        )
        for row in rows
    }
    weights = [
        at
        for at in counting
        if at not in (size, infected, *chosen) and (at in table.numeric or at not in table.filled)
        if _counts_households(tidy, at, Counter(keys.values()))
    ]
    if len(weights) > 1:
        raise Refusal(
            f"{listed(map(table.place, weights))} may each count the households of a row",
            "Keep one of them.",
            kind="ambiguous",
        )
    for row, key in keys.items():
        at = weights[0] if weights else size
        tidy.entries.append(Entry("", key, grid.rows[row][at] if weights else "1", row, at))
    unused = [at for at in table.positions if at not in (size, infected, *weights, *chosen)]
    if not weights:
        _check_rows_are_households(table, tidy.entries, unused)
    elif len({entry.key[0] for entry in tidy.entries}) == len(rows) > 1:
        raise Refusal(
            f"each size has one row, so {table.place(infected)} may be a total",
            "The fit needs how many households of each size had 0, 1, 2… infected.",
            kind="ambiguous",
        )
    return Tally(tidy, names[size], names[infected], unused)


def _may_be_sizes(table: Table, at: int, infected: int) -> bool:
    pairs = zip(table.column(at), table.column(infected), strict=True)
    numbers = [(int(a), int(b)) for a, b in pairs if a.isdecimal() and b.isdecimal()]
    return all(max(cases, 1) <= size <= 100 for size, cases in numbers) and bool(numbers)


def _are_ids(table: Table, at: int, fewest: int = 4) -> bool:
    """Whether the numbers rise from each row to the next, or are nearly all of a range."""
    numbers = table.integers(at)
    rises = len(numbers) == len(table.body) and numbers == sorted(set(numbers))
    return len(numbers) >= fewest and (rises or table.numbers_its_rows(at))


def _numbers_households(table: Table, at: int, pairs: Counter) -> bool:
    """A tally may be sorted by its counts, but they skip numbers, and its `pairs` seldom repeat."""
    by_ones = all(after == before + 1 for before, after in pairwise(table.integers(at)))
    return _are_ids(table, at) and (by_ones or max(pairs.values(), default=0) > 2)


def _counts_households(tidy: Tidy, at: int, pairs: Counter) -> bool:
    """For a column headed "n" or "households". `pairs` has the rows of each size and outcome."""
    table = tidy.table
    if not _are_ids(table, at, 4 if says(vocabulary.NUMBER, table.names[at]) else _MANY_ROWS):
        return True
    counts = not _numbers_households(table, at, pairs)
    taken, other = ("count", "number") if counts else ("number", "count")
    tidy.warn("assumed", f"{table.place(at)} is taken to {taken} households, not to {other} them.")
    return counts


def _check_rows_are_households(table: Table, entries: list[Entry], unused: list[int]) -> None:
    """Refuse rows that may stand for several households, or for one person.

    For example, a column "household" that repeats its values shows a row for each person.
    """
    pairs = Counter(entry.key for entry in entries)
    # A tabulation has each pair once, or once for each season.
    tabulated = len(pairs) > 3 and len(set(pairs.values())) == 1
    infected_is_0_or_1 = max((infected for _, infected in pairs), default=0) == 1
    for at in unused:
        header = table.names[at]
        # How many rows have each value of this column, beside each size.
        rows = Counter((table.grid.rows[entry.row][at], entry.key[0]) for entry in entries)
        texts = {text for text, _ in rows}
        names_household = _HOUSEHOLD_ID.fullmatch(folded(header))
        # An identifier of households has a row for each member, or for each but the index case.
        complete = sum(size - count in (0, 1) for (_, size), count in rows.items())
        one_size_each = len(rows) < 1.2 * len(texts) < len(entries)
        groups_members = one_size_each and 2 < 0.7 * len(rows) < complete
        if (names_household and len(texts) < len(entries)) or (
            infected_is_0_or_1 and (groups_members or says(vocabulary.OF_A_PERSON, header))
        ):
            raise table.ask(
                f"{table.place(at)} shows a row for each person", "household_column", []
            )
        labels = names_household or is_bookkeeping(header) or _numbers_households(table, at, pairs)
        if tabulated and at in table.numeric and not labels and len(texts) > max(pairs.values()):
            raise Refusal(
                f"each size and number infected comes as often as any other, so {table.place(at)} "
                "may count households",
                "If it does, give it the header 'households'. If not, remove it.",
                kind="ambiguous",
            )
    # If rows are people, the number of rows of each size k is a multiple of k.
    by_size = Counter(entry.key[0] for entry in entries)
    if (
        infected_is_0_or_1
        and math.prod(by_size) >= _NO_COINCIDENCE
        and not any(n % k for k, n in by_size.items())
    ):
        cause = "the rows of each size make whole households, as people would"
        raise table.ask(cause, "household_column", [])
