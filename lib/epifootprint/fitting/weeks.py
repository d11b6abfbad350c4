"""The counts by week, on the log scale, which is how simulated members are held against them."""

import math

import numpy as np
import pandas as pd
from scipy.stats import chi2

from ..projection.ensemble import Reporting
from ..projection.reporting import expected_counts
from .growth_error import Array
from .moments import shown

# A week is missed if it is so many standard errors off, and by this factor.
_MISSED_ERRORS, _MISSED_FACTOR = 3, 1.25
_STRAY_FACTOR = 4
_UNLIKELY = 0.01  # the level of the test on all weeks together


class Weeks:
    """`data` are the logs of the weekly counts, and `errors` their standard errors."""

    def __init__(self, reporting: Reporting, model_error: float) -> None:
        self._reporting, self._counts = reporting, pd.DataFrame(reporting.counts)
        self._weeks = weeks = self._counts.groupby(self._counts["last_day"] // 7)
        cases = weeks["cases"].sum().to_numpy() + 0.5
        # The scatter of weekly counts about their trend already holds the model's error.
        scatter = np.maximum(reporting.dispersion / weeks.size().to_numpy(), model_error**2)
        self.data, self.errors = np.log(cases), np.sqrt(1 / cases + scatter)

    def predicted(self, reports: pd.DataFrame) -> Array:
        """The same for each member, from its `expected_reports`."""
        spans = self._counts["last_day"].to_numpy(), self._counts["days"].to_numpy()
        counts = pd.DataFrame(expected_counts(self._reporting, reports, *spans))
        return np.log(counts.groupby(self._weeks.ngroup()).sum().to_numpy().T + 0.5)

    def last_ratio(self, predicted: Array) -> float:
        """The members' median count in the last week, over the observed one."""
        return math.exp(np.median(predicted[:, -1]) - self.data[-1])

    def strays(self, predicted: Array) -> float:
        """The share of members whose last week is far from that of the others."""
        last = predicted[:, -1]
        far = max(math.log(_STRAY_FACTOR), 2 * _MISSED_ERRORS * self.errors[-1])
        return float(np.mean(np.abs(last - np.median(last)) > far))

    def misfit(self, predicted: Array) -> str | None:
        """What to say if the members do not give the counts."""
        gaps = np.median(predicted, axis=0) - self.data
        # The members' spread stands for the noise of a small population, up to a limit.
        errors = np.clip(predicted.std(axis=0), self.errors, 2 * self.errors)
        distances, large = np.abs(gaps) / errors, np.abs(gaps) > math.log(_MISSED_FACTOR)
        unlikely = chi2.sf((distances**2).sum(), len(gaps)) < _UNLIKELY
        if not (large & (unlikely | (distances > _MISSED_ERRORS))).any():
            return None
        worst = int(np.argmax(distances * large))
        last_day = self._reporting.moments(self._weeks["last_day"].max())[worst]
        return (
            f"the model does not follow the counts. In the week to {shown(last_day)}, it gives "
            f"{math.exp(gaps[worst]):.2g} times as many"
        )
