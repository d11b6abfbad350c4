"""Tables that hold several distributions: when they add up, and when one must be chosen.

Groups are told apart by columns, such as place, year or unit. Sections are blocks under titles.
"""

import math
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from operator import attrgetter

from ...core.refusals import Message, Refusal
from ..phrases import listed, quoted
from ..spelling import vocabulary
from ..spelling.vocabulary import YEAR, folded, names_total, says
from ..table import offered_values
from .in_play import InPlay, is_whole


def one_group(rows: InPlay) -> None:
    for n, key in enumerate(rows.tidy.keys):
        if key not in rows.tidy.chosen:
            _prefer_total(rows, n, key)
    sums = rows.sums(rows.classes, attrgetter("group"))
    if len(sums) < 2:
        return
    if reason := _why_not_added(rows, sums):
        raise choice_of_group(rows, f"{len(sums):,} distributions are given, and {reason}")
    rows.tidy.warnings.append(
        Message(
            "{:,} distributions are added up: {}. If they are not parts of one population, "
            "choose with {where}.",
            len(sums),
            rows.tidy.table.choices(varying(rows), 8),
        )
    )


def varying(rows: InPlay) -> dict[int, list[str]]:
    """The values of each key that still has several."""
    groups = dict.fromkeys(entry.group for entry in rows.classes)
    values = (list(dict.fromkeys(each)) for each in zip(*groups, strict=True))
    return {key: each for key, each in zip(rows.tidy.keys, values, strict=True) if len(each) > 1}


def choice_of_group(rows: InPlay, cause: str) -> Refusal:
    """A refusal whose example is complete, counts structures and is the latest, if one is."""
    table, keys = rows.tidy.table, varying(rows)
    lacking = {entry.group for entry in rows.lacking()}
    best = max(
        dict.fromkeys(entry.group for entry in rows.classes),
        key=lambda group: (
            group not in lacking,
            any(says(vocabulary.STRUCTURES, each) for each in group),
            sum(map(names_total, group)),
            list(filter(YEAR.fullmatch, group)),
        ),
    )
    values = dict(zip(rows.tidy.keys, best, strict=True))
    return Refusal(
        f"{cause}",
        Message("Choose one with {where}: {}.", table.choices(keys)),
        {"where": {table.name(key): values[key] for key in keys}},
    )


def _holds_units(rows: InPlay, key: int, values: list[str]) -> bool:
    """Whether a key tells apart kinds of figures, such as households, persons and percentages."""
    name = rows.tidy.table.names[key]
    kinds = (vocabulary.PEOPLE, vocabulary.SHARE, vocabulary.STATISTIC)
    mixed = len({tuple(says(kind, each) for kind in kinds) for each in values[:50]}) > 1
    return says(vocabulary.UNIT, name) or (mixed and not says(vocabulary.PLACE, name))


def _prefer_total(rows: InPlay, n: int, key: int) -> None:
    """Where one value of a key is the total of the others, keep only its rows."""
    sums = rows.sums(rows.classes, lambda entry: entry.group[n])
    # "All Saints" is a total only if it is large enough to be one.
    least = max(*sums.values(), sum(sums.values()) / 4)
    totals = [
        label
        for label, total in sums.items()
        if (names_total(label) if total >= least else vocabulary.TOTAL.fullmatch(label.casefold()))
    ]
    if len(totals) != 1 or len(sums) == 1 or _holds_units(rows, key, list(sums)):
        return
    total, name = totals[0], quoted(rows.tidy.table.name(key))
    rows.classes = [entry for entry in rows.classes if entry.group[n] == total]
    rows.others = [entry for entry in rows.others if entry.group[n] == total]
    parts = listed((quoted(each) for each in sums if each != total), 6)
    rows.tidy.dropped.append(f"the rows with {parts} in {name}: parts of a total")
    rows.tidy.warnings.append(
        Message(
            "only the rows with {} in {} are read, as they hold the others. Choose others with "
            "{where}.",
            quoted(total),
            name,
        )
    )


def _why_not_added(rows: InPlay, sums: dict[tuple[str, ...], float]) -> str | None:
    tidy = rows.tidy
    wholes = {group for group, total in sums.items() if is_whole(total)}
    in_shares = (
        2 * len(wholes) > len(sums)
        or says(vocabulary.SHARE, tidy.header)
        or any("%" in e.weight or (e.group in wholes and rows.total([e]) % 1) for e in rows.classes)
    )
    if in_shares and not is_whole(sum(sums.values())):
        return "shares cannot be added up"
    # Under "value", only the other columns say what a figure is.
    unexplained = vocabulary.VALUE.fullmatch(folded(tidy.header)) or YEAR.fullmatch(tidy.header)
    for key, values in varying(rows).items():
        if key in tidy.chosen or says(vocabulary.PLACE, tidy.table.names[key]):
            continue
        if unexplained or key == tidy.corner or _holds_units(rows, key, values):
            return "they may not be parts of one population"
    return None


def one_section(rows: InPlay) -> None:
    chosen = "section" in rows.tidy.where
    if not chosen and _clash(rows):
        _prefer(rows, _may_be_on_sizes, "another subject")
        sums = _sums_of_first_group(rows)
        shares = [
            title for title in sums if is_whole(sums[title]) and says(vocabulary.SHARE, title)
        ]
        _prefer(rows, lambda title: title not in shares, "shares, beside counts")
        # In a profile, each topic starts with its own total.
        heads = {entry.label for entry in rows.others}
        if all(entry.section in heads for entry in rows.classes) and not _add_up(rows):
            _prefer(rows, _is_on_sizes, "another subject")
    if not _clash(rows):
        return
    titles = list(dict.fromkeys(entry.section for entry in rows.classes))
    if not (chosen or _add_up(rows)):
        raise Refusal(
            f"there are {len(titles):,} sets of classes, which may be different tables: "
            f"{offered_values(titles)}",
            Message('Choose one as the section of {where}, or "*" to add them up.'),
            {"where": {"section": max(titles, key=lambda t: (_is_on_sizes(t), names_total(t)))}},
        )
    rows.tidy.warnings.append(f"the sections {offered_values(titles, 8)} are added up.")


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
    totals = (rows.values[entry.weight] for entry in rows.totals() if entry.group == group)
    held = any(math.isclose(sum(sums), total, rel_tol=1e-3) for total in totals)
    return held and max(sums) < 0.999 * sum(sums)


def _clash(rows: InPlay) -> bool:
    """Whether two sections of a group have classes for the same sizes."""
    blocks = set(map(attrgetter("group", "section"), rows.classes))
    if len(blocks) == len({group for group, _ in blocks}):
        return False
    spans = set(map(attrgetter("span", "section"), rows.classes))
    lengths = Counter(section for _, section in spans)
    long = sorted((span.low, span.top, section) for span, section in spans if lengths[section] > 1)
    overlap = any(a[2] != b[2] and b[0] <= a[1] for a, b in pairwise(long))
    return overlap or len({span for span, _ in spans}) < len(spans)
