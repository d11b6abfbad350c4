"""The counts that a fit uses: those of the user's window, each with the days that it covers."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.notes import Note
from ...core.refusals import Message, Refusal
from ...reading.phrases import listed, quoted
from .coverage import COVERS, Reports, reports, unreported
from .dates import shown
from .regions import SMALL_SHARE
from .series import Counts, case_counts, ends_of, moment_in

FEWEST_COUNTS = 3
_FEW_CASES = 3  # a day, at which some days have none
_CHANGED_DAYS = 5  # from one week to the next, which is more than a holiday does
_TIE = 1e-6  # between two misfits

# How badly a fit would follow the counts if they covered these days.
Misfit = Callable[[Reports], float]


class Window(NamedTuple):
    """All the counts that were read, the ends of those to use, and the dates left out."""

    cases: Counts
    first: Any
    last: Any
    excluded: list[Any]


class Covered(NamedTuple):
    """`span` says from when to when, and each of the `doubts` goes on from "The counts".

    If the dates leave it open what a count covers, `readings` has those of the `COVERS` that can
    be fitted.
    """

    used: Reports
    span: str
    notes: list[Note]
    doubts: list[Note]
    readings: dict[str, Reports]

    @property
    def warnings(self) -> tuple[Note, ...]:
        return tuple(Note(x.kind, Message("The counts {} {}", self.span, x)) for x in self.doubts)


def read_window(
    counts: Any, first: object, last: object, exclude: Any = (), **options: Any
) -> Window:
    """From the arguments of `fit_growth`."""
    cases = case_counts(counts, **options)
    is_listed = isinstance(exclude, Iterable) and not isinstance(exclude, str)
    given = list(exclude) if is_listed else [] if exclude is None else [exclude]
    excluded = [moment_in(cases, "exclude", each) for each in given]
    if absent := [shown(each) for each in excluded if each not in cases.series.index]:
        raise Refusal(
            f"there is no count on {listed(absent)}", Message("Check {exclude}."), kind="unknown"
        )
    return Window(cases, *ends_of(cases, first, last), excluded)


def covered_days(
    window: Window, misfit: Misfit, check_size: Callable[[pd.Index, str], None], fewest_cases: int
) -> Covered:
    """Where the dates leave it open what a count covers, the reading with less `misfit` is taken.

    Before that, `check_size` may refuse the dates that have a count, given their span in words.
    """
    cases, first, last, excluded = window
    series, notes, doubts = cases.series, list(cases.notes), list[Note]()
    first, last = _between_breaks(cases, first, last, doubts)
    silent, ending = unreported(series, first, last, cases.covers)
    in_window = (series.index >= first) & (series.index <= last)
    span = f"from {shown(series.index[in_window][0])} to {shown(series.index[in_window][-1])}"
    check_size(series.index[in_window & ~silent & series.notna()], span)

    def reported(waiting: pd.Series, covers: str) -> Reports:
        found = reports(series, waiting, covers)
        return found.only(found.counts.index.isin(series.index[in_window].difference(excluded)))

    possible = {"own", cases.covers} if cases.covers else COVERS
    readings = {name: reported(silent, name) for name in possible}
    _check_enough(readings["own"].counts, span, fewest_cases)
    if cases.covers:
        used, readings = readings[cases.covers], {}
    else:
        used = _likelier(readings["before"], readings["own"], misfit, notes, doubts)
        has_gaps = any((each.steps > 1).any() for each in readings.values())
        is_open = has_gaps and not _lacks_zeros(readings["before"], readings["own"])
        readings = {name: x for name, x in readings.items() if is_open and _can_be_fitted(x)}
    if not cases.covers and series.loc[:last].hasnans:
        blanks_covered = reported(silent | series.isna(), "before")
        to_beat = on_shared(misfit, used, blanks_covered) / 2 - _TIE
        if on_shared(misfit, blanks_covered, used) < to_beat:
            used, readings = blanks_covered, {}
            note = "the count after the dates with no figure holds their cases."
            notes.append(Note("assumed", note))
    _check_enough(used.counts, span, fewest_cases)
    _check_rhythm(cases.waits.loc[first:last], doubts)
    if (used.steps > 1).any() and cases.covers != "month":
        note = f"some counts cover {COVERS['after' if cases.covers == 'after' else 'before']}."
        notes.append(Note("reading", note))
    if (ending & in_window).any():
        zeros = f"end with no case on {shown(ending.idxmax())}"
        doubt = f"{zeros}. If it is incomplete, all is well: those zeros are left out."
        doubts.append(Note("left_out", doubt))
    return Covered(used, span, notes, doubts, readings)


def _between_breaks(cases: Counts, first: Any, last: Any, doubts: list[Note]) -> tuple[Any, Any]:
    """The longest part of the window within which no large series joins the sum or leaves it."""

    def within(dates: pd.Index) -> pd.DataFrame:
        return cases.breaks[(cases.breaks.index > dates[0]) & (cases.breaks.index <= dates[-1])]

    if cases.breaks.empty:
        return first, last
    inside = cases.series.loc[first:last].index
    if not (leaps := within(inside).query(f"share > {SMALL_SHARE}")).empty:
        part = leaps.index.searchsorted(inside, side="right")
        inside = inside[part == np.bincount(part).argmax()]
        first, last = inside[0], inside[-1]
        doubt = "are the only ones fitted, as the sum jumps where a series starts or stops"
        doubts.append(Note("left_out", f"{doubt}: {listed(leaps['changes'].explode(), 6)}."))
    if (small := within(inside))["share"].sum() > SMALL_SHARE:
        changes = listed(small["changes"].explode(), 6)
        doubt = f"add up series that start late or stop early, which biases the fit: {changes}"
        doubts.append(Note("added_up", Message("{}. Leave them out with {where}.", doubt)))
    return first, last


def _check_rhythm(waits: pd.DataFrame, doubts: list[Note]) -> None:
    """Weekday factors absorb a region's backlogs only if they come alike in every week."""
    changes = (waits.to_numpy()[7:] != waits.to_numpy()[:-7]).sum(axis=0)
    if names := listed(map(quoted, waits.columns[changes >= _CHANGED_DAYS])):
        doubt = f"add up series that change their days of reporting, which biases the fit: {names}"
        doubts.append(Note("added_up", Message("{}. Fit each on its own, with {where}.", doubt)))


def _can_be_fitted(reports: Reports) -> bool:
    return len(reports.counts) >= FEWEST_COUNTS and bool(reports.counts.any())


def on_shared(misfit: Misfit, of: Reports, beside: Reports) -> float:
    """The misfit of one reading, on the counts that both have."""
    shared = of.only(of.counts.index.isin(beside.counts.index))
    return misfit(shared) if _can_be_fitted(shared) else math.inf


def _after_gaps(covered: Reports, apart: Reports) -> pd.Series:
    return covered.counts[
        covered.steps > apart.only(apart.counts.index.isin(covered.counts.index)).steps
    ]


def _lacks_zeros(covered: Reports, apart: Reports) -> bool:
    """Whether the counts are so small that the absent dates may be those with no case."""
    is_small = _after_gaps(covered, apart).median() <= _FEW_CASES
    return bool(is_small and (apart.counts % 1 == 0).all() and apart.counts.all())


def _likelier(
    covered: Reports, apart: Reports, misfit: Misfit, notes: list[Note], doubts: list[Note]
) -> Reports:
    """Whether the count after an absent date holds its cases, as the counts themselves suggest."""
    if _after_gaps(covered, apart).empty or len(covered.counts) < FEWEST_COUNTS:
        return apart
    if _lacks_zeros(covered, apart):
        doubt = "have no zero, and some dates have no row. If those had no case, set"
        doubts.append(Note("assumed", Message("{} {missing} to 'zero'.", doubt)))
        return covered
    if (gain := on_shared(misfit, apart, covered) - on_shared(misfit, covered, apart)) > _TIE:
        return covered
    if gain < -_TIE:
        note = "some dates have no count, and the next does not hold their cases: left out."
        notes.append(Note("left_out", note))
    return apart


def _check_enough(series: pd.Series, span: str, fewest_cases: int) -> None:
    with_cases = int((series > 0).sum())
    if with_cases < FEWEST_COUNTS or series.sum() < fewest_cases:
        raise Refusal(
            f"a fit needs {fewest_cases} cases and {FEWEST_COUNTS} counts above 0, and {span} "
            f"there are {series.sum():,.0f} and {with_cases}",
            "Choose a longer window",
            kind="too_little",
        )
