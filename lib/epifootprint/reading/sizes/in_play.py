"""The tidy rows that are still in play while a distribution is selected, with their figures."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from operator import attrgetter
from typing import TypeVar

from ...core.refusals import Message, Refusal
from ..figures import decimal_mark, value
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, gaps
from ..spelling.vocabulary import UNKNOWN, names_total, says
from ..table import choose
from ..tidy import Entry, Tidy

# Rounded percentages and counts miss their total by less than this share of it.
TOTAL_TOLERANCE = 0.02
# A total that is to prove something must be met more closely.
PROOF_TOLERANCE = 0.005

K = TypeVar("K", bound=Hashable)


def is_whole(total: float, tolerance: float = TOTAL_TOLERANCE) -> bool:
    """Whether `total` is that of shares or of percentages."""
    return any(math.isclose(total, whole, rel_tol=tolerance) for whole in (1, 100))


class InPlay:
    """The `classes`, and the `others` that have a figure: totals, and rows not yet explained.

    `values` has the number for each weight that is one, under the decimal `mark`.
    """

    def __init__(self, tidy: Tidy) -> None:
        self.tidy, entries, across = tidy, tidy.entries, tidy.label_at is None
        for name, wanted in tidy.where.items():
            # A total across the header belongs to no section, and is no class.
            aside = [entry for entry in entries if across and not entry.key]
            entries = [entry for entry in entries if entry.key or not across]
            texts = [e.section if name == "section" else tidy.label_cell(e).text for e in entries]
            entries, note = choose(entries, texts, name, wanted, "column" if across else "row")
            entries += aside
            tidy.dropped += note
        self.classes = [entry for entry in entries if entry.key]
        self.others = [entry for entry in entries if not entry.key and numeral(entry.figure)]
        if not self.classes:
            raise Refusal(
                "no row with a size and a weight is left",
                Message("Check {where}."),
                kind="too_little",
            )
        self.mark = decimal_mark(
            "weights",
            [entry.figure for entry in self.classes],
            replace(tidy.table, body=range(tidy.table.header.stop, len(tidy.table.grid.rows))),
            tidy.header or self.classes[0].label,
            [entry.figure for entry in self.others if names_total(entry.label)],
        )
        figures = ((text, value(text, self.mark)) for text in {entry.figure for entry in entries})
        self.values = {text: found for text, found in figures if found is not None}

    def total(self, entries: Iterable[Entry]) -> float:
        return sum(self.values.get(entry.figure, 0) for entry in entries)

    def sums(self, entries: Iterable[Entry], by: Callable[[Entry], K]) -> dict[K, float]:
        sums: dict[K, float] = defaultdict(float)
        for entry in entries:
            sums[by(entry)] += self.values.get(entry.figure, 0)
        return sums

    def lacking(self) -> list[Entry]:
        return [entry for entry in self.classes if entry.figure not in self.values]

    def holes(self) -> list[Bounds]:
        """The sizes that no class holds."""
        spans = {entry.key for entry in self.classes}
        top = max(span.top for span in spans)
        beyond = [Bounds(int(top) + 1, None)] if top < math.inf else []
        return gaps([Bounds(0, 0), *spans]) + beyond

    def totals(self) -> list[Entry]:
        """The others that are called totals, or that hold their section or their whole group."""
        if all(names_total(entry.label) for entry in self.others):
            return self.others
        block = attrgetter("group", "section")
        lengths, sums = Counter(map(block, self.classes)), self.sums(self.classes, block)
        whole, of_group = sum(sums.values()), self.sums(self.classes, attrgetter("group"))

        def is_total(entry: Entry) -> bool:
            figure, headed = self.values[entry.figure], (entry.group, entry.label)
            if not entry.label:
                return math.isclose(figure, whole, rel_tol=TOTAL_TOLERANCE)
            holds = lengths[headed] > 1 and math.isclose(
                figure, sums[headed], rel_tol=TOTAL_TOLERANCE
            )
            # The word for a total may be one that is not known.
            exact = figure == of_group[entry.group] > 100 and not says(UNKNOWN, entry.label)
            return holds or exact or names_total(entry.label)

        return list(filter(is_total, self.others))

    def stated(self) -> list[float]:
        """What the classes may add up to: a total, all those of one label, or all of them."""
        totals = self.totals()
        found = [self.values[entry.figure] for entry in totals]
        if found:
            found += [*self.sums(totals, attrgetter("label")).values(), sum(found)]
        # The total of percentages is often written without its sign.
        return found + [total / 100 for total in found if "%" in self.classes[0].figure]

    def is_stated(self, total: float, tolerance: float = PROOF_TOLERANCE) -> bool:
        return any(math.isclose(total, each, rel_tol=tolerance) for each in self.stated())

    def leave_out(self, unwanted: Callable[[Entry], bool], reason: str) -> None:
        if left_out := list(filter(unwanted, self.classes)):
            self.classes = [entry for entry in self.classes if not unwanted(entry)]
            self.tidy.leave_out(left_out, reason, left_out[0].at in {e.at for e in self.classes})
        if not self.classes:
            raise Refusal(
                "no size of 1 or more has a weight",
                "Check the column of weights.",
                kind="too_little",
            )
