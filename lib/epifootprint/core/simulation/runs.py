"""Independent runs of an epidemic, on one thread or several."""

import threading
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import checks
from ..measures import Measure, check_measures
from ..model import Model, check_model
from ..randomness import starting_states
from .epidemic import INITIAL
from .simulator import Outcome, Simulator, bytes_per_person, check_run

_BYTES_PER_OUTCOME, _BYTES_PER_SNAPSHOT = 400, 300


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

    Returns:
        A row per run. `final_size` counts everybody ever infected, and `peak_size` the most who
        are infectious at once, first reached at `peak_time`. `duration` is the time of the last
        recovery. `infections_general`, `infections_household`, `infections_workplace` and, if
        there are schools, `infections_school` add up to the final size less the initial cases.
        `start_1`, `end_1`, `start_2`… are when each measure began and ended, or NaN if the run
        was over first.
    """
    arguments = model, population, runs, seed, initial_infected, threads, measures, progress
    return _run(*arguments, step=None)[0]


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
    step: float = 1.0,
) -> pd.DataFrame:
    """The runs of `simulate` with the same arguments, seen at the times 0, `step`, 2·`step`…

    Returns:
        A row per `run` and `time`, up to the first time at which that run is over. `susceptible`,
        `exposed`, `infectious`, `recovered` and `immune` count people at that time.
        `infections_general`, `infections_household`, `infections_workplace` and, if there are
        schools, `infections_school` count the infections since the row before.
    """
    arguments = model, population, runs, seed, initial_infected, threads
    return run_epidemics(*arguments, progress=progress, measures=measures, step=step)[1]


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
    step: float | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of `simulate` and of `simulate_curves`, for the cost of one.

    By default the `step` is 1, unless the mean infectious period is under 2 or over 50. It is then
    about a fifth of that period.
    """
    check_model(model)
    if step is None:
        step = 1.0 if 0.02 <= model.gamma <= 0.5 else float(f"{0.2 / model.gamma:.1g}")
    step = checks.number("step", step, 0, strict=True)
    arguments = model, population, runs, seed, initial_infected, threads, measures, progress
    outcomes, snapshots = _run(*arguments, step=step)
    return outcomes, _curves(snapshots, int(population), step).drop(columns=_absent(model))


def _run(
    model: Model,
    population: int,
    runs: int,
    seed: int | Sequence[int],
    initial_infected: int,
    threads: int,
    measures: Sequence[Measure],
    progress: Callable[[], object] | None,
    step: float | None,
) -> tuple[pd.DataFrame, list[NDArray[Any]]]:
    check_model(model)
    population, initial_infected = check_run(population, initial_infected)
    measures = check_measures(model, measures)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function or None, not {progress!r}")
    runs = checks.integer("runs", runs, 1)
    threads = min(checks.integer("threads", threads, 1, 1024), runs)
    checks.memory(
        f"population={population:,} with threads={threads} and runs={runs:,}",
        population * threads * bytes_per_person(model, measures) + runs * _BYTES_PER_OUTCOME,
        "lower one of the three",
    )
    states = _states(seed, runs)
    outcomes: list[Any] = [None] * runs
    snapshots: list[Any] = [None] * runs if step else []
    waiting = iter(range(runs))
    lock, cancelled = threading.Lock(), threading.Event()

    def work() -> None:
        simulator = Simulator(model, population, initial_infected, measures, step=step)
        while not cancelled.is_set():
            with lock:
                run = next(waiting, None)
            if run is None:
                return
            outcomes[run] = (*simulator.run(states[run], cancelled), *simulator.schedule.times())
            if step:
                snapshots[run] = simulator.snapshots()
                checks.memory(
                    f"step={step:g} with runs={runs:,}",
                    len(snapshots[run]) * runs * _BYTES_PER_SNAPSHOT,
                    "take a longer step or fewer runs",
                )
            if progress:
                progress()

    with ThreadPoolExecutor(threads) as pool:
        try:
            others = [pool.submit(work) for _ in range(threads - 1)]
            work()
            for other in others:
                other.result()
        finally:
            cancelled.set()
    times = [f"{event}_{n + 1}" for n in range(len(measures)) for event in ("start", "end")]
    columns = zip([*Outcome._fields, *times], zip(*outcomes, strict=True), strict=True)
    kept = {name: np.array(values) for name, values in columns if name not in _absent(model)}
    return pd.DataFrame(kept, pd.RangeIndex(runs, name="run"), copy=False), snapshots


def _absent(model: Model) -> list[str]:
    return ["infections_school"] if model.schools is None else []


def _curves(snapshots: list[NDArray[Any]], population: int, step: float) -> pd.DataFrame:
    lengths, rows = [len(each) for each in snapshots], np.concatenate(snapshots)
    position = np.concatenate([np.arange(length) for length in lengths])
    so_far = rows["infections"].astype(np.int64)
    new = so_far - np.roll(so_far, 1, axis=0) * (position > 0)[:, None]
    people = {
        name: rows[name].astype(np.int64) for name in ("susceptible", "exposed", "infectious")
    }
    infected = so_far.sum(axis=1)
    return pd.DataFrame(
        {
            "run": np.repeat(np.arange(len(lengths)), lengths),
            "time": position * step,
            **people,
            "recovered": infected - people["exposed"] - people["infectious"],
            "immune": population - people["susceptible"] - infected,
            **dict(zip(Outcome._fields[-INITIAL:], new.T[:INITIAL], strict=True)),
        }
    )


def _states(seed: int | Sequence[int], runs: int) -> Sequence[np.uint64]:
    if isinstance(seed, str) or not isinstance(seed, Collection):
        return list(starting_states(checks.integer("seed", seed, 0), runs))
    if len(seed) != runs:
        raise ValueError(
            f"seed must be one number, or one for each of {runs} runs, not {len(seed)}"
        )
    return [starting_states(checks.integer("seed", each, 0), 1)[0] for each in seed]
