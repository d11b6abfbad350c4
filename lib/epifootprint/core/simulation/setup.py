"""What a run is asked to do, and what is kept of it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .. import checks
from ..measures import Measure, check_measures
from ..model import MAX_RATE, Model, check_model
from ..refusals import Message, Refusal
from . import MAX_POPULATION

_MOST_PERIODS = 1e9


class Spread(NamedTuple):
    """The state of a run, as one who steers it sees it."""

    infected: int  # so far
    infectious: int
    # Infections expected per unit of time under the measures in force, in the order of `SCALES`.
    rates: Sequence[float]


class Control(NamedTuple):
    """How a steered run is to go on, `until` it asks again."""

    until: float
    contacts: float = 1.0  # a factor on the rates outside the home
    from_outside: float = 0.0  # infections per unit of time, by people who are not simulated


class Setup(NamedTuple):
    """The arguments of `simulate` that shape one run.

    A run that first retraces a known past has more. `present` is the time from which cases are
    imported and triggers act. `steer` is called at time 0, and then whenever it asks to be.
    `switch` is told the time and the number infected at the start of each day, and says of each
    switched measure, by its number, whether it holds. While the first measure of a pair in
    `replacing` holds, the second does not.
    """

    model: Model
    population: int
    initial_infected: int = 1
    measures: Sequence[Measure] = ()
    imports: float = 0.0
    days: float | None = None
    infected_so_far: float | None = None
    present: float = 0.0
    steer: Callable[[float, Spread], Control] | None = None
    switch: Callable[[float, int], Mapping[int, bool]] | None = None
    replacing: Sequence[tuple[int, int]] = ()

    def checked(self) -> "Setup":
        check_model(self.model)
        population = checks.integer("population", self.population, 1, MAX_POPULATION)
        imports = checks.number("imports", self.imports, 0, MAX_RATE)
        days, share = self.days, self.infected_so_far
        if imports and days is None:
            raise Refusal(
                Message("a run with {imports:bare} never ends by itself"),
                Message("Say when to stop it, with {days:bare}"),
                kind="missing",
            )
        days = None if days is None else checks.number("days", days, 0, strict=True)
        _check_time_scales(self.model, days if imports and days else 0.0)
        if share is not None:
            share = checks.number("infected_so_far", share, 0, 1, strict=True)
        fewest = 0 if imports and share is None else 1
        return Setup(
            self.model,
            population,
            checks.integer("initial_infected", self.initial_infected, fewest, population),
            check_measures(self.model, self.measures),
            imports,
            days,
            share,
        )


def _check_time_scales(model: Model, importing_for: float) -> None:
    """A Gamma period is added to the time of its onset, and must not be lost in the rounding."""
    longest_wait = max(1 / model.mu if model.mu else 0.0, importing_for)
    if model.period_shape != 1 and longest_wait * model.gamma > _MOST_PERIODS:
        raise Refusal(
            f"a Gamma period of mean {1 / model.gamma:g} is too short to be simulated beside a "
            f"latent period or a horizon of {longest_wait:g}",
            Message(
                "Check that {gamma:bare}, {mu:bare} and {days:bare} have the same unit of time"
            ),
            kind="too_large",
        )


class Outcome(NamedTuple):
    """What is kept of one run. Sizes are numbers of people."""

    final_size: int
    peak_size: int
    peak_time: float
    duration: float
    infections_general: int
    infections_household: int
    infections_workplace: int
    infections_school: int
    infections_imported: int
