"""A batch of runs on one thread or several, and its two tables."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import checks
from ..refusals import Refusal
from .epidemic import INITIAL
from .setup import Outcome, Setup
from .simulator import Simulator

Tables = tuple[pd.DataFrame, pd.DataFrame]  # a row per run, and a row per run and time

_BYTES_PER_OUTCOME, _BYTES_PER_SNAPSHOT = 400, 300


def check_room(setup: Setup, runs: int, threads: int, kind: type[Simulator]) -> int:
    """Return the number of threads to use, unless they would not fit in memory."""
    threads = min(checks.integer("threads", threads, 1, 1024), runs)
    each = setup.population * kind.bytes_needed(setup.model, setup.measures)
    checks.memory(
        f"population={setup.population:,} with threads={threads} and runs={runs:,}",
        threads * each + runs * _BYTES_PER_OUTCOME,
        "lower one of the three",
    )
    return threads


def run_setups(
    setups: Sequence[Setup],
    states: Sequence[np.uint64],
    threads: int,
    progress: Callable[[], object] | None,
    step: float | None,
    kind: type[Simulator] = Simulator,
) -> Tables:
    """Run each setup from its state. Without a `step`, the table of curves is empty.

    The setups have the same population, layers and `days`, and as many measures.
    """
    if progress is not None and not callable(progress):
        raise Refusal(f"progress must be a function or None, not {progress!r}", kind="invalid")
    runs = len(setups)
    outcomes: list[Any] = [None] * runs
    snapshots: list[Any] = [None] * runs if step else []
    waiting = iter(range(runs))
    lock, cancelled = threading.Lock(), threading.Event()

    def work() -> None:
        simulator = None
        while not cancelled.is_set():
            with lock:
                run = next(waiting, None)
            if run is None:
                return
            if simulator is None or simulator.setup is not setups[run]:
                simulator = kind(setups[run], step=step)
            outcomes[run] = simulator.row(states[run], cancelled)
            if step:
                snapshots[run] = simulator.snapshots()
                checks.memory(
                    f"step={step:g} with runs={runs:,}",
                    len(snapshots[run][1]) * runs * _BYTES_PER_SNAPSHOT,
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
    setup = setups[0]
    times = [f"{event}_{n + 1}" for n in range(len(setup.measures)) for event in ("start", "end")]
    names = [*Outcome._fields, *times, *kind.extra_columns]
    columns = zip(names, zip(*outcomes, strict=True), strict=True)
    kept = {name: np.array(values) for name, values in columns if name not in _absent(setup)}
    table = pd.DataFrame(kept, pd.RangeIndex(runs, name="run"), copy=False)
    return table, _curves(snapshots, setup, step) if step else pd.DataFrame()


def _absent(setup: Setup) -> list[str]:
    occurs = {"infections_school": setup.model.schools, "infections_imported": setup.imports}
    return [name for name, cause in occurs.items() if not cause]


def _curves(snapshots: list[tuple[int, NDArray[Any]]], setup: Setup, step: float) -> pd.DataFrame:
    early, by_run = zip(*snapshots, strict=True)
    lengths, rows = [len(each) for each in by_run], np.concatenate(by_run)
    position = np.concatenate([np.arange(length) for length in lengths])
    so_far = rows["infections"].astype(np.int64)
    new = so_far - np.roll(so_far, 1, axis=0) * (position > 0)[:, None]
    people = {
        name: rows[name].astype(np.int64) for name in ("susceptible", "exposed", "infectious")
    }
    infected = so_far.sum(axis=1)
    curves = {
        "run": np.repeat(np.arange(len(lengths)), lengths),
        "time": np.minimum((position - np.repeat(early, lengths)) * step, setup.days or math.inf),
        **people,
        "recovered": infected - people["exposed"] - people["infectious"],
        "immune": setup.population - people["susceptible"] - infected,
        **dict(zip(Outcome._fields[-INITIAL:], new.T[:INITIAL], strict=True)),
    }
    return pd.DataFrame(curves).drop(columns=_absent(setup))
