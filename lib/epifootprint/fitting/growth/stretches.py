"""Where a long series of counts lies on a straight line on a log scale."""

from itertools import combinations

import numpy as np
import pandas as pd

from ..counts.coverage import Reports

_FEWEST_WEEKS, _MOST_WEEKS = 3, 26
_FEWEST_CASES = 10  # in each week
_OFF_THE_LINE = 0.1  # on the log scale, beyond two errors of counting


def weekly(reports: Reports, step: int) -> pd.DataFrame:
    """For each week that is covered whole: its `cases`, and its `first` and `last` report."""
    steps = pd.DataFrame(
        {
            "cases": (reports.counts.to_numpy() / reports.steps)[reports.owner],
            "report": reports.counts.index[reports.owner],
        }
    )
    by_week = steps.groupby((reports.time - reports.time[:1]) // max(step, 7))
    weeks = by_week.agg(cases=("cases", "mean"), first=("report", "min"), last=("report", "max"))
    weeks["cases"] *= max(7 / step, 1)
    # A week that lacks one of its days is scaled up.
    return weeks[by_week.size() >= 7 // step - (step == 1)]


def straight_runs(weeks: pd.DataFrame) -> list[tuple[object, object]]:
    """The first and the last report of each. The longest are taken first, and none overlap."""
    time, cases = weeks.index.to_numpy(float), weeks["cases"].to_numpy()
    spans = [
        (start, stop)
        for start, stop in combinations(range(len(time) + 1), 2)
        if _FEWEST_WEEKS <= stop - start <= _MOST_WEEKS
    ]
    free, found = cases >= _FEWEST_CASES, []
    for start, stop in sorted(spans, key=lambda span: span[0] - span[1]):
        if free[start:stop].all() and time[stop - 1] - time[start] < stop - start:
            x, y = time[start:stop], np.log(cases[start:stop])
            misses = y - np.polyval(np.polyfit(x, y, 1), x)
            if (abs(misses) < _OFF_THE_LINE + 2 / np.sqrt(cases[start:stop])).all():
                free[start:stop] = False
                found.append((weeks["first"].iloc[start], weeks["last"].iloc[stop - 1]))
    return sorted(found)
