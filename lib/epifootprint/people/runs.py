"""The public functions: independent runs of one model, by the simulator that its measures need."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import Measure, needs_people
from ..core.model import Model
from ..core.randomness import starting_states
from ..core.refusals import Refusal
from ..core.simulation.batch import Tables, check_room, run_setups
from ..core.simulation.setup import Setup
from ..core.simulation.simulator import Simulator


def simulate(
    model: Model,
    population: int = 100_000,
    runs: int = 1,
    seed: int | Sequence[int] = 0,
    initial_infected: int = 1,
    threads: int = 1,
    *,
    progress: Callable[[], object] | None = None,
    measures: Sequence[Measure] = (),
    imports: float = 0.0,
    days: float | None = None,
    infected_so_far: float | None = None,
) -> pd.DataFrame:
    """Simulate epidemics exactly, each in a population of its own, until no case is left.

    Args:
        population: the number of people N.
        runs: the number of epidemics. More runs leave the first ones as they are.
        seed: the same seed gives the same rows, whatever `threads` is. With a list of one seed
            per run, each row is the one that its seed gives alone.
        initial_infected: how many people, picked at random, are infectious at time 0.
        threads: how many runs go on at once, each with its own memory.
        progress: called after each run.
        measures: what changes during the epidemic. With one seed, a run is the same whatever the
            measures are, until the first of them starts.
        imports: how many people in the whole population meet a case from outside, for each unit
            of time from time 0 on. Each susceptible person is infected so at the rate imports/N.
        days: stop at this time. A run with `imports` needs it.
        infected_so_far: time 0 is when this share of everybody has been infected. A run starts
            earlier, from `initial_infected` cases, and starts again if they die out.

    Returns:
        A row per run. `final_size` counts everybody ever infected, and `peak_size` the most who
        are infectious at once, first reached at `peak_time`. `duration` is the time of the last
        recovery, or `days` if the run is stopped. `infections_general`, `infections_household`,
        `infections_workplace` and, where they can occur, `infections_school` and
        `infections_imported` add up to the final size less the initial cases.
        `start_1`, `end_1`, `start_2`… are when each measure began and ended, or NaN if the run
        was over first. Measures that react to cases, and rotas, add `home_days`, the days of
        isolation and quarantine summed over people, and `home_peak`, the most who are in them at
        once. `absent_work_days` and `absent_school_days` are those lost to closures and rotas.
    """
    course = imports, days, infected_so_far
    setup = Setup(model, population, initial_infected, measures, *course).checked()
    return _repeat(setup, runs, seed, threads, progress, step=None)[0]


def simulate_curves(
    model: Model,
    population: int = 100_000,
    runs: int = 1,
    seed: int | Sequence[int] = 0,
    initial_infected: int = 1,
    threads: int = 1,
    *,
    progress: Callable[[], object] | None = None,
    measures: Sequence[Measure] = (),
    imports: float = 0.0,
    days: float | None = None,
    infected_so_far: float | None = None,
    step: float = 1.0,
) -> pd.DataFrame:
    """The runs of `simulate` with the same arguments, seen at the times 0, `step`, 2·`step`…

    Returns:
        A row per `run` and `time`, up to the first time at which that run is over, or up
        to `days`. With `infected_so_far`, the rows start before time 0. `susceptible`, `exposed`,
        `infectious`, `recovered` and `immune` count people at that time. The columns of
        infections by layer count those since the row before.
    """
    course = imports, days, infected_so_far
    setup = Setup(model, population, initial_infected, measures, *course).checked()
    return _repeat(setup, runs, seed, threads, progress, _step(model, step))[1]


def run_epidemics(
    model: Model,
    population: int = 100_000,
    runs: int = 1,
    seed: int | Sequence[int] = 0,
    initial_infected: int = 1,
    threads: int = 1,
    *,
    progress: Callable[[], object] | None = None,
    measures: Sequence[Measure] = (),
    imports: float = 0.0,
    days: float | None = None,
    infected_so_far: float | None = None,
    step: float | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of `simulate` and of `simulate_curves`, for the cost of one.

    By default the `step` is 1, unless the mean infectious period is under 2 or over 50. It is then
    about a fifth of that period.
    """
    course = imports, days, infected_so_far
    setup = Setup(model, population, initial_infected, measures, *course).checked()
    return _repeat(setup, runs, seed, threads, progress, _step(model, step))


def _step(model: Model, step: float | None) -> float:
    if step is None:
        return 1.0 if 0.02 <= model.gamma <= 0.5 else float(f"{0.2 / model.gamma:.1g}")
    return checks.number("step", step, 0, strict=True)


def _repeat(
    setup: Setup,
    runs: int,
    seed: int | Sequence[int],
    threads: int,
    progress: Callable[[], object] | None,
    step: float | None,
) -> Tables:
    runs = checks.integer("runs", runs, 1)
    simulator = simulator_for(setup)
    threads = check_room(setup, runs, threads, simulator)
    return run_setups([setup] * runs, _states(seed, runs), threads, progress, step, simulator)


def simulator_for(setup: Setup) -> type[Simulator]:
    if not any(map(needs_people, setup.measures)):
        return Simulator
    from .simulator import PeopleSimulator  # which the article's runs do not depend on

    return PeopleSimulator


def _states(seed: int | Sequence[int], runs: int) -> Sequence[np.uint64]:
    if isinstance(seed, str) or not isinstance(seed, Collection):
        return list(starting_states(checks.integer("seed", seed, 0), runs))
    if len(seed) != runs:
        raise Refusal(
            f"seed must be one number, or one for each of {runs} runs, not {len(seed)}",
            kind="invalid",
        )
    return [starting_states(checks.integer("seed", each, 0), 1)[0] for each in seed]
