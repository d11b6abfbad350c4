"""Measures that the counts switch on and off.

At the start of each day, a measure looks at the counts of the seven days before. Up to day −1 these
are the file's own. Later they are the reported share of the run's delayed infections, without the
scatter of reporting.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..core.measures import Measure, is_switched
from .ensemble import Ensemble, Member, history_of
from .reporting import delay_weights, delayed

_WEEK = 7


class Switches:
    """For one run of one member.

    Attributes:
        held: by the number of a switched measure, whether it held on each day from day 0 on.
    """

    def __init__(self, ensemble: Ensemble, member: Member, policy: Sequence[Measure]) -> None:
        history = history_of(ensemble, member)
        self._policy, self._member, self._reporting = policy, member, ensemble.reporting
        self._unseen, self._delays = history.unseen, delay_weights(member.report_delay)
        # By day, the infections that will be reported, and the counts.
        self._infections = history.from_the_start()[: history.unseen or None].tolist()
        self._counts: list[float] = []
        self._infected = 0.0
        self.held: dict[int, list[bool]] = {n: [] for n, x in enumerate(policy) if is_switched(x)}

    def on(self, day: int, infected: float) -> dict[int, bool]:
        """Which measures hold on this day. Ask every day, with the number `infected` before it."""
        if day > self._unseen:
            self._infections.append(self._member.reported_share * (infected - self._infected))
        self._infected = infected
        if day < 0:
            return {}
        if day == 0:
            self._counts = self._observed()
        else:
            recent = self._infections[: -len(self._delays) - 1 : -1]
            expected = self._delays[: len(recent)] @ recent
            self._counts.append(expected * self._reporting.weekdays[(day - 1) % _WEEK])
        last_week = round(sum(self._counts[-_WEEK:]), 6)
        for n, held in self.held.items():
            held.append(_holds(self._policy[n], held, last_week))
        return {n: held[-1] for n, held in self.held.items()}

    def _observed(self) -> list[float]:
        """The file's counts by day. One of several days is shared out as the member expects."""
        by_day = delayed(np.array(self._infections), self._delays)
        for last_day, days, cases in self._reporting.counts:
            covered = by_day[last_day - days + 1 : last_day + 1 or None]
            covered *= cases / covered.sum()
        return by_day.tolist()


def _holds(measure: Measure, held: list[bool], counts: float) -> bool:
    """Whether a measure holds on the day after those of `held`, given the last week's counts."""
    day = len(held)
    if not measure.start <= day < (measure.end or math.inf):
        return False
    goes_on = counts >= (measure.off_below or 0)
    if measure.on_above is None:  # it begins at its start, and never again
        return goes_on and (day == math.ceil(measure.start) or held[-1])
    if not (held and held[-1]):
        return counts > measure.on_above
    if measure.duration is None:
        return goes_on
    days_on = [*reversed(held), False].index(False)
    return days_on % math.ceil(measure.duration) > 0 or counts > measure.on_above
