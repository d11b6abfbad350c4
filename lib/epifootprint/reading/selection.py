"""From tidy rows to the classes of one distribution. Every other entry is left out for a reason.

Each step narrows the entries or refuses: one group, one section, no subtotal, no figure missing,
and no row unexplained.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from operator import attrgetter
from typing import Any, TypeVar

from . import vocabulary
from .cells import StoredNumber
from .numerals import numeral
from .refusals import OptionNeeded, listed, quoted
from .size_classes import Bounds, gaps
from .table import choose, offered_values
from .tidy import Entry, Tidy
from .vocabulary import YEAR, folded, is_missing, names_total, says
from .weights import decimal_mark, in_doubt, is_doubtful, value

# Rounded percentages and counts miss their total by less than this share of it.
TOTAL_TOLERANCE = 0.02
# A total that is to prove something must be met more closely.
PROOF_TOLERANCE = 0.005
# Leaves room to multiply by a size and to add up without overflow.
MAX_WEIGHT = 1e200

# Subtotals are not looked for among more classes than this.
_MAX_NESTED = 300

K = TypeVar("K", bound=Hashable)


def select(tidy: Tidy, chosen: set[int]) -> list[tuple[Entry, Bounds, float]]:
    """The classes that make the distribution, each with its bounds and its weight.

    `chosen` are the columns that `where` names: their rows add up on the user's word.
    """
    selection = _Selection(tidy)
    selection.one_group(chosen)
    selection.one_section()
    selection.without_subtotals()
    selection.check_figures()
    selection.account_for_the_rest()
    return [(entry, _span(entry), selection.values[entry.weight]) for entry in selection.classes]


def _span(entry: Entry) -> Bounds:
    assert entry.bounds
    return entry.bounds


def _is_whole(total: float, tolerance: float = TOTAL_TOLERANCE) -> bool:
    return any(math.isclose(total, whole, rel_tol=tolerance) for whole in (1, 100))


def _is_on_sizes(title: str) -> bool:
    return says(vocabulary.SIZE, title) or not says(vocabulary.OTHER_QUANTITY, title)


def _names_sizes_of_structures(title: str) -> bool:
    return says(vocabulary.SIZE, title) and "famil" not in folded(title)


class _Selection:
    """The entries still in play: `classes`, and the `others`, which are totals or strays."""

    def __init__(self, tidy: Tidy) -> None:
        self.tidy, self.table = tidy, tidy.table
        entries = tidy.entries
        self.section_named = "section" in tidy.where
        for name, wanted in tidy.where.items():
            # A total across the header belongs to no section, and is no class.
            aside = [e for e in entries if tidy.size_at is None and not e.bounds]
            entries = [e for e in entries if tidy.size_at is not None or e.bounds]
            texts = [e.section if name == "section" else tidy.label_cell(e).text for e in entries]
            kind = "column" if tidy.size_at is None else "row"
            entries, note = choose(entries, texts, name, wanted, kind)
            entries += aside
            tidy.dropped += note
        self.classes = [entry for entry in entries if entry.bounds]
        self.others = [entry for entry in entries if not entry.bounds and numeral(entry.weight)]
        if not self.classes:
            raise ValueError("no row with a size is left. Check the option where.")
        self.mark = decimal_mark(
            [entry.weight for entry in self.classes],
            [entry.weight for entry in self.others if names_total(entry.label)],
            tidy.header or self.classes[0].label,
            self.table,
        )
        figures = ((text, value(text, self.mark)) for text in {entry.weight for entry in entries})
        self.values = {text: found for text, found in figures if found is not None}

    def sums(self, entries: Iterable[Entry], by: Callable[[Entry], K]) -> dict[K, float]:
        sums: dict[K, float] = defaultdict(float)
        for entry in entries:
            sums[by(entry)] += self.values.get(entry.weight, 0)
        return sums

    def total(self, entries: Iterable[Entry]) -> float:
        return sum(self.values.get(entry.weight, 0) for entry in entries)

    def section_sums(self) -> dict[tuple[tuple[str, ...], str], float]:
        """By group and title, for the sections of several classes."""
        block = attrgetter("group", "section")
        lengths = Counter(map(block, self.classes))
        return {
            key: total for key, total in self.sums(self.classes, block).items() if lengths[key] > 1
        }

    def stated(self) -> list[float]:
        """The totals that the table gives: each, those of one label added up, and all added up."""
        heads = {section for _, section in self.section_sums()}
        totals = [e for e in self.others if not e.label or names_total(e.label) or e.label in heads]
        found = [self.values[entry.weight] for entry in totals]
        found += [
            *self.sums(totals, lambda entry: entry.label).values(),
            *[sum(found)] * bool(found),
        ]
        # The total of percentages is often written without its sign.
        return found + [total / 100 for total in found if "%" in self.classes[0].weight]

    def is_stated(self, total: float, tolerance: float = PROOF_TOLERANCE) -> bool:
        return any(math.isclose(total, each, rel_tol=tolerance) for each in self.stated())

    def keep(self, wanted: Callable[[Entry], bool]) -> None:
        self.classes = list(filter(wanted, self.classes))
        self.others = list(filter(wanted, self.others))

    def leave_out(self, unwanted: Callable[[Entry], bool], reason: str) -> None:
        for entry in filter(unwanted, self.classes):
            self.tidy.leave_out(entry, reason)
        self.classes = [entry for entry in self.classes if not unwanted(entry)]

    # Groups: the rows of several places, years or units.

    def one_group(self, chosen: set[int]) -> None:
        for n, key in enumerate(self.tidy.keys):
            if key not in chosen:
                self._prefer_total(n, key)
        sums = self.sums(self.classes, lambda entry: entry.group)
        if len(sums) < 2:
            return
        if reason := self._cannot_add(sums, chosen):
            raise self._choice_of_group(f"{len(sums):,} distributions are given, and {reason}")
        self.tidy.warnings.append(
            f"{len(sums):,} distributions are added up: {self._choices(8)}. "
            "If they are not parts of one population, choose with the option where."
        )

    def _prefer_total(self, n: int, key: int) -> None:
        """Where one value of a key is the total of the others, keep only its rows."""
        sums = self.sums(self.classes, lambda entry: entry.group[n])
        largest = max(sums.values())
        totals = [
            label
            for label, total in sums.items()
            if names_total(label)
            and (
                vocabulary.TOTAL.fullmatch(folded(label))
                or total == largest >= sum(sums.values()) / 4
            )
        ]
        if len(totals) == 1 and len(sums) > 1:
            name, others = (
                quoted(self.table.name(key)),
                [each for each in sums if each != totals[0]],
            )
            self.keep(lambda entry: entry.group[n] == totals[0])
            self.tidy.dropped.append(
                f"the rows with {listed(map(quoted, others), 6)} in {name}: parts of a total"
            )
            self.tidy.warnings.append(
                f"only the rows with {quoted(totals[0])} in {name} are read, as they hold the "
                "others. Choose others with the option where."
            )

    def _varying(self) -> dict[int, list[str]]:
        """The values of each key that still has several."""
        groups = dict.fromkeys(entry.group for entry in self.classes)
        values = (list(dict.fromkeys(each)) for each in zip(*groups, strict=True))
        return {
            key: each for key, each in zip(self.tidy.keys, values, strict=True) if len(each) > 1
        }

    def _choices(self, most: int | None = None) -> str:
        return "; ".join(
            f"{quoted(self.table.name(key))} has {offered_values(values, most)}"
            for key, values in self._varying().items()
        )

    def _cannot_add(self, sums: dict[tuple[str, ...], float], chosen: set[int]) -> str | None:
        header = self.tidy.header
        wholes = {group for group, total in sums.items() if _is_whole(total)}
        in_shares = (
            2 * len(wholes) >= len(sums)
            or says(vocabulary.SHARE, header)
            or any(
                "%" in e.weight or (e.group in wholes and self.values.get(e.weight, 0) % 1)
                for e in self.classes
            )
        )
        if in_shares and not _is_whole(sum(sums.values())):
            return "shares cannot be added up"
        unexplained = vocabulary.VALUE.fullmatch(folded(header)) or YEAR.fullmatch(header)
        for key, values in self._varying().items():
            name = self.table.names[key]
            if key in chosen or says(vocabulary.PLACE, name):
                continue
            in_corner = self.tidy.size_at is None and (not name or says(vocabulary.SUBJECT, name))
            kinds = (vocabulary.PEOPLE, vocabulary.SHARE, vocabulary.STATISTIC)
            mixed = len({tuple(says(kind, each) for kind in kinds) for each in values[:50]}) > 1
            if unexplained or in_corner or mixed or says(vocabulary.UNIT, name):
                return "they may not be parts of one population"
        return None

    def _choice_of_group(self, cause: str) -> OptionNeeded:
        lacking = {entry.group for entry in self.classes if entry.weight not in self.values}
        best = max(
            dict.fromkeys(entry.group for entry in self.classes),
            key=lambda group: (
                group not in lacking,
                sum(map(names_total, group)),
                any(says(vocabulary.STRUCTURES, each) for each in group),
                list(filter(YEAR.fullmatch, group)),
            ),
        )
        values = dict(zip(self.tidy.keys, best, strict=True))
        return OptionNeeded(
            f"{cause}. Choose one with the option where: {self._choices()}.",
            {"where": {self.table.name(key): values[key] for key in self._varying()}},
        )

    # Sections: blocks of classes under titles of their own.

    def one_section(self) -> None:
        if not self.section_named and self._sections_clash():
            self._prefer_section(_is_on_sizes, "another subject")
            group = self.classes[0].group
            sums = self.sums((e for e in self.classes if e.group == group), lambda e: e.section)
            shares = {
                t for t, total in sums.items() if _is_whole(total) and says(vocabulary.SHARE, t)
            }
            self._prefer_section(lambda title: title not in shares, "shares, beside counts")
            # In a profile, each topic starts with its own total.
            heads = {entry.label for entry in self.others}
            if (
                all(entry.section in heads for entry in self.classes)
                and not self._sections_add_up()
            ):
                self._prefer_section(_names_sizes_of_structures, "another subject")
        if not self._sections_clash():
            return
        titles = list(dict.fromkeys(entry.section for entry in self.classes))
        if not (self.section_named or self._sections_add_up()):
            raise OptionNeeded(
                f"there are {len(titles):,} sets of classes, which may be different tables: "
                f"{offered_values(titles)}. Choose one as the section of the option where, or "
                '"*" to add them up.',
                {"where": {"section": max(titles, key=_names_sizes_of_structures)}},
            )
        self.tidy.warnings.append(f"the sections {offered_values(titles, 8)} are added up.")

    def _prefer_section(self, wanted: Callable[[str], bool], reason: str) -> None:
        titles = {entry.section for entry in self.classes}
        if (kept := set(filter(wanted, titles))) and self._sections_clash():
            self.leave_out(lambda entry: entry.section not in kept, reason)

    def _sections_add_up(self) -> bool:
        """Whether one total holds all the sections of a group, and no section makes it up alone."""
        group = self.classes[0].group
        sums = self.sums(
            (e for e in self.classes if e.group == group), lambda e: e.section
        ).values()
        totals = (
            self.values[e.weight] for e in self.others if e.group == group and names_total(e.label)
        )
        whole = sum(sums)
        return max(sums) < 0.999 * whole and any(
            math.isclose(whole, t, rel_tol=1e-3) for t in totals
        )

    def _sections_clash(self) -> bool:
        """Whether two sections have classes for the same sizes."""
        spans = {(_span(entry), entry.section) for entry in self.classes}
        lengths = Counter(section for _, section in spans)
        long = sorted((s.low, s.top, section) for s, section in spans if lengths[section] > 1)
        overlap = any(a[2] != b[2] and b[0] <= a[1] for a, b in pairwise(long))
        return overlap or len({span for span, _ in spans}) < len(spans)

    # Classes: each size is in at most one.

    def without_subtotals(self) -> None:
        labels = {_span(entry): entry for entry in self.classes if _span(entry).high != 0}
        for span, entry in labels.items():
            if span.low > span.top:
                raise ValueError(
                    f"the class in {self.tidy.label_cell(entry)} ends before it starts. "
                    "Write it as in 10-19."
                )
        spans = sorted(labels, key=lambda span: (span.low, -span.top))
        if len(spans) > 2 and all(a.top == b.low > a.low for a, b in pairwise(spans)):
            cut = {span: Bounds(span.low, span.high and span.high - 1) for span in spans}
            self.classes = [e._replace(bounds=cut.get(_span(e), e.bounds)) for e in self.classes]
            self.tidy.warnings.append(
                "each class ends where the next starts, so it is read without its upper bound."
            )
            return
        if _are_disjoint(spans):
            return
        spare = self._spare(spans) if len(spans) <= _MAX_NESTED else set()
        if not _are_disjoint([span for span in spans if span not in spare]):
            spare = set()
        if spare and self.is_stated(self.total(e for e in self.classes if e.bounds not in spare)):
            self.leave_out(lambda e: e.bounds in spare, "a subtotal, or a part of another class")
            return
        first = next(a for a, b in pairwise(spans) if b.low <= a.top)
        others = [s for s in spans if s != first and s.low <= first.top and first.low <= s.top]
        cause = (
            f"the class in {self.tidy.label_cell(labels[first])} overlaps "
            f"{listed(quoted(labels[span].label) for span in others)}"
        )
        if not spare:
            raise ValueError(
                f"{cause}. Correct the bounds, or list with the option where the classes to read "
                f"in {quoted(self.tidy.size_name)}, so that each size is in one."
            )
        raise OptionNeeded(
            f"{cause}. Leave out the subtotals with the option where.",
            self._without(labels[span] for span in spans if span in spare),
        )

    def _spare(self, spans: list[Bounds]) -> set[Bounds]:
        """The classes that their parts add up to, and the parts of those that they do not."""
        sums = self.sums(self.classes, _span)
        lacking = {entry.bounds for entry in self.classes if entry.weight not in self.values}
        spare: set[Bounds] = set()
        for n, span in reversed(list(enumerate(spans))):
            parts = [part for part in spans[n + 1 :] if part.top <= span.top and part not in spare]
            if parts and _tile(parts, span) and lacking.isdisjoint(parts):
                total = sum(sums[part] for part in parts) + sums.get(Bounds(0, 0), 0) * (
                    span.low <= 1
                )
                agree = sum(sums[part] for part in parts) * 0.98 <= sums[span] <= total * 1.02
                spare |= {span} if agree or span in lacking else set()
            elif span.high is not None or not lacking.isdisjoint(parts):
                spare.update(parts if sums[span] >= sum(sums[part] for part in parts) else [])
        return spare

    def _without(self, entries: Iterable[Entry]) -> dict[str, Any]:
        texts = dict.fromkeys(f"!{self.tidy.label_cell(entry).text}" for entry in entries)
        return {"where": {self.tidy.size_name: list(texts)}}

    # Figures: each class has one.

    def check_figures(self) -> None:
        self.leave_out(lambda e: _span(e).high == 0 and e.weight not in self.values, "size zero")
        lacking = [entry for entry in self.classes if entry.weight not in self.values]
        known = self.total(self.classes)
        # Rounded shares can reach their total without a small class.
        proven = all(is_missing(e.weight) for e in lacking) and not _is_whole(known)
        if lacking and proven and self.is_stated(known, 1e-12):
            reason = "no figure, and the other classes make up the total"
            self.leave_out(lambda entry: entry.weight not in self.values, reason)
            lacking = []
        if lacking:
            raise self._missing(lacking[0])
        by_text = {entry.weight: entry for entry in reversed(self.classes)}
        percent = next((entry for entry in self.classes if "%" in entry.weight), None)
        for text, entry in reversed(by_text.items()):
            weight = self.values[text]
            if self.mark is None and is_doubtful(text):
                raise in_doubt(self.tidy.weight_cell(entry))
            if not 0 <= weight <= MAX_WEIGHT:
                raise ValueError(
                    f"the weight in {self.tidy.weight_cell(entry)} is "
                    f"{'negative' if weight < 0 else 'too large'}. Give counts or shares."
                )
            is_share = "%" in text or not weight or (isinstance(text, StoredNumber) and weight < 1)
            if percent and not is_share:
                raise ValueError(
                    f"{self.tidy.weight_cell(percent)} is a percentage and "
                    f"{self.tidy.weight_cell(entry)} is not. Write all the weights alike."
                )

    def _missing(self, entry: Entry) -> ValueError:
        cell, label = self.tidy.weight_cell(entry), quoted(entry.label)
        if not is_missing(entry.weight):
            cause = f"the weight of the class {label} in {cell} is not a finite number"
        else:
            cause = f"the figure for the class {label} is missing, in {cell}"
        if self._varying():
            return self._choice_of_group(f"{cause}, so the distributions cannot be added up")
        return ValueError(
            f"{cause}. Without it the distribution is not known: choose rows that are complete "
            "with the option where, or another column with the option column."
        )

    # The rest: totals, and rows that have a figure but no class.

    def account_for_the_rest(self) -> None:
        tidy, total = self.tidy, self.total(self.classes)
        occupied = self.total(entry for entry in self.classes if _span(entry).high != 0)
        matched = any(self.is_stated(each, TOTAL_TOLERANCE) for each in (total, occupied))
        heads = self.section_sums()
        strays = []
        for entry in self.others:
            figure = self.values[entry.weight]
            is_sum = math.isclose(figure, total, rel_tol=TOTAL_TOLERANCE)
            if names_total(entry.label) or (is_sum and not entry.label):
                tidy.leave_out(entry, "a total")
            elif not figure:
                tidy.leave_out(entry, "no size, and a weight of zero")
            elif math.isclose(
                figure, heads.get((entry.group, entry.label), 0), rel_tol=PROOF_TOLERANCE
            ):
                tidy.leave_out(entry, "the total of its section")
            else:
                tidy.leave_out(entry, "not a class of size")
                strays.append(entry)
        if strays:
            self._check_strays(strays, total, matched or _is_whole(total, PROOF_TOLERANCE))
        totals = self.sums((e for e in self.others if names_total(e.label)), lambda e: e.label)
        # Among many columns, one that is called a total may be that of anything.
        near = [t for t in totals.values() if tidy.size_at is not None or total / 3 < t < 3 * total]
        if near and not matched:
            nearest = min(near, key=lambda each: abs(each - total))
            tidy.warnings.append(
                f"the classes add up to {total:.10g}, but the table's total is {nearest:.10g}. "
                "Check that no class is missing."
            )
        elif not matched and not _is_whole(total, PROOF_TOLERANCE):
            self._check_complete(total)
        self.leave_out(lambda entry: _span(entry).high == 0, "size zero")

    def _holes(self) -> list[Bounds]:
        """The sizes that no class holds."""
        spans = {_span(entry) for entry in self.classes}
        top = max(span.top for span in spans)
        return gaps([Bounds(0, 0), *spans]) + (
            [Bounds(int(top) + 1, None)] if top < math.inf else []
        )

    def _check_strays(self, strays: list[Entry], total: float, matched: bool) -> None:
        """Refuse a row that may be a class, unless a total or the other classes rule it out."""
        first, last = min(e.row for e in self.classes), max(e.row for e in self.classes)
        stated, complete = [*self.stated(), 1, 100], not self._holes()

        def miss(found: float) -> float:
            return min(abs(each - found) for each in stated)

        def may_be_class(entry: Entry) -> bool:
            near = first - 1 <= entry.row <= last + 1
            if says(vocabulary.STATISTIC, entry.label):
                return False
            if matched:
                with_it = miss(total + self.values[entry.weight])
                return near and with_it < miss(total)
            unknown = not entry.label or says(vocabulary.UNKNOWN, entry.label)
            return not complete or first < entry.row < last or (near and unknown)

        if doubtful := list(filter(may_be_class, strays)):
            cause = f"{self.tidy.label_cell(doubtful[0])} has a weight but is not a size"
            if not doubtful[0].label:
                cause = f"{self.tidy.weight_cell(doubtful[0])} has no size"
            wanted = list(dict.fromkeys(self.tidy.label_cell(e).text for e in self.classes))
            is_shorter = len({entry.label for entry in doubtful}) <= len(wanted)
            raise OptionNeeded(
                f"{cause}, and no total shows that the classes are complete without it. If it is a "
                "class, write it as in 3, 10-19, <5 or 50+. If not, leave it out with the option "
                "where.",
                self._without(doubtful) if is_shorter else {"where": {self.tidy.size_name: wanted}},
            )
        labels = offered_values((entry.label for entry in strays), 4)
        self.tidy.warnings.append(f"rows that have a figure but no size are left out: {labels}.")

    def _check_complete(self, total: float) -> None:
        """With no total to vouch for the classes, point out the sizes that have none."""
        tidy, holes = self.tidy, self._holes()
        # Agencies leave out the row of a figure that they lack.
        elsewhere = [
            label
            for span, label in ({} if tidy.where else tidy.classes).items()
            if any(hole.low <= span.low and span.top <= hole.top for hole in holes[:50])
            and len(tidy.classes) < 30
        ]
        shares = total < 100 and any(self.values[entry.weight] % 1 for entry in self.classes)
        if elsewhere and shares:
            raise ValueError(
                f"the figure for {offered_values(elsewhere, 8)} is missing from these rows, whose "
                f"shares add up to {total:.4g}. Choose complete rows with the option where."
            )
        inner = [hole for hole in holes if hole.high is not None]
        in_percent = says(vocabulary.PERCENT, tidy.header) or "%" in self.classes[0].weight
        if elsewhere:
            doubt = f"these rows lack the class {offered_values(elsewhere, 8)}, which others have"
        elif inner and sum(not numeral(entry.label) for entry in self.classes) > 1:
            doubt = f"no class holds the sizes {listed(inner)}"
        elif in_percent and not _is_whole(total):
            doubt = f"the percentages add up to {total * (100 if total < 2 else 1):.4g}"
        else:
            return
        tidy.warnings.append(f"{doubt}. Check that no class is missing.")


def _are_disjoint(spans: list[Bounds]) -> bool:
    return all(before.top < after.low for before, after in pairwise(spans))


def _tile(parts: list[Bounds], whole: Bounds) -> bool:
    """Whether `parts`, in order, hold every size of `whole`."""
    ends = max(part.top for part in parts) == whole.top
    return parts[0].low <= max(whole.low, 1) and ends and not gaps(parts)
