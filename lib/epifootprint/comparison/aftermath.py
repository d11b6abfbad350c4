"""The infections that are still to come when a run ends, once the disease has come back.

A run may end at the horizon, or by dying out among people who could still sustain an epidemic.
Let the share s be susceptible, and a exposed or infectious. If people mix uniformly, the share
s′ = s·exp(−R·(a + s − s′)) is never infected. R is chosen so that an epidemic from the very start
has the model's exact final size. The estimate is thus exact before an epidemic and after a whole
one, and interpolates between the two. On its way, when s has fallen to x, the share
a + s − x + log(x/s)/R is exposed or infectious. So it can be stopped at a trigger, and go on under
that measure.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import lambertw

from ..core.measures import (
    PEOPLE_FIELDS,
    Measure,
    contacts_of,
    end_of,
    is_switched,
    model_under,
    needs_people,
    restricts,
    vaccinated,
)
from ..core.model import Model, value_or_nan
from ..exact.outbreak_size import final_size
from ..exact.ranks import basic_reproduction_number
from ..people.runs import simulate
from ..projection.curves import OUTBREAK, active_at_end
from .simulated import Simulated

_PEOPLE, _FIRST_CASES = 200_000, 100  # of the run that stands in where there is no method
_NEGLIGIBLE = 0.005  # of the population
_BRANCH = math.exp(-1) - 1e-16  # where Lambert's W ends


def still_to_come(simulated: Simulated, name: str) -> pd.Series:
    """By run, in people. It is NaN where the answer depends on when a lasting measure acts."""
    (runs, curves), course = simulated.tables[name], simulated.course(name)
    people = (
        curves.groupby("run")["susceptible"].last(),
        active_at_end(curves),
        runs["final_size"],
    )
    shares, to_come = np.transpose(people) / simulated.population, []
    for run, model in enumerate(simulated.final_models()):
        future = _Future(model, simulated.measures(name, run), course.replacing, *shares[run])
        for number, start in enumerate(course.starts[run]):
            future.take(number, course.ends[run] - start)
        to_come.append(future.infections())
    return pd.Series(np.round(np.array(to_come) * simulated.population), runs.index)


class _Future:
    """What follows one run. Only immunity and the measures without an end are taken to last.

    If the disease has died out, it comes back after every date. If it goes on, it races a measure
    whose date is still to come, and the answer depends on when. So it does, in both cases, for a
    measure that the counts switch, or for a vaccination over days that waits for its trigger.
    """

    def __init__(
        self,
        model: Model,
        measures: Sequence[Measure],
        replacing: Sequence[tuple[int, int]],
        susceptible: float,
        active: float,
        infected: float,
    ) -> None:
        self._model, self._measures, self._replacing = model, measures, replacing
        self._susceptible, self._active, self._infected = susceptible, active, infected
        self._lasting: list[int] = []  # the numbers of the measures that have begun
        self._waiting: list[tuple[float, int]] = []  # triggers, and the numbers of their measures
        self._unknown_from = math.inf  # the share infected from which the timing matters

    def take(self, number: int, days_ago: float) -> None:
        """Take a measure into account. `days_ago` is NaN or negative if it has not begun."""
        measure, begun = self._measures[number], days_ago >= 0
        if not (measure.vaccinate or _lasts(measure)):
            return
        if is_switched(measure) and not begun:
            if measure.end is None and measure.on_above is not None:
                self._unknown_from = 0
            return
        if is_switched(measure) and _lasts(measure) and (measure.off_below or measure.duration):
            self._unknown_from = 0
            return
        if measure.trigger is not None and not begun:
            if measure.end is None and (measure.vaccinate_over or 1) == 1:
                self._waiting.append((measure.trigger, number))
            elif self._active or measure.end is None:
                self._unknown_from = min(self._unknown_from, measure.trigger)
            return
        reached = vaccinated(measure, max(math.ceil(days_ago), 1)) if begun else 0
        if self._active and (not begun or reached < measure.vaccinate):
            self._unknown_from = 0
            return
        self._begin(number, reached)

    def infections(self) -> float:
        """As a share of everybody."""
        at_first = self._infected
        for trigger, number in sorted(self._waiting):
            ratio = self._ratio()
            if (more := max(trigger - self._infected, 0)) >= self._to_the_end(ratio):
                break
            self._active += more + math.log(1 - more / self._susceptible) / ratio
            self._susceptible -= more
            self._infected += more
            self._begin(number, 0)
        in_the_end = self._infected + self._to_the_end(self._ratio())
        unknown = in_the_end > max(self._unknown_from, at_first + _NEGLIGIBLE)
        return math.nan if unknown else in_the_end - at_first

    def _begin(self, number: int, reached: float) -> None:
        """Its vaccination has already `reached` this share."""
        self._lasting.append(number)
        if reached < (share := self._measures[number].vaccinate):
            self._susceptible *= (1 - share) / (1 - reached)

    def _ratio(self) -> float:
        holding = {n for n in self._lasting if _lasts(self._measures[n])}
        holding -= {second for first, second in self._replacing if first in holding}
        contacts = [contacts_of(self._measures[n]) for n in sorted(holding)]
        immune = [self._measures[n].vaccinate for n in self._lasting]
        return _uniform_ratio(self._model, tuple(contacts), tuple(filter(None, immune)))

    def _to_the_end(self, ratio: float) -> float:
        left, active = self._susceptible, self._active
        product = min(ratio * left * math.exp(-ratio * (active + left)), _BRANCH)
        return max(left + lambertw(-product).real / ratio, 0)


def _lasts(measure: Measure) -> bool:
    """Whether it changes contacts for ever, or may do so again and again."""
    if is_switched(measure):
        return restricts(measure) and measure.end is None and measure.on_above is not None
    return restricts(measure) and math.isinf(end_of(measure, 0.0))


@lru_cache(maxsize=1024)
def _uniform_ratio(
    model: Model, contacts: Sequence[Measure], vaccinations: Sequence[float]
) -> float:
    """R: how many one case would infect if everybody were susceptible, and mixed uniformly."""
    model = model_under(model, [*contacts, *(Measure(vaccinate=each) for each in vaccinations)])
    susceptible = 1 - model.immune_share
    responses = [
        Measure(**{name: getattr(each, name) for name in PEOPLE_FIELDS})
        for each in filter(needs_people, contacts)
    ]
    size = math.nan if responses else value_or_nan(final_size, model)
    if math.isnan(size):
        run = simulate(model, _PEOPLE, initial_infected=_FIRST_CASES, measures=responses)
        size = run["final_size"].item() / _PEOPLE
        if responses and size <= OUTBREAK:  # each first case then leads to 1/(1 − R) in all
            return max(1 - _FIRST_CASES / _PEOPLE / size, 1e-6) / susceptible
        size *= size > OUTBREAK
    if size > 0:
        return -math.log(max(1 - size / susceptible, 1e-12)) / size
    r_0 = float(np.fmin(value_or_nan(basic_reproduction_number, model), 1))
    return max(r_0, 1e-6) / susceptible
