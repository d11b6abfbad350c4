"""The day of each row of a table: from a date, from a year and a week, or from a number."""

import datetime
import re
from itertools import pairwise
from typing import NamedTuple

from ...core.notes import Note
from ...core.refusals import Message, Refusal
from ..phrases import quoted
from ..questions import choice
from ..spelling.dates import DIGITS, WEEKS, looks_like_date, read_dates, week_systems
from ..spelling.vocabulary import CASES, folded, says, words
from ..table import NO_COLUMN, Table

_DATE = words("dates? [a-z]*datum fecha data jour 日付")
_DAY = words("days? t time jours? tag dia giorno")
_WEEK = words("weeks? epiweek mmwrweek semaine [a-z]*woche kw semana settimana")
_CDC = words("epi epiweek mmwr cdc")
_MONTH = words("month mois monat mes mese")
_YEAR = words("year annee jahr ano anno")
_YEAR_WEEK = re.compile(r"(\d{4})[-/ ]?(\d\d?)")
_YEAR_MONTH = re.compile(r"((?:19|20)\d\d)(?:[-/Mm]+|(?=\d\d))(\d\d?)")
_DAY_NUMBER = re.compile(r"(?:[a-z]+ ?)?(-?\d{1,6})(?:[.,]0+)?")


class Days(NamedTuple):
    """When each row or column is: at a date's ordinal, or at the file's own number for the day."""

    columns: list[int]  # those that give the time
    by_place: dict[int, int]
    dated: bool
    weeks: str | None = None  # "iso", "cdc" or "numbered", if the file gives weeks
    note: Note | None = None


def read_days(
    columns: list[int],
    texts: dict[int, str],
    header: str,
    day_first: bool | None,
    weeks: str | None,
) -> Days:
    """From the text of each row or column."""
    note = None
    if weeks == NO_COLUMN:
        weeks = None
    if weeks is None and (systems := week_systems(texts.values())):
        weeks = systems[-1] if says(_CDC, header) else systems[0]
        reading = Message("the weeks are read as those of {}. If not, set {weeks}.", weeks.upper())
        note = Note("assumed", reading)
    dates = read_dates(texts.values(), day_first, weeks == "cdc")
    _check_not_half_swapped([text for text in texts.values() if text in dates], dates)
    days = {place: dates[text].toordinal() for place, text in texts.items() if text in dates}
    return Days(columns, days, True, weeks, note)


def find_days(
    table: Table, date_column: str | None, day_first: bool | None, weeks: str | None
) -> Days:
    """The day of each row."""
    given = [] if date_column is None else [table.find("date_column", date_column)]
    columns, texts = _date_texts(table, given, weeks)
    if columns:
        by_row = dict(zip(table.body, texts, strict=True))
        return read_days(columns, by_row, table.names[columns[-1]], day_first, weeks)
    columns = given or _headed(table, _DAY, _WEEK, _DATE)[:1] or [0] * (not table.header)
    if not columns:
        raise table.ask(
            "no column holds dates, or is headed day or week", "date_column", [], "missing"
        )
    step = 7 if says(_WEEK, table.names[columns[0]]) else 1
    numbers = (_DAY_NUMBER.fullmatch(folded(text)) for text in table.column(columns[0]))
    days = {row: step * int(n[1]) for row, n in zip(table.body, numbers, strict=True) if n}
    order = list(dict.fromkeys(days.values()))
    restart = step == 7 and len(order) < 52 and any(abs(a - b) >= 350 for a, b in pairwise(order))
    if restart or _MONTH.fullmatch(folded(table.names[columns[0]])):
        cause = "the weeks start again from 1" if restart else "the months have no year"
        raise Refusal(cause, "Add their year, in a column headed year.", kind="missing")
    return Days(columns, days, False, "numbered" if step == 7 else None)


def _headed(table: Table, *kinds: re.Pattern[str]) -> list[int]:
    columns = [at for at in table.positions if not says(CASES, table.names[at])]
    return [
        at for kind in kinds for at in columns if says(kind, table.names[at]) and table.samples[at]
    ]


def _date_texts(table: Table, given: list[int], weeks: str | None) -> tuple[list[int], list[str]]:
    """The columns that make up the dates, if there are any, and the date of each row as text."""
    # Elsewhere, five or eight digits are a count.
    in_digits = given or _headed(table, _DATE, _DAY) or [0] * (not table.header)

    def holds_dates(at: int) -> bool:
        texts = table.samples[at]
        found = (looks_like_date(t) or (at in in_digits and DIGITS.fullmatch(t)) for t in texts)
        return 2 * sum(map(bool, found)) > len(texts)

    def has_periods(at: int) -> bool:  # such as 2024-03
        texts = table.samples[at]
        return 2 * sum(bool(_YEAR_MONTH.fullmatch(text)) for text in texts) > len(texts)

    week = [at for at in _headed(table, _WEEK) if at in (given or [at])][:1]
    with_year = [at for at in week if any(map(_YEAR_WEEK.fullmatch, table.samples[at]))]
    periods = with_year or list(filter(has_periods, given or table.positions))
    dated = [at for at in given or table.positions if at not in periods and holds_dates(at)]
    # The date of the download is the same in every row.
    dated = [at for at in dated if len(set(table.samples[at])) > 1] or dated[:1]
    if dated:
        return dated, table.column(table.only_one("date_column", "dates", dated))
    year, month, day = (_headed(table, *kinds)[:1] for kinds in ([_YEAR], [_MONTH], [_DAY, _DATE]))
    # Beside a column of days, weeks or months, 2023-24 is a season.
    alone = not (day or week or month)
    if year and month and day and given in ([], day):
        parts, joint = year + month + day, "-"
    elif with_year:
        return week, [_YEAR_WEEK.sub(r"\1-W\2", text) for text in table.column(week[0])]
    elif year and week:
        parts, joint = year + week, "-W"
    elif named := [
        at for at in periods if at in (*month, *in_digits) or (alone and at not in table.numeric)
    ]:
        form = r"\1/\2" if _are_months(table, named[0], weeks) else r"\1-W\2"
        return named[:1], [_YEAR_MONTH.sub(form, text) for text in table.column(named[0])]
    else:
        parts, joint = year + month if year and month and given in ([], month) else [], "/"
    return parts, list(map(joint.join, zip(*map(table.column, parts), strict=True)))


def _are_months(table: Table, at: int, weeks: str | None) -> bool:
    """2024-03 may be a week, unless its header says month, or a new year follows the twelfth."""
    found = {(int(m[1]), int(m[2])) for m in map(_YEAR_MONTH.fullmatch, table.column(at)) if m}
    turns = any((year + 1, 1) in found for year, number in found if number == 12)
    if says(_MONTH, table.names[at]) or "m" in table.samples[at][0].lower():
        return True
    if weeks is None and not (turns and max(number for _, number in found) == 12):
        cause = f"the dates in {table.place(at)} may be weeks or months"
        raise choice(cause, WEEKS._replace(hints={**WEEKS.hints, NO_COLUMN: "they are months"}))
    return weeks in (None, NO_COLUMN)


def _check_not_half_swapped(texts: list[str], dates: dict[str, datetime.date]) -> None:
    """Refuse what a spreadsheet of another country makes of dates: it swaps those that it can."""
    stored = [text for text in dates if re.match(r"\d{4}-", text)]
    order = list(dict.fromkeys(dates[text] for text in texts))
    swappable = all(dates[text].day <= 12 for text in stored)
    if 0 < len(stored) < len(dates) and swappable and sorted(order) not in (order, order[::-1]):
        raise Refusal(
            f"dates such as {quoted(stored[0])} are out of order among those written otherwise: a "
            "spreadsheet may have swapped their day and month",
            "Use the file as it was downloaded.",
            kind="ambiguous",
        )
