"""Dates as people write them. Only the whole column can tell the day from the month."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from ...core.refusals import Message, Question, Refusal
from ..phrases import quoted
from ..questions import choice
from .vocabulary import folded, words

_MONTHS = [
    words(spellings)
    for spellings in [
        "jan january janv janvier januar janner januari janeiro ene enero gen gennaio",
        "feb february fevr? fevrier februar februari fevereiro febrero febbraio",
        "mar march mars marz mrz mrt maart marzo marco",
        "apr april avr avril abr abril aprile",
        "may mai mei maio mayo mag maggio",
        "jun june juin juni junio junho giu giugno",
        "jul july juil juillet juli julio julho lug luglio",
        "aug august aou aout augustus ago agosto",
        "sept? september septembre septiembre set settembre setembro",
        "oct october octobre okt oktober octubre ott ottobre out outubro",
        "nov november novembre noviembre novembro",
        "dec december decembre dez dezember dezembro dic diciembre dicembre",
    ]
]
_WEEKDAY = words(
    "mon tues? wed thur?s? fri sat sun (?:mon|tues|wednes|thurs|fri|satur|sun)day",
    "(?:lun|mar|mercre|jeu|vendre|same)di dimanche (?:mon|diens|donners|frei|sams|sonn)tag",
    "mittwoch mo di mi do fr sa so lunes martes miercoles jueves viernes sabado domingo",
)
_TIME = re.compile(
    r"(?:t|,? +)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt)?(?:[-+][\d:]+)?$"
)
_PADDING = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of|week ending|week of)\b|^x(?=\d)|[日일]"
)
_WEEK = re.compile(r"([12]\d{3})[- ]?k?[ws][- ]?(\d\d?)")
DIGITS = re.compile(r"((?:19|20)\d{6})|([3-5]\d{4})(?:[.,]\d+)?")
WEEKS = Question("weeks", {"iso": "from Monday", "cdc": "from Sunday"})
_SERIAL_ZERO = datetime.date(1899, 12, 30)


@lru_cache(maxsize=2**14)
def _fields(text: str) -> tuple[str, ...]:
    """The numbers of a date as they are written, with a month's name as "m3". Else nothing."""
    if len(text) > 50 or not re.search(r"\d", text):
        return ()
    label = _PADDING.sub(" ", _WEEKDAY.sub(" ", _TIME.sub("", folded(text))))
    for number, month in enumerate(_MONTHS, start=1):
        label = month.sub(f" m{number} ", label)
    fields = tuple(re.findall(r"[^-/., 年月년월]+", label))
    if not all(re.fullmatch(r"m?\d{1,4}", each) for each in fields):
        return ()
    named = sum(each[0] == "m" for each in fields)
    if len(fields) == 2:
        return fields if named == 1 or "/" in label else ()
    short = sum(len(each.lstrip("m")) <= 2 for each in fields)
    return fields if len(fields) == 3 and named < 2 <= short else ()


def looks_like_date(text: str) -> bool:
    return bool(_fields(text) or _WEEK.fullmatch(text.lower()))


def read_dates(
    texts: Iterable[str], day_first: bool | None, cdc: bool = False
) -> dict[str, datetime.date]:
    """The date of each text that is one. A week, of ISO or of the `cdc`, stands for its first day.

    So does a month. Eight digits are a year, a month and a day, and five are a spreadsheet's date.
    """
    distinct = list(dict.fromkeys(texts))
    doubtful = {text: found for text in distinct if _in_doubt(found := _fields(text))}
    order = _order(doubtful, day_first) if doubtful else "dmy"
    dates = {}
    for text in distinct:
        try:
            if date := _date(text, order, cdc):
                dates[text] = date
        except ValueError:
            remedy = "Correct it." if day_first is None else Message("Check {day_first}.")
            raise Refusal(
                f"{quoted(text)} is no day of the calendar", remedy, kind="invalid"
            ) from None
    return dates


def week_systems(texts: Iterable[str]) -> list[str]:
    """Of "iso" and "cdc", those that fit the weeks among `texts`. It is empty if there are none.

    The two give a week 53 to different years, so the wrong one lacks a week or has one too many.
    """
    weeks = {(int(m[1]), int(m[2])) for text in set(texts) if (m := _WEEK.fullmatch(text.lower()))}
    holes = {}
    for system in ("iso", "cdc") if weeks else ():
        with suppress(ValueError):
            days = [_week(*week, system == "cdc") for week in sorted(weeks)]
            holes[system] = sum((late - early).days > 7 for early, late in pairwise(days))
    fitting = [system for system in holes if holes[system] == min(holes.values())]
    if len(fitting) > 1:
        iso, cdc = (_week(*max(weeks), each) - _week(*min(weeks), each) for each in (False, True))
        if iso != cdc:
            raise choice("the weeks do not show whether a year has 52 or 53", WEEKS)
    return fitting


def _in_doubt(fields: tuple[str, ...]) -> bool:
    return len(fields) == 3 and all(map(str.isdecimal, fields)) and len(fields[0]) <= 2


def _order(dates: dict[str, tuple[str, ...]], day_first: bool | None) -> str:
    first, second, third = ({int(fields[n]) for fields in dates.values()} for n in range(3))
    # In 20-03-01, 20-03-02…, the field that moves the most is no year.
    if not day_first and max(third) <= 31 and len(third) > max(len(first), len(second), 2):
        return "ymd"
    if day_first is None:
        if max(first) > 12 and max(second) > 12:
            early, late = (next(t for t, f in dates.items() if int(f[n]) > 12) for n in range(2))
            raise Refusal(
                f"{quoted(early)} has the day first, and {quoted(late)} the month",
                "Write all the dates alike.",
                kind="conflict",
            )
        if max(first | second) <= 12:
            example = next((t for t, f in dates.items() if f[0] != f[1]), next(iter(dates)))
            raise choice(
                f"in dates such as {quoted(example)}, the day and the month could be swapped",
                Question("day_first", {True: "the day comes first", False: "the month does"}),
            )
        day_first = max(first) > 12
    return "dmy" if day_first else "mdy"


def _week(year: int, number: int, cdc: bool) -> datetime.date:
    """The first day of a week. The first week of a year is the one that holds 4 January."""
    fourth = datetime.date(year, 1, 4)
    first = fourth + datetime.timedelta(7 * (number - 1) - (fourth.weekday() + cdc) % 7)
    if (first + datetime.timedelta(3)).year != year:
        raise ValueError("no such week")
    return first


def _date(text: str, order: str, cdc: bool) -> datetime.date | None:
    if week := _WEEK.fullmatch(text.lower()):
        return _week(int(week[1]), int(week[2]), cdc)
    if digits := DIGITS.fullmatch(text):
        compact, serial = digits.groups()
        return (
            datetime.date.fromisoformat(compact)
            if compact
            else _SERIAL_ZERO + datetime.timedelta(int(serial))
        )
    fields = _fields(text)
    if sorted(len(each) == 4 for each in fields) == [False, True]:  # a month and its year
        fields = (*sorted(fields, key=len, reverse=True), "1")
    if len(fields) != 3:
        return None
    if not _in_doubt(fields):
        order = "mdy" if fields[0][0] == "m" else "ymd" if len(fields[0]) == 4 else "dmy"
    year, month, day = (int(fields[order.index(part)].lstrip("m")) for part in "ymd")
    return datetime.date(year if year > 99 else year + (2000 if year < 69 else 1900), month, day)
