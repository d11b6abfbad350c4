"""The members of an ensemble, simulated in a sample of the population and scaled up."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import Measure
from ..core.randomness import starting_states
from ..core.simulation.batch import Tables, check_room, run_setups
from ..core.simulation.setup import Setup
from .ensemble import Ensemble, Member, check_ensemble

DAYS, LONGEST = 365, 3650
PEOPLE_PER_IMPORT = 1_000_000  # a day
_FIRST_CASES = 5
_PEOPLE = ("final_size", "peak_size", "exposed", "infectious", "recovered", "immune", "infections_")


def project(
    fit: object,
    measures: Iterable[Measure] = (),
    members: Iterable[int] | None = None,
    *,
    days: int | None = None,
    imports: float | None = None,
    sample: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[], object] | None = None,
) -> Tables:
    """Continue the members of a fit under one policy, as `compare` does for each.

    `members` are their numbers, from 0, and by default all. The other arguments are those of
    `compare`. The tables are those of `run_epidemics`, in people of the whole population, with the
    `sample` that was simulated and its `imports` a day. Peaks are those from day 0 on.
    """
    ensemble = check_ensemble(fit)
    population, last = ensemble.population, len(ensemble.members) - 1
    numbers = range(last + 1) if members is None else members
    chosen = [ensemble.members[checks.integer("members", each, 0, last)] for each in numbers]
    if not chosen:
        raise ValueError("members is empty. Give their numbers, or None for all")
    days = checks.integer("days", DAYS if days is None else days, 1, LONGEST)
    imports = population / PEOPLE_PER_IMPORT if imports is None else imports
    imports = checks.number("imports", imports, 0, population)
    sample, placed = ensemble.sample_size(sample), ensemble.place(measures)
    setups = [_setup(ensemble, each, placed, sample, days, imports) for each in chosen]
    seed = checks.integer("seed", seed, 0)
    states = [starting_states(each.seed + seed, 1)[0] for each in chosen]
    threads = check_room(setups[0], len(setups), _cores() if threads is None else threads)
    runs, curves = run_setups(setups, states, threads, progress, step=1.0)

    curves = _scaled(curves, population / sample)
    curves["time"] += ensemble.start
    others = curves[["exposed", "infectious", "recovered", "immune"]].sum(axis="columns")
    curves["susceptible"] = (population - others).clip(0)
    runs = _scaled(runs, population / sample)
    runs[[name for name in runs if name.startswith(("start_", "end_"))]] += ensemble.start
    ahead = curves.assign(time=curves["time"].clip(0)).drop_duplicates(["run", "time"], keep="last")
    peaks = ahead.loc[ahead.groupby("run")["infectious"].idxmax()].set_index("run")
    runs = runs.assign(
        peak_size=peaks["infectious"],
        peak_time=peaks["time"],
        duration=(runs["duration"] + ensemble.start).clip(0),
        sample=sample,
        imports=imports,
        days=days,
    )
    return runs, curves


def _setup(
    ensemble: Ensemble,
    member: Member,
    measures: Sequence[Measure],
    sample: int,
    days: int,
    imports: float,
) -> Setup:
    """The simulator's time 0 is the ensemble's start, so day 0 comes `present` days later."""
    present = -ensemble.start
    return Setup(
        ensemble.model_of(member),
        sample,
        min(_FIRST_CASES, math.ceil(member.infected * sample / 2)),
        [_later(each, present) for each in measures],
        imports * sample / ensemble.population,
        present + days,
        member.infected,
        present,
    )


def _later(measure: Measure, days: int) -> Measure:
    start = measure.start + days * (measure.trigger is None)
    return replace(measure, start=start, end=measure.end and measure.end + days)


def _scaled(table: pd.DataFrame, factor: float) -> pd.DataFrame:
    people = table[[name for name in table if name.startswith(_PEOPLE)]]
    return table.assign(**(people * factor).round().astype(np.int64))


def _cores() -> int:
    """Those that this process may use. More than eight would add memory, and little speed."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, 8)
