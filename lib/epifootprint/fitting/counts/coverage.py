"""Which days each count covers. A count holds the cases since the report before it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .dates import LONGEST, elapsed

Array = NDArray[np.float64]

# Where so many cases are expected, a count of 0 has a chance below 1 %.
_UNLIKELY_ZERO = 5
_DAYS_FOR_WEEKDAYS = 13


class Reports(NamedTuple):
    """Counts, and the steps of time that they cover: days, or weeks if every count is weekly.

    Attributes:
        counts: by the date or the day of their report.
        time, owner: for each step, when it is, and the position of the count that covers it.
    """

    counts: pd.Series
    time: Array
    owner: NDArray[np.intp]

    @property
    def steps(self) -> NDArray[np.intp]:
        """How many each count covers."""
        return np.bincount(self.owner)

    def only(self, kept: Any) -> "Reports":
        kept = np.asarray(kept)
        covered, place = kept[self.owner], np.cumsum(kept) - 1
        return Reports(self.counts[kept], self.time[covered], place[self.owner[covered]])


def step_of(series: pd.Series) -> int:
    """The days from one count to the next where none is absent, or 0 if they follow no grid."""
    time = elapsed(series.index)
    return 0 if (time % 1).any() or time[-1] > LONGEST else int(np.gcd.reduce(time.astype(int)))


def unreported(series: pd.Series, first: Any, last: Any) -> tuple[pd.Series, pd.Series]:
    """The zeros that mean "no report", and those of them that end the series unexpectedly.

    They are followed by a backlog, as in 90, 0, 0, 310, or fall on a weekday that has no case in
    the whole window, or end a series that had many cases a day.
    """
    zero, weekday = series == 0, pd.Series(elapsed(series.index) % 7, series.index)
    run = (~zero).cumsum()
    length = zero.groupby(run).transform("sum")
    following = series.fillna(0).mask(zero).bfill()
    backlog = following * length / (length + 1) >= _UNLIKELY_ZERO
    # Zeros before the first case are true, unless a backlog comes next too.
    begun = series.cumsum() > 0
    backlog &= begun | (backlog & zero)[begun].iloc[1:2].any()
    daily = (series / (length.shift(fill_value=0) + 1)).mask(zero).ffill()
    ending = zero & following.isna() & (daily >= _UNLIKELY_ZERO)
    inside = series.loc[first:last]
    by_weekday = inside.groupby(weekday).sum()
    never = weekday.isin(by_weekday.index[by_weekday == 0]) & (len(inside) >= _DAYS_FOR_WEEKDAYS)
    never &= step_of(series) == 1
    return zero & (backlog | never | ending), ending & ~never


def reports(series: pd.Series, silent: pd.Series, gaps_covered: bool) -> Reports:
    """Each count covers the `silent` dates before it and, if `gaps_covered`, the absent ones."""
    time, step = elapsed(series.index), step_of(series)
    steps = np.arange(0, time[-1] + 1, step) if gaps_covered and step else time
    owner = np.searchsorted(time[~silent], steps)
    reported = owner < (~silent).sum()
    found = Reports(series[~silent], steps[reported], owner[reported])
    known = found.counts.notna().to_numpy().copy()
    # Nothing shows since when the first count runs, unless the next is for a single step.
    if len(known) > 1 and found.steps[1] > 1:
        known[0] = False
    return found.only(known)
