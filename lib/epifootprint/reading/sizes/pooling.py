"""Tables that hold several distributions: when they add up, and when one must be chosen.

Groups are told apart by columns, such as place, year or unit. Sections are blocks under titles.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from ...core.refusals import Message, Refusal
from ..groups import choices, holds_times, question, varying, whole_among
from ..phrases import quoted
from ..spelling import vocabulary
from ..spelling.vocabulary import YEAR, folded, names_total, says
from ..table import offered_values
from .across import is_corner
from .in_play import InPlay, is_whole


def one_group(rows: InPlay) -> None:
    tidy, doubts = rows.tidy, []
    for n, key in enumerate(tidy.keys):
        whole = whole_among(rows.classes, rows.values, n)
        if whole is None or _holds_units(rows, key, varying(tidy, rows.classes)[key]):
            continue
        value = f"{quoted(whole.value)} in {quoted(tidy.table.name(key))}"
        if whole.certain and key not in tidy.chosen:
            _keep_only(rows, n, whole.value)
            tidy.warn("left_out", f"only the rows with {value} are read, as they hold the others.")
        elif whole.certain:
            raise choice_of_group(rows, f"{value} holds the others, so they cannot be added up")
        elif key not in tidy.chosen:
            doubts.append(f"{value} may hold the others, unless you list them all as parts")
    repeats = Counter((entry.group, entry.section, entry.at) for entry in rows.classes)
    if tidy.label_at is None and max(repeats.values(), default=0) > 1:
        tidy.warn("added_up", Message("rows with the same label are added up. See {where}."))
    sums = rows.sums(rows.classes, attrgetter("group"))
    if len(sums) < 2:
        return
    given = f"{len(sums):,} distributions are given"
    if reason := _why_not_added(rows, sums) or next(iter(doubts), None):
        raise choice_of_group(rows, f"{given}, and {reason}")
    # Under "value", only the other columns say what a figure is.
    unexplained = vocabulary.VALUE.fullmatch(folded(tidy.header)) or YEAR.fullmatch(tidy.header)
    free = [key for key in varying(tidy, rows.classes) if key not in tidy.chosen]
    for key in (key for key in free if not says(vocabulary.PLACE, tidy.table.names[key])):
        if unexplained or (tidy.label_at is None and key == 0 and is_corner(tidy.table, key)):
            cause = f"{given}, and they may not be parts of one population"
            raise choice_of_group(rows, cause, free)
    added = f"{len(sums):,} distributions are added up: {choices(tidy, rows.classes, 8)}"
    tidy.warn(
        "added_up",
        Message("{}. If they are not parts of one population, choose with {where}.", added),
    )


def choice_of_group(rows: InPlay, cause: str, add: Sequence[int] = ()) -> Refusal:
    """A question whose example is complete, counts structures, and is the latest and largest."""
    lacking = {entry.group for entry in rows.lacking()}
    sums = rows.sums(rows.classes, attrgetter("group"))
    times = [n for n, key in enumerate(rows.tidy.keys) if holds_times(rows.tidy.table, key)]
    best = max(
        sums,
        key=lambda group: (
            group not in lacking,
            any(says(vocabulary.STRUCTURES, each) for each in group),
            sum(map(names_total, group)),
            [group[n] for n in times if YEAR.match(group[n])],
            round(sums[group], -1),
        ),
    )
    return question(rows.tidy, rows.classes, cause, best, add)


def _holds_units(rows: InPlay, key: int, values: list[str]) -> bool:
    """Whether a key tells apart kinds of figures, such as households, persons and percentages."""
    name = rows.tidy.table.names[key]
    kinds = (vocabulary.PEOPLE, vocabulary.SHARE, vocabulary.STATISTIC)
    mixed = len({tuple(says(kind, each) for kind in kinds) for each in values[:50]}) > 1
    return says(vocabulary.UNIT, name) or (mixed and not says(vocabulary.PLACE, name))


def _keep_only(rows: InPlay, n: int, whole: str) -> None:
    key = rows.tidy.keys[n]
    parts = offered_values(
        (each for each in varying(rows.tidy, rows.classes)[key] if each != whole), 6
    )
    rows.tidy.dropped.append(
        f"the rows with {parts} in {quoted(rows.tidy.table.name(key))}: parts of a total"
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
    for key, values in varying(tidy, rows.classes).items():
        if key not in tidy.chosen and _holds_units(rows, key, values):
            return "they may not be parts of one population"
    topics = {(e.group, e.section) for e in rows.classes if e.key.low <= 1}
    if len(topics) < len(sums) == len({entry.section for entry in rows.classes}):
        return "each has a title and classes of its own"
    return None


def one_topic(rows: InPlay) -> None:
    """In a profile, each topic starts with its own total. Keep the one on sizes."""
    heads = {entry.label for entry in rows.others}
    is_profile = all(entry.section in heads for entry in rows.classes)
    if is_profile and "section" not in rows.tidy.where and not _add_up(rows):
        for wanted in (_may_be_on_sizes, _is_on_sizes):
            _prefer(rows, wanted, "another subject")


def one_section(rows: InPlay) -> None:
    chosen = "section" in rows.tidy.where
    blocks = set(map(attrgetter("group", "section"), rows.classes))
    if len(blocks) == len({group for group, _ in blocks}):
        return
    if not chosen:
        _prefer(rows, _may_be_on_sizes, "another subject")
        sums = _sums_of_first_group(rows)
        shares = [
            title for title in sums if is_whole(sums[title]) and says(vocabulary.SHARE, title)
        ]
        _prefer(rows, lambda title: title not in shares, "shares, beside counts")
    if not _clash(rows):
        return
    titles = list(dict.fromkeys(entry.section for entry in rows.classes))
    # After a row of totals, other classes can only be subtotals, which their parts must confirm.
    once = len({entry.key for entry in rows.classes}) == len(
        {(e.key, e.section) for e in rows.classes}
    )
    if once and all(vocabulary.TOTAL.fullmatch(folded(title)) for title in titles[1:]):
        return
    if not (chosen or _add_up(rows)):
        raise Refusal(
            f"there are {len(titles):,} sets of classes, which may be different tables",
            Message(
                "Choose a section with {where}, as in 'section=TITLE', among {}.",
                offered_values(titles),
            ),
            kind="ambiguous",
        )
    rows.tidy.warn("added_up", f"the sections {offered_values(titles, 8)} are added up.")


def _may_be_on_sizes(title: str) -> bool:
    return says(vocabulary.SIZE, title) or not says(vocabulary.OTHER_QUANTITY, title)


def _is_on_sizes(title: str) -> bool:
    # Censuses give the sizes of families beside those of households.
    return says(vocabulary.SIZE, title) and "famil" not in folded(title)


def _prefer(rows: InPlay, wanted: Callable[[str], bool], reason: str) -> None:
    kept = set(filter(wanted, {entry.section for entry in rows.classes}))
    if kept and _clash(rows):
        rows.leave_out(lambda entry: entry.section not in kept, reason)


def _sums_of_first_group(rows: InPlay) -> dict[str, float]:
    group = rows.classes[0].group
    return rows.sums((e for e in rows.classes if e.group == group), attrgetter("section"))


def _add_up(rows: InPlay) -> bool:
    """Whether one total holds all the sections, and no section makes it up alone."""
    sums, group = _sums_of_first_group(rows).values(), rows.classes[0].group
    totals = (rows.values[entry.figure] for entry in rows.totals() if entry.group == group)
    held = any(math.isclose(sum(sums), total, rel_tol=1e-3) for total in totals)
    return held and max(sums) < 0.999 * sum(sums)


def _clash(rows: InPlay) -> bool:
    """Whether two sections have classes for the same sizes."""
    spans = set(map(attrgetter("key", "section"), rows.classes))
    lengths = Counter(section for _, section in spans)
    long = sorted((span.low, span.top, section) for span, section in spans if lengths[section] > 1)
    overlap = any(a[2] != b[2] and b[0] <= a[1] for a, b in pairwise(long))
    return overlap or len({span for span, _ in spans}) < len(spans)
