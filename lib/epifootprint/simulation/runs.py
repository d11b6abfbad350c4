"""Independent runs of an epidemic, on one thread or several."""

import threading
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from .. import checks
from ..model import Model, check_model
from .randomness import starting_states
from .simulator import Outcome, Simulator, bytes_per_person, check_run

_BYTES_PER_OUTCOME = 400


def simulate(
    model: Model,
    population: int = 100_000,
    runs: int = 1,
    seed: int | Sequence[int] = 0,
    initial_infected: int = 1,
    threads: int = 1,
    *,
    progress: Callable[[], object] | None = None,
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

    Returns:
        A row per run. `final_size` counts everybody ever infected, and `peak_size` the most who
        are infectious at once, first reached at `peak_time`. `duration` is the time of the last
        recovery. `infections_general`, `infections_household` and `infections_workplace` add up
        to the final size less the initial cases.
    """
    check_model(model)
    population, initial_infected, _ = check_run(population, initial_infected, 0)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function or None, not {progress!r}")
    runs = checks.integer("runs", runs, 1)
    threads = min(checks.integer("threads", threads, 1, 1024), runs)
    checks.memory(
        f"population={population:,} with threads={threads} and runs={runs:,}",
        population * threads * bytes_per_person(model) + runs * _BYTES_PER_OUTCOME,
        "lower one of the three",
    )
    states = _states(seed, runs)
    outcomes: list[Outcome | None] = [None] * runs
    waiting = iter(range(runs))
    lock, cancelled = threading.Lock(), threading.Event()

    def work() -> None:
        simulator = Simulator(model, population, initial_infected)
        while not cancelled.is_set():
            with lock:
                run = next(waiting, None)
            if run is None:
                return
            outcomes[run] = simulator.run(states[run], cancelled)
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
    return pd.DataFrame(outcomes).rename_axis("run")


def _states(seed: int | Sequence[int], runs: int) -> Sequence[np.uint64]:
    if isinstance(seed, str) or not isinstance(seed, Collection):
        return list(starting_states(checks.integer("seed", seed, 0), runs))
    if len(seed) != runs:
        raise ValueError(
            f"seed must be one number, or one for each of {runs} runs, not {len(seed)}"
        )
    return [starting_states(checks.integer("seed", each, 0), 1)[0] for each in seed]
