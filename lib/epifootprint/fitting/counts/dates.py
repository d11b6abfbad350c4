"""Dates, or numbers of days, as the index of a series of counts."""

import datetime
import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core import checks
from ...reading.phrases import listed

LONGEST = 50_000  # days
_ISO_DATE = re.compile(r"(\d{4}-\d\d?-\d\d?|(?:19|20)\d{6})(?:\.0)?")


def elapsed(index: pd.Index) -> NDArray[np.float64]:
    """The time since the first count, in days if they have dates."""
    dated = isinstance(index, pd.DatetimeIndex)
    return np.asarray((index - index[0]).days if dated else index - index[0], float)


def shown(moment: Any) -> str:
    return f"{moment:%Y-%m-%d}" if isinstance(moment, pd.Timestamp) else f"day {moment:g}"


def listed_dates(index: pd.Index) -> str:
    return listed(map(shown, index), 6)


def are_months(index: pd.Index) -> bool:
    """Whether the dates are all first days of a month, all last days, or all the 15th."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return False
    return bool(index.is_month_end.all()) or set(index.day) in ({1}, {15})


def moment(name: str, value: Any) -> pd.Timestamp | float:
    """A calendar day, or a number. Only the ISO spelling of a date is beyond doubt."""
    try:
        # Taken for the number of a day, 20200401 would come 70 days after 20200331.
        if isinstance(value, str | Real) and (iso := _ISO_DATE.fullmatch(str(value).strip())):
            value = pd.Timestamp(iso[1])
        elif isinstance(value, str):
            value = int(value)
        if isinstance(value, datetime.date | np.datetime64) and not pd.isna(value):
            return pd.Timestamp(value).tz_localize(None).normalize()
        if isinstance(value, Real) and np.isfinite(float(value)):
            return value
    except (ValueError, OverflowError):
        pass
    raise checks.must_be(name, "a date such as 2020-03-31, or a day's number", value)
