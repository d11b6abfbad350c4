"""The members of an ensemble, simulated in a sample of the population and scaled up."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core import checks
from ..core.measures import Measure, restricts
from ..core.randomness import starting_states
from ..core.refusals import Refusal
from ..core.simulation.batch import Tables, check_room, run_setups
from ..core.simulation.setup import Setup
from .ensemble import Ensemble, Member, check_ensemble
from .past import holding, last_end

DAYS, LONGEST = 365, 3650
PEOPLE_PER_IMPORT = 1_000_000  # a day
# The standard deviation of a week's step in the log of contacts, as chosen in docs/accuracy.md.
DRIFT, _MOST_DRIFT, _WEEKS_OF_DRIFT = 0.15, 0.5, 4
UNDER_MEASURES = 3  # times as much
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
    drift: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[], object] | None = None,
) -> Tables:
    """Continue the members of a fit under one policy, as `compare` does for each.

    `members` are their numbers, from 0, and by default all. The other arguments are those of
    `compare`. The tables are those of `run_epidemics`, in people of the whole population, with the
    `sample`, `imports`, `days` and `drift` that were used. `contacts` is the factor at which a
    member's drift ends. Peaks are those from day 0 on.
    """
    ensemble = check_ensemble(fit)
    population, last = ensemble.population, len(ensemble.members) - 1
    numbers = range(last + 1) if members is None else members
    if not isinstance(numbers, Iterable):
        raise checks.must_be("members", "a list of their numbers, such as range(20)", members)
    chosen = [ensemble.members[checks.integer("members", each, 0, last)] for each in numbers]
    if not chosen:
        raise Refusal("members is empty", "Give their numbers, or None for all", kind="invalid")
    days = checks.integer("days", DAYS if days is None else days, 1, LONGEST)
    imports = population / PEOPLE_PER_IMPORT if imports is None else imports
    imports = checks.number("imports", imports, 0, population)
    sample, placed = ensemble.sample_size(sample), ensemble.place(measures)
    drift = checks.number("drift", DRIFT if drift is None else drift, 0, _MOST_DRIFT)
    seed = checks.integer("seed", seed, 0)
    walks = [_walk(ensemble, each, drift, seed) for each in chosen]
    course = sample, days, imports
    setups = [
        _setup(ensemble, x, placed, walk, *course) for x, walk in zip(chosen, walks, strict=True)
    ]
    states = [starting_states(each.seed + seed, 1)[0] for each in chosen]
    threads = check_room(setups[0], len(setups), _cores() if threads is None else threads)
    runs, curves = run_setups(setups, states, threads, progress, step=1.0)

    curves = _scaled(curves, population / sample)
    curves["time"] += ensemble.start
    others = curves[["exposed", "infectious", "recovered", "immune"]].sum(axis="columns")
    curves["susceptible"] = (population - others).clip(0)
    runs = _scaled(runs, population / sample)
    times = [name for name in runs if name.startswith(("start_", "end_"))]
    runs[times] += ensemble.start
    runs = runs.drop(columns=times[2 * len(placed) :])  # those of the past and of the drift
    _check_repeats(ensemble, placed, runs)
    ahead = curves.assign(time=curves["time"].clip(0)).drop_duplicates(["run", "time"], keep="last")
    peaks = ahead.loc[ahead.groupby("run")["infectious"].idxmax()].set_index("run")
    runs = runs.assign(
        peak_size=peaks["infectious"],
        peak_time=peaks["time"],
        duration=(runs["duration"] + ensemble.start).clip(0),
        sample=sample,
        imports=imports,
        days=days,
        drift=drift,
        contacts=[math.prod(x.scale_general for x in walk if x.end is None) for walk in walks],
    )
    return runs, curves


def _walk(ensemble: Ensemble, member: Member, drift: float, seed: int) -> list[Measure]:
    """A weekly random walk of contacts outside the home, as measures on the simulator's clock.

    It begins with the weeks that the counts do not show yet, since reports come late. It stops
    after the weeks for which its size was measured, and contacts then stay as they are. While past
    measures hold within those weeks, the walk goes further, but at most undoes their scale.
    """
    unseen = math.ceil(np.median([each.report_delay for each in ensemble.members]) / 7)
    weeks = np.arange(-unseen, _WEEKS_OF_DRIFT if drift else -unseen)
    steps = np.random.default_rng(member.seed + seed).normal(0, drift, len(weeks))
    past, walk = ensemble.past_of(member), []
    for week, step, level in zip(weeks, steps, steps.cumsum(), strict=True):
        start, end = (max(7 * each - ensemble.start, 0) for each in (week, week + 1))
        walk.append(replace(outside_scaled(math.exp(step)), start=start))
        held = [each for each in holding(past, start) if restricts(each.measure)]
        if held and start < end:
            left = math.prod(each.measure.scale_general for each in held) * math.exp(level)
            further = min(math.exp((UNDER_MEASURES - 1) * level), 1 / min(max(left, 0.1), 1))
            end = min(end, max(each.end for each in held))
            walk.append(replace(outside_scaled(further), start=start, end=end))
    return walk


def outside_scaled(factor: float) -> Measure:
    return Measure(scale_general=factor, scale_workplace=factor, scale_school=factor)


def _check_repeats(ensemble: Ensemble, placed: Sequence[Measure], runs: pd.DataFrame) -> None:
    for number, measure in enumerate(placed, start=1):
        lifted = measure.like and last_end(ensemble.past, measure.like) + ensemble.start
        if lifted and (runs[f"start_{number}"] < lifted).any():
            raise Refusal(
                f"the measure like {measure.like!r} is triggered while that one still holds, and "
                "would count twice",
                "Raise its trigger, or give it a start",
                kind="conflict",
            )


def _setup(
    ensemble: Ensemble,
    member: Member,
    measures: Sequence[Measure],
    walk: Sequence[Measure],
    sample: int,
    days: int,
    imports: float,
) -> Setup:
    """The simulator's time 0 is the ensemble's start, so day 0 comes `present` days later."""
    present = -ensemble.start
    policy = [_later(each, present) for each in ensemble.settle(measures, member)]
    return Setup(
        ensemble.model_of(member),
        sample,
        min(_FIRST_CASES, math.ceil(member.infected * sample / 2)),
        [*policy, *(each.measure for each in ensemble.past_of(member)), *walk],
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
