"""Tables that hold several distributions: when they add up, and when one must be chosen.

Groups are told apart by columns, such as place, year or unit. Sections are blocks under titles.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from ...core.refusals import Message, Refusal
from ..groups import holds_times, parts, varying, which_group, whole_among
from ..phrases import listed, quoted
from ..questions import choice, which_value
from ..spelling import vocabulary
from ..spelling.vocabulary import folded, says
from .in_play import InPlay, is_whole


def one_group(rows: InPlay) -> None:
    """Places add up, and a total stands for its parts. All else is the user's choice."""
    tidy, doubts = rows.tidy, []
    places = [key for key in tidy.keys if says(vocabulary.PLACE, tidy.table.names[key])]
    for n, key in enumerate(tidy.keys):
        whole = whole_among(rows.classes, rows.values, n)
        if whole is None or (_holds_units(rows, key) and not whole.is_sum):
            continue
        value = f"{quoted(whole.value)} in {quoted(tidy.table.name(key))}"
        if whole.certain and key in tidy.chosen:
            raise choice_of_group(rows, f"{value} holds the others, so they cannot be added up")
        # "Total assets" does not hold the firms, whereas "All regions" holds the regions.
        if whole.is_sum or (whole.certain and key in places):
            _keep_only(rows, n, whole.value)
            tidy.warn("left_out", f"only the rows with {value} are read, as they hold the others.")
        elif key not in tidy.chosen:
            doubts.append(f"{value} may hold the others")
    repeats = Counter((entry.group, entry.section, entry.at) for entry in rows.classes)
    if tidy.label_at is None and max(repeats.values(), default=0) > 1:
        tidy.warn("added_up", Message("rows with the same label are added up. See {where}."))
    sums = rows.sums(rows.classes, attrgetter("group"))
    if len(sums) < 2:
        return
    given = f"{len(sums):,} distributions are given"
    free = [key for key in varying(tidy, rows.classes) if key not in tidy.chosen]
    add = [key for key in free if not (_holds_units(rows, key) or holds_times(tidy.table, key))]
    if reason := _why_not_added(rows, sums):
        raise choice_of_group(rows, f"{given}, and {reason}")
    if doubts or not set(free) <= set(places) & set(add):
        reason = next(iter(doubts), "they may not be parts of one population")
        raise choice_of_group(rows, f"{given}, and {reason}", add)
    added = f"{len(sums):,} distributions are added up: {parts(tidy, rows.classes)}"
    tidy.warn(
        "added_up",
        Message("{}. If they are not parts of one population, choose with {where}.", added),
    )


def choice_of_group(rows: InPlay, cause: str, add: Sequence[int] = ()) -> Refusal:
    return choice(cause, *which_group(rows.tidy, rows.classes, rows.values, add))


def _holds_units(rows: InPlay, key: int) -> bool:
    """Whether a key tells apart kinds of figures, such as households, persons and percentages."""
    name, values = rows.tidy.table.names[key], varying(rows.tidy, rows.classes).get(key, [])
    kinds = (vocabulary.PEOPLE, vocabulary.SHARE, vocabulary.STATISTIC)
    mixed = len({tuple(says(kind, each) for kind in kinds) for each in values[:50]}) > 1
    return says(vocabulary.UNIT, name) or (mixed and not says(vocabulary.PLACE, name))


def _keep_only(rows: InPlay, n: int, whole: str) -> None:
    key = rows.tidy.keys[n]
    others = listed((quoted(x) for x in varying(rows.tidy, rows.classes)[key] if x != whole), 6)
    rows.tidy.dropped.append(
        f"the rows with {others} in {quoted(rows.tidy.table.name(key))}: parts of a total"
    )
    rows.classes = [entry for entry in rows.classes if entry.group[n] == whole]
    rows.others = [entry for entry in rows.others if entry.group[n] == whole]


def _why_not_added(rows: InPlay, sums: dict[tuple[str, ...], float]) -> str | None:
    tidy = rows.tidy
    wholes = {group for group, total in sums.items() if is_whole(total)}
    in_shares = (
        2 * len(wholes) > len(sums)
        or says(vocabulary.SHARE, tidy.header)
        or any("%" in e.figure or (e.group in wholes and rows.total([e]) % 1) for e in rows.classes)
    )
    if in_shares and not is_whole(sum(sums.values())):
        return "shares cannot be added up"
    table = replace(tidy.table, body=sorted({entry.row for entry in rows.classes}))
    labels = set(table.filled) - tidy.chosen - {entry.at for entry in tidy.entries}
    for at in labels - {tidy.label_at}:
        if holds_times(table, at) and len(set(table.column(at))) > 1:
            return f"they are of different dates in {quoted(table.name(at))}"
    return None


def one_section(rows: InPlay) -> None:
    blocks = set(map(attrgetter("group", "section"), rows.classes))
    if len(blocks) == len({group for group, _ in blocks}) or not _clash(rows):
        return
    titles = list(dict.fromkeys(entry.section for entry in rows.classes))
    # After a row of totals, other classes can only be subtotals, which their parts must confirm.
    once = len({entry.key for entry in rows.classes}) == len(
        {(e.key, e.section) for e in rows.classes}
    )
    if once and all(vocabulary.TOTAL.fullmatch(folded(title)) for title in titles[1:]):
        return
    if "section" not in rows.tidy.where:
        firsts = {e.section: f"starts with {e.figure}" for e in reversed(rows.classes)}
        has_shares = any(map(is_whole, rows.sums(rows.classes, attrgetter("section")).values()))
        cause = f"there are {len(titles):,} sets of classes, which may be different tables"
        raise choice(cause, which_value("section", {x: firsts[x] for x in titles}, not has_shares))
    rows.tidy.warn("added_up", f"the sections {listed(map(quoted, titles), 8)} are added up.")


def _clash(rows: InPlay) -> bool:
    """Whether two sections have classes for the same sizes."""
    spans = set(map(attrgetter("key", "section"), rows.classes))
    lengths = Counter(section for _, section in spans)
    long = sorted((span.low, span.top, section) for span, section in spans if lengths[section] > 1)
    overlap = any(a[2] != b[2] and b[0] <= a[1] for a, b in pairwise(long))
    return overlap or len({span for span, _ in spans}) < len(spans)
