"""Whether the weights count structures or people, where no option says so."""

import re

from ...core.refusals import Message, Question
from ..phrases import quoted
from ..questions import choice
from ..spelling import vocabulary
from ..spelling.vocabulary import folded, heads_weights, says
from ..tidy import Tidy
from .in_play import InPlay

# In "2 persons" the people are the size, but in these headers they are what is counted.
_POPULATION = re.compile(
    r"^(?:population|employment|jobs|bevolkerung|emplois|postes)\b(?! size)"
    rf"|^{vocabulary.PEOPLE.pattern} (?:in|des|dans|en) "
    r"(?:households (?:with|of)|haushalten|menages|\d)"
)
_ONLY_PEOPLE = re.compile(rf"(?:total\W+|number of )?{vocabulary.PEOPLE.pattern}")
_WHICH = Question("counts", {"structures": "such as households or firms", "people": "in them"})


def counted(rows: InPlay) -> str:
    """What the weights count, by their header or else by a column of units."""
    tidy, first = rows.tidy, rows.classes[0]
    table, cells = tidy.table, tidy.table.grid.rows[first.row]
    others = (at for at in table.positions if at not in (tidy.label_at, first.at))
    unit_columns = [at for at in others if says(vocabulary.UNIT, table.names[at])]
    units = [cells[at] for at in unit_columns]
    labels = table.positions if tidy.label_at is None else sorted(tidy.chosen)
    units += [cells[at] for at in labels if _ONLY_PEOPLE.fullmatch(folded(cells[at]))]
    if tidy.label_at is None:
        # In "2 persons" the people are the size. In "Persons in households of 2 persons", both.
        units += ["people"] * any(
            says(_POPULATION, t) for t in (table.names[first.at], first.label)
        )
    for text in (tidy.header, *units):
        subjects = _subjects(text)
        # "Persons in households" are people, but "Firms with employees" are not, and "Household
        # population" are again.
        if subjects == ["structures", "people"]:
            raise choice(f"the header {quoted(text)} names both structures and people", _WHICH)
        if subjects:
            return subjects[0]
    titles = {*map(table.grid.first, range(table.header.start)), first.section} - set(table.names)
    for title in sorted({each for each in titles if says(vocabulary.SIZE, each)} or titles):
        if _subjects(title)[:1] == ["people"]:
            raise choice(f"by the title {quoted(title)}, the weights may count people", _WHICH)
    # A unit that had to be chosen among several may well be a code for people. Any may be money.
    doubts = [cells[at] for at in unit_columns if at in tidy.chosen or not _is_plain(cells[at])]
    if doubts:
        tidy.warn(
            "assumed",
            Message(
                "the weights are read as structures, which {} does not confirm. If they are "
                "people, set {counts} to 'people'.",
                quoted(doubts[0]),
            ),
        )
    return "structures"


def _is_plain(unit: str) -> bool:
    """Whether a unit only says that the figures are counts or shares."""
    return not unit or heads_weights(unit) or says(vocabulary.SHARE, unit)


def _subjects(text: str) -> list[str]:
    """Those of people and structures that a text names, in its order."""
    kinds = {"people": vocabulary.PEOPLE, "structures": vocabulary.STRUCTURES}
    starts = {name: m.start() for name, kind in kinds.items() if (m := kind.search(folded(text)))}
    return sorted(starts, key=starts.__getitem__)


def counted_in_list(tidy: Tidy) -> str:
    if any(says(vocabulary.OF_A_PERSON, name) for name in tidy.table.names):
        raise choice("the columns speak of a person, so each row may be one", _WHICH)
    return "structures"
