"""Timing side by side: on a noisy machine, only ratios taken in one run mean much."""

import time
from collections.abc import Callable, Iterator, Sequence
from statistics import median

import epifootprint as ef

Rows = Iterator[tuple[str, str]]  # what is measured, and its result
POPULATION, FIRST_CASES = 100_000, 100
SCENARIOS = (1, 5, 6)

scenario = ef.scenario
# A modeller's disease, in rates per day.
TOWN = scenario(
    1,
    lambda_h=0.2,
    lambda_w=0.004,
    beta_g=0.18,
    gamma=0.2,
    mu=0.4,
    schools={20: 1, 30: 1},
    lambda_s=0.007,
    pupil_share=0.2,
    no_place_share=0.35,
    household_dilution=0.7,
)


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    """By default on the processor's clock, which other work on the machine disturbs least."""
    start = clock()
    work()
    return clock() - start


def per_infection(
    model: ef.Model,
    population: int = POPULATION,
    runs: int = 20,
    measures: Sequence[ef.Measure] = (),
) -> float:
    """Seconds per infection through the public function, with the building of populations."""
    start = time.process_time()
    table = ef.simulate(model, population, runs, initial_infected=FIRST_CASES, measures=measures)
    return (time.process_time() - start) / int(table["final_size"].sum())


def in_turns(*measures: Callable[[], float], rounds: int = 9) -> list[float]:
    """The median of each measure, taken in turns after one round that compiles."""
    taken = [[measure() for measure in measures] for _ in range(rounds + 1)]
    return [median(values) for values in zip(*taken[1:], strict=True)]
