"""When the measures of one run begin and end."""

import math

from ..measures import Measure, end_of, is_switched, vaccinated
from .setup import Setup

NO_TRIGGER = 2**32 - 1


def people_in(share: float, population: int) -> int:
    """The fewest people who make up that share."""
    # 0.07 × 100 is 7.000000000000001, whose ceiling is not 7.
    return math.ceil(share * population * (1 - 1e-12))


class Schedule:
    """If there is a time `waiting_for`, it is a deadline, and no trigger acts before it."""

    def __init__(self, setup: Setup) -> None:
        self._setup, measures = setup, setup.measures
        self.waiting_for = setup.present if setup.imports or setup.present else None
        self._next_switch = 0.0 if setup.switch else math.inf
        self._starts, self._ends = [math.nan] * len(measures), [math.nan] * len(measures)
        # What is yet to come, by the number of the measure.
        self._triggers = {
            n: people_in(each.trigger, setup.population)
            for n, each in enumerate(measures)
            if each.trigger is not None
        }
        self._openings = {
            n: each.start
            for n, each in enumerate(measures)
            if each.trigger is None and not is_switched(each)
        }
        self._closings: dict[int, float] = {}
        self._days_of_vaccination: dict[int, int] = {}  # that are done, while more are to come

    @property
    def deadline(self) -> float:
        waiting_for = math.inf if self.waiting_for is None else self.waiting_for
        doses = (self._starts[n] + done for n, done in self._days_of_vaccination.items())
        changes = *self._openings.values(), *self._closings.values()
        return min([waiting_for, self._next_switch, *changes, *doses])

    @property
    def trigger(self) -> int:
        """The number of people infected at which the next measure begins."""
        return min(self._acting_triggers.values(), default=NO_TRIGGER)

    @property
    def _acting_triggers(self) -> dict[int, int]:
        return self._triggers if self.waiting_for is None else {}

    @property
    def holding(self) -> list[Measure]:
        replaced = {second for first, second in self._setup.replacing if first in self._closings}
        return [self._setup.measures[n] for n in sorted(self._closings.keys() - replaced)]

    def times(self) -> list[float]:
        """When each measure first began and last ended, in turn. NaN stands for not yet."""
        return [time for pair in zip(self._starts, self._ends, strict=True) for time in pair]

    def move_to(self, time: float, infected: int) -> list[float]:
        """Begin and end the measures that are due.

        Returns, for each vaccination that is due, the chance that it reaches a susceptible person.
        """
        if self.waiting_for is not None and self.waiting_for <= time:
            self.waiting_for = None
        due = [n for n, start in self._openings.items() if start <= time]
        due += [n for n, cases in self._acting_triggers.items() if cases <= infected]
        for n in due:
            measure = self._setup.measures[n]
            del (self._openings if measure.trigger is None else self._triggers)[n]
            if time < (end := end_of(measure, time)):  # or its trigger comes after its last day
                self._begin(n, time, end)
        if self._setup.switch and self._next_switch <= time:
            self._next_switch += 1
            for n, holds in self._setup.switch(time, infected).items():
                if holds:
                    self._begin(n, time, math.inf)
                elif n in self._closings:
                    self._closings[n] = time
        for n in [n for n, end in self._closings.items() if end <= time]:
            self._ends[n] = self._closings.pop(n)
        campaigns = sorted(self._days_of_vaccination.items())
        return [self._vaccinate(n) for n, done in campaigns if self._starts[n] + done <= time]

    def _begin(self, n: int, time: float, end: float) -> None:
        self._closings[n], self._ends[n] = end, math.nan
        if math.isnan(self._starts[n]):
            self._starts[n] = time
            if self._setup.measures[n].vaccinate:
                self._days_of_vaccination[n] = 0

    def _vaccinate(self, n: int) -> float:
        """Today's people are among those who have not been reached yet."""
        measure, done = self._setup.measures[n], self._days_of_vaccination.pop(n)
        if done + 1 < (measure.vaccinate_over or 1):
            self._days_of_vaccination[n] = done + 1
        before, after = vaccinated(measure, done), vaccinated(measure, done + 1)
        return (after - before) / (1 - before)
