"""Which days each count covers. Most often it holds the cases since the report before it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.refusals import Question, Refusal
from ...reading.questions import choice
from .dates import LONGEST, are_months, elapsed

Array = NDArray[np.float64]

# What a count may cover, where the dates are not evenly spaced.
COVERS = {
    "before": "the days since the date before",
    "after": "the days until the next date",
    "own": "its own day or week alone",
    "unknown": "leaves out the counts next to a gap",
}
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
    if are_months(series.index):
        return 1
    time = elapsed(series.index)
    return 0 if (time % 1).any() or time[-1] > LONGEST else int(np.gcd.reduce(time.astype(int)))


def unreported(
    series: pd.Series, first: Any, last: Any, covers: str | None
) -> tuple[pd.Series, pd.Series]:
    """The zeros that mean "no report", and those of them that end the series unexpectedly.

    They are followed by a backlog, as in 90, 0, 0, 310, or fall on a weekday that has no case in
    the whole window, or end a series that had many cases a day. There is no backlog if each count
    `covers` its own day or month.
    """
    zero, weekday = series == 0, pd.Series(elapsed(series.index) % 7, series.index)
    run = (~zero).cumsum()
    length = zero.groupby(run).transform("sum")
    following = series.fillna(0).mask(zero).bfill()
    backlog = following * length / (length + 1) >= _UNLIKELY_ZERO
    # Zeros before the first case are true, unless a backlog comes next too.
    begun = series.cumsum() > 0
    backlog &= begun | (backlog & zero)[begun].iloc[1:2].any()
    backlog &= covers not in ("own", "month")
    daily = (series / (length.shift(fill_value=0) + 1)).mask(zero).ffill()
    ending = zero & following.isna() & (daily >= _UNLIKELY_ZERO)
    inside = series.loc[first:last]
    by_weekday = inside.groupby(weekday).sum()
    never = weekday.isin(by_weekday.index[by_weekday == 0]) & (len(inside) >= _DAYS_FOR_WEEKDAYS)
    never &= step_of(series) == 1
    return zero & (backlog | never | ending), ending & ~never


def which_days(span: str, hints: Mapping[str, str]) -> Refusal:
    cause = f"the dates {span} leave it open which days a count covers, and the fit depends on it"
    both = {name: ", ".join(filter(None, [x, hints.get(name)])) for name, x in COVERS.items()}
    return choice(cause, Question("covers", both))


def reports(series: pd.Series, silent: pd.Series, covers: str) -> Reports:
    """By one of the `COVERS`, or by "month". A `silent` date is covered by a count in any case."""
    time, step = elapsed(series.index), step_of(series)
    if covers == "month":
        dates = pd.DatetimeIndex(series.index)
        return _from_starts(series, time - dates.day + 1, dates.days_in_month, 1)
    if covers == "after" and step and (~silent).sum() > 1:
        counts, starts = series[~silent].copy(), time[~silent]
        spans = (np.diff(starts) / step).astype(int)
        # Nothing shows until when the last count runs, unless those before it are regular.
        if len(set(spans[-2:])) > 1:
            counts.iloc[-1] = np.nan
        return _from_starts(counts, starts, np.append(spans, spans[-1]), step)
    if covers == "unknown" and step:
        gaps = np.diff(time) > step
        series = series.mask(np.append(gaps, False) | np.insert(gaps, 0, False))
    steps = np.arange(0, time[-1] + 1, step) if covers == "before" and step else time
    owner = np.searchsorted(time[~silent], steps)
    reported = owner < (~silent).sum()
    found = Reports(series[~silent], steps[reported], owner[reported])
    known = found.counts.notna().to_numpy().copy()
    # Nothing shows since when the first count runs, unless the next is for a single step.
    if len(known) > 1 and found.steps[1] > 1:
        known[0] = False
    return found.only(known)


def _from_starts(counts: pd.Series, starts: Any, spans: Any, step: int) -> Reports:
    """Each count covers so many steps from its start."""
    time = [start + step * np.arange(span) for start, span in zip(starts, spans, strict=True)]
    owner = np.repeat(np.arange(len(counts)), spans)
    return Reports(counts, np.concatenate(time), owner).only(counts.notna())
