"""When the measures of one run begin and end."""

import math
from collections.abc import Sequence

from ..measures import Measure, end_of

NO_TRIGGER = 2**32 - 1


def people_in(share: float, population: int) -> int:
    """The fewest people who make up that share."""
    # 0.07 × 100 is 7.000000000000001, whose ceiling is not 7.
    return math.ceil(share * population * (1 - 1e-12))


class Schedule:
    """If there is a time `waiting_for`, it is a deadline, and no trigger acts before it."""

    def __init__(
        self, measures: Sequence[Measure], population: int, waiting_for: float | None = None
    ) -> None:
        self._measures, self.waiting_for = measures, waiting_for
        self._starts, self._ends = [math.nan] * len(measures), [math.nan] * len(measures)
        # What is yet to come, by the number of the measure.
        self._triggers = {
            n: people_in(each.trigger, population)
            for n, each in enumerate(measures)
            if each.trigger is not None
        }
        self._openings = {n: each.start for n, each in enumerate(measures) if each.trigger is None}
        self._closings: dict[int, float] = {}

    @property
    def deadline(self) -> float:
        waiting_for = math.inf if self.waiting_for is None else self.waiting_for
        return min([waiting_for, *self._openings.values(), *self._closings.values()])

    @property
    def trigger(self) -> int:
        """The number of people infected at which the next measure begins."""
        return min(self._acting_triggers.values(), default=NO_TRIGGER)

    @property
    def _acting_triggers(self) -> dict[int, int]:
        return self._triggers if self.waiting_for is None else {}

    @property
    def holding(self) -> list[Measure]:
        return [self._measures[n] for n in sorted(self._closings)]

    def times(self) -> list[float]:
        """When the first measure began and ended, then the second… NaN stands for not yet."""
        return [time for pair in zip(self._starts, self._ends, strict=True) for time in pair]

    def move_to(self, time: float, infected: int) -> list[Measure]:
        """Begin and end the measures that are due, and return those that begin."""
        if self.waiting_for is not None and self.waiting_for <= time:
            self.waiting_for = None
        due = [n for n, start in self._openings.items() if start <= time]
        due += [n for n, cases in self._acting_triggers.items() if cases <= infected]
        begun = []
        for n in sorted(due):
            measure = self._measures[n]
            del (self._openings if measure.trigger is None else self._triggers)[n]
            end = end_of(measure, time)
            if time < end:  # or else its trigger comes after its last day
                self._starts[n], self._closings[n] = time, end
                begun.append(measure)
        for n in [n for n, end in self._closings.items() if end <= time]:
            self._ends[n] = self._closings.pop(n)
        return begun
