"""From tidy rows to the classes of one distribution. Every other entry is left out for a reason."""

from itertools import pairwise
from operator import attrgetter

from ...core.refusals import Fault, Message, Refusal
from ..cells import StoredNumber
from ..figures import in_doubt, is_doubtful, value
from ..groups import varying
from ..phrases import listed, quoted
from ..questions import MAX_CHOICES
from ..spelling import vocabulary
from ..spelling.numerals import numeral
from ..spelling.size_classes import Bounds, gaps
from ..spelling.vocabulary import is_bookkeeping, is_missing, says
from ..tidy import Entry, Tidy
from . import pooling
from .in_play import PROOF_TOLERANCE, TOTAL_TOLERANCE, InPlay, is_whole
from .options import ask_for_classes

# Leaves room to multiply by a size and to add up without overflow.
MAX_WEIGHT = 1e200
# Subtotals are not looked for among more classes than this.
_MAX_NESTED = 300


def select(tidy: Tidy, named: bool) -> InPlay:
    """Each step narrows the classes, or refuses. They are `named` if the user gave them."""
    rows = InPlay(tidy)
    pooling.one_group(rows)
    pooling.one_section(rows)
    _one_class_for_each_size(rows)
    _one_figure_for_each_class(rows)
    _check_shortfall(rows)
    _account_for_the_others(rows, named)
    rows.leave_out(lambda entry: entry.key.high == 0, "size zero")
    return rows


def _one_class_for_each_size(rows: InPlay) -> None:
    tidy = rows.tidy
    labels = {entry.key: entry for entry in rows.classes if entry.key.high != 0}
    for span in (span for span in labels if span.low > span.top):
        cell = tidy.label_cell(labels[span])
        raise Refusal(
            f"the class in {cell} ends before it starts", "Write it as in 10-19.", kind="invalid"
        )
    spans = sorted(labels, key=lambda span: (span.low, -span.top))
    if _are_disjoint(spans):
        return
    if len(spans) > 2 and all(a.top == b.low > a.low for a, b in pairwise(spans)):
        cut = {span: Bounds(span.low, span.high and span.high - 1) for span in spans}
        rows.classes = [e._replace(key=cut.get(e.key, e.key)) for e in rows.classes]
        tidy.warn(
            "assumed",
            "each class ends where the next starts, so it is read without its upper bound.",
        )
        return
    spare = _spare(rows, spans) if len(spans) <= _MAX_NESTED else set()
    settled = _are_disjoint([span for span in spans if span not in spare])
    if settled and rows.is_stated(rows.total(e for e in rows.classes if e.key not in spare)):
        rows.leave_out(lambda entry: entry.key in spare, "a subtotal, or a part of another class")
        return
    first = next(a for a, b in pairwise(spans) if b.low <= a.top)
    others = [s for s in spans if s != first and s.low <= first.top and first.low <= s.top]
    cause = (
        f"the class in {tidy.label_cell(labels[first])} overlaps "
        f"{listed(quoted(labels[span].label) for span in others)}"
    )
    if settled:
        raise Refusal(
            cause,
            Message("Leave out the subtotals with {where}."),
            {"where": {tidy.label_name: [f"!{labels[s].label}" for s in spans if s in spare]}},
            kind="ambiguous",
        )
    raise Refusal(
        cause,
        Message(
            "Correct the bounds, or list with {where} the classes to read in {}, so that each "
            "size is in one.",
            quoted(tidy.label_name),
        ),
        kind="conflict",
    )


def _are_disjoint(spans: list[Bounds]) -> bool:
    return all(before.top < after.low for before, after in pairwise(spans))


def _spare(rows: InPlay, spans: list[Bounds]) -> set[Bounds]:
    """The classes that their parts make up, and the parts of those that they do not fill."""
    sums = rows.sums(rows.classes, attrgetter("key"))
    lacking = {entry.key for entry in rows.lacking()}
    spare: set[Bounds] = set()
    for n, span in reversed(list(enumerate(spans))):
        parts = [part for part in spans[n + 1 :] if part.top <= span.top and part not in spare]
        if not parts:
            continue
        inside = sum(sums[part] for part in parts)
        empty = sums.get(Bounds(0, 0), 0) if span.low <= 1 else 0
        fill = parts[0].low <= max(span.low, 1) and parts[-1].top == span.top and not gaps(parts)
        if fill and lacking.isdisjoint(parts):
            agree = (
                inside * (1 - TOTAL_TOLERANCE)
                <= sums[span]
                <= (inside + empty) * (1 + TOTAL_TOLERANCE)
            )
            if agree or span in lacking:
                spare.add(span)
        # With "50+" and "100+", the first may be meant to end at 99.
        elif (fill or span.high is not None) and sums[span] >= inside:
            spare.update(parts)
    return spare


def _one_figure_for_each_class(rows: InPlay) -> None:
    cell = rows.tidy.figure_cell
    rows.leave_out(lambda e: e.key.high == 0 and e.figure not in rows.values, "size zero")
    if lacking := rows.lacking():
        known = rows.total(rows.classes)
        # Rounded shares can reach their total without a small class.
        proven = rows.is_stated(known, 1e-12) and not is_whole(known)
        if not (proven and all(is_missing(entry.figure) for entry in lacking)):
            raise _no_figure(rows, lacking[0])
        reason = "no figure, and the other classes make up the total"
        rows.leave_out(lambda entry: entry.figure not in rows.values, reason)
    percent = next((entry for entry in rows.classes if "%" in entry.figure), None)
    for entry in rows.classes:
        text, weight = entry.figure, rows.values[entry.figure]
        if rows.mark is None and is_doubtful(text):
            raise in_doubt(cell(entry))
        if not 0 <= weight <= MAX_WEIGHT:
            raise Refusal(
                f"the weight in {cell(entry)} is {'negative' if weight < 0 else 'too large'}",
                "Give counts or shares.",
                kind="invalid" if weight < 0 else "too_large",
            )
        if (
            percent
            and weight
            and "%" not in text
            and not (isinstance(text, StoredNumber) and weight < 1)
        ):
            raise Refusal(
                f"{cell(percent)} is a percentage and {cell(entry)} is not",
                "Write all the weights alike.",
                kind="conflict",
            )


def _no_figure(rows: InPlay, entry: Entry) -> Refusal:
    cell, label = rows.tidy.figure_cell(entry), quoted(entry.label)
    kind: Fault = "missing" if is_missing(entry.figure) else "invalid"
    if kind == "missing":
        cause = f"the figure for the class {label} is missing, in {cell}"
    else:
        cause = f"the weight of the class {label} in {cell} is not a finite number"
    if keys := varying(rows.tidy, rows.classes):
        table = rows.tidy.table
        for key, values in keys.items():
            faulty = dict.fromkeys(table.grid.rows[each.row][key] for each in rows.lacking())
            if len(faulty) <= min(len(values) / 4, MAX_CHOICES):
                name = table.name(key)
                cause += f", as for {len(faulty):,} of {len(values):,} values of {quoted(name)}"
                where = {name: [f"!{value}" for value in faulty]}
                remedy = Message("Leave them out with {where}.")
                return Refusal(cause, remedy, {"where": where}, kind=kind)
        return pooling.choice_of_group(rows, f"{cause}, so the distributions cannot be added up")
    remedy = Message("Choose complete rows with {where}, or others with {column}.")
    return Refusal(cause, remedy, kind=kind)


def _check_shortfall(rows: InPlay) -> None:
    """Refuse to leave out the rows or columns that the shares, or the total, are short of."""
    tidy, table, total = rows.tidy, rows.tidy.table, rows.total(rows.classes)
    totals = set(rows.totals())
    left_out = {
        table.grid.place(e.row, e.label): (e.label, [e.figure])
        for e in rows.others
        if e not in totals and tidy.label_at is not None
    }
    if tidy.label_at is None:
        used = {entry.row for entry in rows.classes}
        for at in sorted(set(table.numeric) - {e.at for e in tidy.entries} - {*tidy.keys}):
            figures = [table.grid.rows[row][at] for row in used]
            left_out[table.place(at)] = table.names[at], figures
    sums = {
        place: sum(value(text, rows.mark) or 0 for text in figures)
        for place, (label, figures) in left_out.items()
        if not is_bookkeeping(label)
    }
    if rows.is_stated(total, 1e-3):
        return
    # One of them, or several neighbours together.
    places, wholes = list(sums), {*rows.stated(), 1, 100}
    for run in (places[n : n + k] for k in (1, 2, 3) for n in range(len(places))):
        extra = sum(sums[place] for place in run)
        for whole in wholes:
            gap = whole - total
            if 0.002 * whole < gap and abs(extra - gap) <= min(0.004 * whole, gap / 4):
                cause = f"the classes add up to {total:.10g}, and to {whole:.10g} only with"
                labels = [left_out[place][0] for place in run]
                raise ask_for_classes(f"{cause} {listed(run)}, which is not a size", labels)


def _account_for_the_others(rows: InPlay, named: bool) -> None:
    tidy, total, totals = rows.tidy, rows.total(rows.classes), rows.totals()
    occupied = rows.total(entry for entry in rows.classes if entry.key.high != 0)
    matched = any(rows.is_stated(each, TOTAL_TOLERANCE) for each in {total, occupied})
    in_shares = is_whole(total, PROOF_TOLERANCE)
    known = set(totals)
    strays = [entry for entry in rows.others if entry not in known]
    tidy.leave_out(totals, "a total")
    tidy.leave_out(strays, "not a class of size")
    if strays := [entry for entry in strays if rows.values[entry.figure]]:
        if not named:
            _check_strays(rows, strays, total, matched or in_shares)
        labels = listed(dict.fromkeys(quoted(entry.label) for entry in strays), 4)
        tidy.warn("left_out", f"rows that have a figure but no size are left out: {labels}.")
    if matched:
        return
    # Among many columns, one that is called a total may be that of anything.
    sums = rows.sums(totals, attrgetter("label")).values()
    if stated := [t for t in sums if tidy.label_at is not None or total / 3 < t < 3 * total]:
        nearest = min(stated, key=lambda each: abs(each - total))
        doubt = f"the classes add up to {total:.10g}, but the table's total is {nearest:.10g}"
        inner = [hole for hole in rows.holes() if hole.high is not None]
        if inner and total < nearest and tidy.label_at is None and not tidy.where:
            cause = f"{doubt}, and no header is understood as the sizes {listed(inner)}"
            raise ask_for_classes(cause, [])
    else:
        doubt = "" if in_shares else _incompleteness(rows, total)
    if doubt:
        tidy.warn("assumed", f"{doubt}. Check that no class is missing.")


def _check_strays(rows: InPlay, strays: list[Entry], total: float, matched: bool) -> None:
    """Refuse a row that may be a class, unless a total rules it out."""
    tidy = rows.tidy
    nearest = min([*rows.stated(), 1, 100], key=lambda each: abs(each - total))

    def may_be_class(entry: Entry) -> bool:
        helps = abs(total + rows.values[entry.figure] - nearest) < abs(total - nearest)
        return (helps or not matched) and not says(vocabulary.STATISTIC, entry.label)

    if doubtful := list(filter(may_be_class, strays)):
        cause = f"{tidy.label_cell(doubtful[0])} has a weight but is not a size"
        if not doubtful[0].label:
            cause = f"{tidy.figure_cell(doubtful[0])} has no size"
        cause += ", and no total shows that the classes are complete without it"
        raise ask_for_classes(cause, [entry.label for entry in doubtful[:10]])


def _incompleteness(rows: InPlay, total: float) -> str:
    """Any sign that a class is missing, where no total vouches for them."""
    tidy, holes = rows.tidy, rows.holes()
    # Agencies leave out the row of a figure that they lack. Among many sizes, some are just empty.
    others = {} if tidy.where or len(tidy.known) > 30 else tidy.known
    spans = [s for s in others if any(h.low <= s.low and s.top <= h.top for h in holes)]
    absent = listed((quoted(others[span]) for span in spans), 8)
    if absent and total < 100 and any(rows.values[entry.figure] % 1 for entry in rows.classes):
        raise Refusal(
            f"the figure for {absent} is missing from these rows, which add up to {total:.4g}",
            Message("Choose complete rows with {where}."),
            kind="incomplete",
        )
    if absent:
        return f"these rows lack the class {absent}, which others have"
    inner = [hole for hole in holes if hole.high is not None]
    if inner and sum(not numeral(label) for label in {e.label for e in rows.classes}) > 1:
        return f"no class holds the sizes {listed(inner)}"
    in_percent = says(vocabulary.PERCENT, tidy.header) or "%" in rows.classes[0].figure
    if in_percent and not is_whole(total):
        return f"the percentages add up to {total * (100 if total < 2 else 1):.4g}"
    return ""
