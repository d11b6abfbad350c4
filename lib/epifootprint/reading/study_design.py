"""From a household study's table as it was read, to the counts that its design calls for."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..core.notes import Note
from ..core.refusals import Message, Question, Refusal
from ..core.sizes import MAX_SIZE
from .cells import Cell
from .phrases import quoted
from .questions import choice
from .spelling.size_classes import bounds
from .spelling.vocabulary import is_missing, says, words
from .tidy import Tidy

# Words for the members other than the index case.
CONTACTS = words("secondary secondaires contacts? others housemates")
SIZE_FROM_ROWS = "the number of rows"  # in place of the header of the sizes
# With this many households, it is no accident if all have a case.
_MANY_HOUSEHOLDS = 10


class Tally(NamedTuple):
    """Entries whose key is a size and a number infected, and whose figure counts households."""

    tidy: Tidy
    size_header: str
    infected_header: str
    unused: list[int]  # columns
    members: Sequence[dict[int, int]] = ()  # in a list of people, who was infected by their row
    lacks_full_households: bool = False  # no size has a cell for all its members infected


def whole_number(cell: Cell, what: str) -> int:
    found = bounds(cell.text)
    if found and found.low == found.high:
        return found.low
    remedy = Message("Correct it, or leave its row out with {where}, as in 'row=!{}'.", cell.row)
    if is_missing(cell.text):
        raise Refusal(f"{what} in {cell} is missing", remedy, kind="missing")
    raise Refusal(f"{what} in {cell} is not one whole number", remedy, kind="invalid")


def counts_by_design(
    study: Tally, design: str, primary: Mapping[int, int], notes: list[Note]
) -> dict[Any, list[int]]:
    """The table for this design, whether or not the file counts the `primary` cases of each row.

    For example, in an index study, "size 3, infected 2" is one secondary case if ten or more
    households all have a case. "contacts 2, secondary cases 1" is the same household.
    """
    cells = [
        (*entry.key, households, primary.get(entry.row, 0), cell.row)
        for entry in study.tidy.entries
        for cell in [study.tidy.figure_cell(entry)._replace(text=entry.figure)]
        if (households := whole_number(cell, "the number of households"))
    ]
    if not cells:
        raise Refusal(
            "there is no household in the table",
            "Check the rows and the columns.",
            kind="too_little",
        )
    all_have_a_case = all(infected for _, infected, *_ in cells)
    many = sum(households for _, _, households, *_ in cells) >= _MANY_HOUSEHOLDS
    counts_secondary_cases = says(CONTACTS, study.infected_header)
    # Where some household has no case, a list of people cannot have its index cases.
    only_contacts = (
        study.size_header == SIZE_FROM_ROWS and design == "index" and not all_have_a_case
    )
    sizes_lack_index_case = says(CONTACTS, study.size_header) or only_contacts
    includes_primary = False  # among the infected
    if design == "cohort":
        signs = {
            "the header speaks of contacts": counts_secondary_cases or sizes_lack_index_case,
            "every household has a case": all_have_a_case and many,
            "the table has no cell for a household with all members infected": (
                study.lacks_full_households
            ),
        }
        for sign in filter(signs.get, signs):
            raise choice(
                f"{sign}, as in a study of index cases and not in a cohort",
                Question("design", {"index": "each household is there because of a first case"}),
                kind="conflict",
            )
    elif sizes_lack_index_case:
        cells = [(size + first, *rest, first, row) for size, *rest, first, row in cells]
        reading = f"{quoted(study.size_header)} is read as the members besides the index case."
        notes.append(Note("assumed", reading))
    elif all_have_a_case and not counts_secondary_cases:
        if not many and all(infected < size for size, infected, *_ in cells):
            raise Refusal(
                "it is not clear whether the infected include the index case",
                "Count only the others, under the header 'secondary cases'.",
                kind="ambiguous",
            )
        includes_primary = True
        reading = "every household has a case, so the infected are taken to include the first."
        notes.append(Note("assumed", reading))
    table: dict[Any, list[int]] = {}
    for size, infected, households, first, row in cells:
        if not 1 <= size <= MAX_SIZE:
            raise Refusal(
                f"in row {row}, {size} is not the size of a household",
                "Correct it.",
                kind="invalid",
            )
        counts = table.setdefault((size, first) if first > 1 else size, [0] * (size + 1 - first))
        if not 0 <= (others := infected - first * includes_primary) < len(counts):
            raise Refusal(
                f"row {row} has {infected} infected in a household of {size}",
                "Correct it."
                if design == "cohort"
                else Message(
                    "Besides an index case, that is too many. If the sizes leave that case out, "
                    "give them the header 'contacts'. If not, check {design}."
                ),
                kind="invalid",
            )
        counts[others] += households
    return table
