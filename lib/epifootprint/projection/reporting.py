"""The counts of a case file, and how infections turn into them."""

import datetime
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pydantic import Field
from scipy.special import gammainc

from ..core.model import MAX_RATE

Array = NDArray[np.float64]
Amount = Annotated[float, Field(ge=0, le=MAX_RATE)]
Day = Annotated[int, Field(ge=-50_000, le=0)]

_DELAY_SHAPE = 4
_DELAYS_BACK = 5  # which leaves out three reports in a million


class Count(NamedTuple):
    """One figure of the case file."""

    last_day: Annotated[Day, Field(lt=0)]
    days: Annotated[int, Field(ge=1, le=50_000)]  # that it covers
    cases: Amount


class Reporting(NamedTuple):
    """The counts that were fitted, and the rhythm and the noise of their file.

    Attributes:
        day_zero: its date, or its number in a file that has no dates.
        period: the days from one count to the next.
        lag: the days from a count's date to the last that it covers: 6 if it begins a week.
        weekdays: a factor for the counts of days 0 to 6, and so of every week.
        dispersion: α, where a daily count with the mean m has the variance m + α·m².
    """

    day_zero: int | datetime.date
    period: Annotated[int, Field(ge=1, le=366)]
    lag: Annotated[int, Field(ge=0, le=6)]
    weekdays: Annotated[tuple[Amount, ...], Field(min_length=7, max_length=7)]
    dispersion: Amount
    counts: Annotated[tuple[Count, ...], Field(min_length=1)]

    @property
    def dated(self) -> bool:
        return isinstance(self.day_zero, datetime.date)

    @property
    def first_day(self) -> int:
        return min(count.last_day - count.days + 1 for count in self.counts)

    def day_of(self, moment: Any) -> float:
        """Days since day 0, for a date or for one of the file's day numbers."""
        if isinstance(self.day_zero, int):
            return float(moment - self.day_zero)
        return float((pd.Timestamp(moment) - pd.Timestamp(self.day_zero)).days)

    def moments(self, days: ArrayLike) -> pd.Index:
        """These days as the case file would name them."""
        if isinstance(self.day_zero, int):
            return pd.Index(self.day_zero + np.asarray(days), name="day")
        dates = pd.Timestamp(self.day_zero) + pd.to_timedelta(np.asarray(days), "D")
        return pd.DatetimeIndex(dates, name="date")


def delay_weights(mean: float) -> Array:
    """The chance that an infection is reported 0, 1, 2… days later, under a Gamma law."""
    edges = np.maximum(np.arange(int(_DELAYS_BACK * mean) + 3) - 0.5, 0)
    return np.diff(gammainc(_DELAY_SHAPE, edges * _DELAY_SHAPE / max(mean, 1e-6)))


def delayed(by_day: Array, weights: Array) -> Array:
    """Σ weights[d]·by_day[t − d], for each day t."""
    return np.convolve(by_day, weights)[: len(by_day)]


def coverage(reporting: Reporting, counts: pd.DataFrame, days: NDArray[np.int64]) -> Array:
    """By count and by day, the weight of that day's reports. `counts` has the fields of `Count`."""
    ago = counts["last_day"].to_numpy()[:, None] - days
    covers = (ago >= 0) & (ago < counts["days"].to_numpy()[:, None])
    factors = covers @ np.array(reporting.weekdays)[days % 7] / counts["days"].to_numpy()
    return np.asarray(covers * factors[:, None])
