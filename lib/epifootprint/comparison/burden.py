"""After a fit, what its file would count under each policy, and the beds that those people hold."""

from functools import cached_property

import pandas as pd

from ..projection.counts import beds_held, expected_reports, future_counts
from . import paired
from .simulated import Continued


class Burden:
    """Each table has a row for each day from day 0 on, and a column for each run."""

    def __init__(self, simulated: Continued, stay: float | None, capacity: float | None) -> None:
        self.simulated, self._stay, self._capacity = simulated, stay, capacity
        tables = simulated.tables.items()
        self._expected = {name: expected_reports(simulated.fit, *each) for name, each in tables}

    def draws(self, name: str) -> pd.DataFrame:
        """The counts as the file would show them, with their rhythm and their scatter."""
        return future_counts(self.simulated.fit, *self.simulated.tables[name])

    @cached_property
    def beds(self) -> dict[str, pd.DataFrame]:
        """By policy, if there is a stay. These tables also have the days before day 0."""
        if self._stay is None:
            return {}
        seeds = [member.seed for member in self.simulated.members]
        return {name: beds_held(each, self._stay, seeds) for name, each in self._expected.items()}

    def by_run(self, name: str) -> pd.DataFrame:
        counts = self._expected[name].loc[0:]
        columns = {"counts": counts.sum(), "counts_peak": counts.rolling(7).sum().max()}
        if self.beds:
            columns["beds_peak"] = self.beds[name].loc[0:].max()
        return pd.DataFrame(columns)

    def summary(self, name: str, baseline: str) -> dict[str, float]:
        runs = self.by_run(name)
        runs.insert(1, "counts_averted", self.by_run(baseline)["counts"] - runs["counts"])
        row: dict[str, float] = {}
        for column in runs:
            row |= paired.spanned(runs[column].to_numpy()).named(column)
        if self._capacity is not None:
            row["over_capacity"] = float((runs["beds_peak"] > self._capacity).mean())
        return row
