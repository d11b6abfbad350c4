"""The members of an ensemble, simulated in a sample of the population and scaled up."""

import os
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import Measure
from ..core.randomness import starting_states
from ..core.refusals import Refusal
from ..core.simulation.batch import Tables, check_room, run_setups
from ..core.simulation.setup import Setup
from ..people.runs import simulator_for
from .ensemble import Ensemble, check_ensemble
from .past import last_end
from .steering import MOST_DRIFT, Steering

DAYS, LONGEST = 365, 3650
PEOPLE_PER_IMPORT = 1_000_000  # a day
_PEOPLE = (
    *("final_size", "peak_size", "exposed", "infectious", "recovered", "immune"),
    *("infections_", "home_", "absent_"),
)


def project(
    fit: object,
    measures: Iterable[Measure] = (),
    members: Iterable[int] | None = None,
    *,
    days: int | None = None,
    imports: float | None = None,
    sample: int | None = None,
    drift: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[], object] | None = None,
) -> Tables:
    """Continue the members of a fit under one policy, as `compare` does for each.

    `members` are their numbers, from 0, and by default all. The other arguments are those of
    `compare`. The tables are those of `run_epidemics`, in people of the whole population, with the
    `member`, `sample`, `imports`, `days` and `drift` that were used. `contacts` is the factor that
    a member's contacts tend to in the end, and `contacts_1`… that before each past measure is
    lifted. Peaks are those from day 0 on. If the counts switch the first measure, the curves say in
    `holds_1` whether it holds on that day, and the runs have its `times_on_1` and `days_on_1`.
    """
    ensemble = check_ensemble(fit)
    population, last = ensemble.population, len(ensemble.members) - 1
    numbers = range(last + 1) if members is None else members
    if not isinstance(numbers, Iterable):
        raise checks.must_be("members", "a list of their numbers, such as range(20)", members)
    numbers = [checks.integer("members", each, 0, last) for each in numbers]
    chosen = [ensemble.members[each] for each in numbers]
    if not chosen:
        raise Refusal("members is empty", "Give their numbers, or None for all", kind="invalid")
    days = checks.integer("days", DAYS if days is None else days, 1, LONGEST)
    imports = population / PEOPLE_PER_IMPORT if imports is None else imports
    imports = checks.number("imports", imports, 0, population)
    sample, placed = ensemble.sample_size(sample), ensemble.place(measures)
    drift = None if drift is None else checks.number("drift", drift, 0, MOST_DRIFT)
    seed = checks.integer("seed", seed, 0)
    steerings = [Steering(ensemble, each, sample, drift, seed) for each in chosen]
    setups = [steering.setup(placed, imports, days) for steering in steerings]
    runs, curves = run_members(
        setups, [each.seed + seed for each in chosen], threads, progress, step=1.0
    )

    origin = steerings[0].origin
    curves = _scaled(curves, population / sample)
    curves["time"] += origin
    others = curves[["exposed", "infectious", "recovered", "immune"]].sum(axis="columns")
    curves["susceptible"] = (population - others).clip(0)
    runs = _scaled(runs, population / sample)
    times = [name for name in runs if name.startswith(("start_", "end_"))]
    runs[times] += origin
    runs = runs.drop(columns=times[2 * len(placed) :])  # those of the past
    _check_repeats(ensemble, placed, runs)
    ahead = curves.assign(time=curves["time"].clip(0)).drop_duplicates(["run", "time"], keep="last")
    peaks = ahead.loc[ahead.groupby("run")["infectious"].idxmax()].set_index("run")
    levels = np.transpose([each.levels for each in steerings])
    runs = runs.assign(
        peak_size=peaks["infectious"],
        peak_time=peaks["time"],
        duration=(runs["duration"] + origin).clip(0),
        sample=sample,
        imports=imports,
        days=days,
        drift=[each.drift for each in steerings],
        contacts=levels[-1],
        **{f"contacts_{number}": each for number, each in enumerate(levels[:-1], start=1)},
        member=numbers,
    )
    for n in steerings[0].held:
        _record_switching(runs, curves, n + 1, [each.held[n] for each in steerings])
    return runs, curves


def _record_switching(
    runs: pd.DataFrame, curves: pd.DataFrame, number: int, held: list[list[bool]]
) -> None:
    """Add a switched measure's columns. A run that dies out is not switched any further."""
    by_day = pd.DataFrame(held, dtype=float).fillna(0).astype(int)
    runs[f"times_on_{number}"] = (np.diff(by_day, prepend=0) > 0).sum(axis=1)
    runs[f"days_on_{number}"] = by_day.sum(axis="columns")
    rows = pd.MultiIndex.from_arrays([curves["run"], curves["time"].astype(int)])
    curves[f"holds_{number}"] = by_day.stack().reindex(rows, fill_value=0).to_numpy(int)


def run_members(
    setups: Sequence[Setup],
    seeds: Sequence[int],
    threads: int | None,
    progress: Callable[[], object] | None,
    step: float | None = None,
) -> Tables:
    """The tables in the sample's people and on the simulator's clock, by default on every core."""
    simulator, threads = simulator_for(setups[0]), _cores() if threads is None else threads
    threads = check_room(setups[0], len(setups), threads, simulator)
    states = [starting_states(seed, 1)[0] for seed in seeds]
    return run_setups(setups, states, threads, progress, step, simulator)


def outside_scaled(factor: float) -> Measure:
    return Measure(scale_general=factor, scale_workplace=factor, scale_school=factor)


def _check_repeats(ensemble: Ensemble, placed: Sequence[Measure], runs: pd.DataFrame) -> None:
    for number, measure in enumerate(placed, start=1):
        lifted = measure.like and last_end(ensemble.spans(), measure.like)
        if lifted and (runs[f"start_{number}"] < lifted).any():
            raise Refusal(
                f"the measure like {measure.like!r} is triggered while that one still holds, and "
                "would count twice",
                "Raise its trigger, or give it a start",
                kind="conflict",
            )


def _scaled(table: pd.DataFrame, factor: float) -> pd.DataFrame:
    people = table[[name for name in table if name.startswith(_PEOPLE)]]
    return table.assign(**(people * factor).round().astype(np.int64))


def _cores() -> int:
    """Those that this process may use. More than eight would add memory, and little speed."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, 8)
