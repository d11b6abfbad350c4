"""Timing side by side: on a noisy machine, only ratios taken in one run mean much."""

import time
from collections.abc import Callable, Iterator
from statistics import median

import epifootprint as ef
from epifootprint.cli.bundle import article_model

Rows = Iterator[tuple[str, str, str]]  # the measure, its result and its target
POPULATION, FIRST_CASES = 100_000, 100


scenario = article_model


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def per_infection(model: ef.Model, population: int = POPULATION, runs: int = 20) -> float:
    """Seconds per infection through the public function, with the building of populations."""
    start = time.perf_counter()
    table = ef.simulate(model, population, runs, initial_infected=FIRST_CASES)
    return (time.perf_counter() - start) / int(table["final_size"].sum())


def in_turns(*measures: Callable[[], float], rounds: int = 9) -> list[float]:
    """The median of each measure, taken in turns after one round that compiles."""
    taken = [[measure() for measure in measures] for _ in range(rounds + 1)]
    return [median(values) for values in zip(*taken[1:], strict=True)]
