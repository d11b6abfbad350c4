"""When the measures of one run begin and end."""

import math
from collections.abc import Sequence

from ..measures import Measure, end_of


class Schedule:
    def __init__(self, measures: Sequence[Measure], population: int) -> None:
        self._measures = measures
        self._starts, self._ends = [math.nan] * len(measures), [math.nan] * len(measures)
        # What is yet to come, by the number of the measure.
        self._triggers = {
            # 0.07 × 100 is 7.000000000000001, whose ceiling is not 7.
            n: math.ceil(each.trigger * population * (1 - 1e-12))
            for n, each in enumerate(measures)
            if each.trigger is not None
        }
        self._openings = {n: each.start for n, each in enumerate(measures) if each.trigger is None}
        self._closings: dict[int, float] = {}

    @property
    def deadline(self) -> float:
        return min([math.inf, *self._openings.values(), *self._closings.values()])

    @property
    def trigger(self) -> int:
        """The number of people infected at which the next measure begins."""
        return min([2**32 - 1, *self._triggers.values()])

    @property
    def holding(self) -> list[Measure]:
        return [self._measures[n] for n in sorted(self._closings)]

    def times(self) -> list[float]:
        """When the first measure began and ended, then the second… NaN stands for not yet."""
        return [time for pair in zip(self._starts, self._ends, strict=True) for time in pair]

    def move_to(self, time: float, infected: int) -> list[Measure]:
        """Begin and end the measures that are due, and return those that begin."""
        due = [n for n, start in self._openings.items() if start <= time]
        due += [n for n, cases in self._triggers.items() if cases <= infected]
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
