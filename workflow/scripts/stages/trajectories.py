"""Simulates the outbreaks of figure 4.2, and keeps their courses on a coarse grid of times."""

from collections.abc import Iterator

import numpy as np

import epifootprint as ef
from runner.job import Job
from store.files import write_rows
from study.courses import ALIGNED_AT, COMPARTMENTS
from study.seeds import seed_for

_POINTS, _TRIES_PER_OUTBREAK = 400, 50


def run(job: Job) -> None:
    write_rows(job.output.courses, ("run", "seed", "time", *COMPARTMENTS), _rows(job))


def _rows(job: Job) -> Iterator[tuple[object, ...]]:
    scenario, population = job.params.scenario, job.params.population
    model, found = scenario.model(job.params.households, job.params.workplaces), 0
    for attempt in range(1, _TRIES_PER_OUTBREAK * job.params.outbreaks + 1):
        seed = seed_for(job.params.seed, "trajectory", scenario.name, attempt)
        course = ef.trace_epidemic(model, population, seed).trajectory
        time, shares = course["time"].to_numpy(), course[list(COMPARTMENTS)].to_numpy() / population
        aligned = shares[:, 1] >= ALIGNED_AT
        if shares[-1, 2] <= job.params.outbreak_threshold or not aligned.any():
            continue
        grid = np.linspace(0, time[-1], _POINTS)
        sampled = shares[np.searchsorted(time, grid, side="right") - 1]
        for row in np.column_stack([grid - time[aligned.argmax()], sampled]).tolist():
            yield (attempt, seed, *row)
        found += 1
        if found == job.params.outbreaks:
            return
