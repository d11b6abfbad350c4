"""Counts of new cases as a Series by date or by day, and a window of them."""

import datetime
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core import checks
from ..core.refusals import Message, Option, Refusal

_ISO_DATE = re.compile(r"(\d{4}-\d\d?-\d\d?|(?:19|20)\d{6})(?:\.0)?")


def as_series(counts: Any) -> tuple[pd.Series, tuple[str, ...]]:
    """The counts in order, without those that are missing or negative, and a note on the latter."""
    if not isinstance(counts, pd.Series | Mapping | list | tuple | np.ndarray):
        raise ValueError(
            "counts must be a Series by date or by day, or the path of a file, "
            f"not a {type(counts).__name__}"
        )
    series = pd.Series(counts)
    try:
        series = series.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"counts must be numbers ({error})") from None
    if (series.abs() > 1e12).any():
        raise ValueError(f"counts must be at most 1e12, not {series.abs().max():g}")
    index = (
        series.index.to_timestamp() if isinstance(series.index, pd.PeriodIndex) else series.index
    )
    moments = [_moment("the index of counts", each) for each in index]
    if len({isinstance(each, pd.Timestamp) for each in moments}) > 1:
        raise ValueError("the index of counts must hold dates or days, not both")
    series = series.set_axis(moments).sort_index()
    if series.index.has_duplicates:
        again = shown(series.index[series.index.duplicated()][0])
        raise ValueError(f"counts has {again} twice. Add those up, or choose one region")
    negative = ", ".join(map(shown, series.index[series < 0]))
    notes = (f"Negative counts are corrections, and are left out: {negative}.",) if negative else ()
    return series[series >= 0], notes


def window(series: pd.Series, first: object, last: object) -> pd.Series:
    if series.empty:
        raise ValueError("there are no counts to fit")
    dated = isinstance(series.index, pd.DatetimeIndex)
    held = f"the counts go from {shown(series.index[0])} to {shown(series.index[-1])}"
    ends = []
    for name, given, default in (("first", first, 0), ("last", last, -1)):
        ends.append(series.index[default] if given is None else _moment(name, given))
        if isinstance(ends[-1], pd.Timestamp) != dated:
            kind = "date" if dated else "number"
            raise Refusal(
                Message("{} must be a {}, not {}: {}", Option(name, True), kind, repr(given), held)
            )
    chosen = series[(series.index >= ends[0]) & (series.index <= ends[1])]
    if chosen.empty:
        raise ValueError(f"there is no count from {shown(ends[0])} to {shown(ends[1])}: {held}")
    return chosen


def elapsed(index: pd.Index) -> NDArray[np.float64]:
    """The time since the first count, in days if they have dates."""
    dated = isinstance(index, pd.DatetimeIndex)
    return np.asarray((index - index[0]).days if dated else index - index[0], float)


def shown(moment: Any) -> str:
    return f"{moment:%Y-%m-%d}" if isinstance(moment, pd.Timestamp) else f"day {moment:g}"


def _moment(name: str, value: Any) -> pd.Timestamp | float:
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
    except ValueError:
        pass
    raise checks.must_be(name, "a date such as 2020-03-31, or a day's number", value)
