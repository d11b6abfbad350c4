"""Simulates one batch: a variant and a scenario, on each distribution of a set."""

import time
from collections.abc import Iterator

from epifootprint import checks
from epifootprint.simulation.randomness import starting_states
from epifootprint.simulation.simulator import Outcome, Simulator, bytes_per_person
from store.files import read_distributions, write_rows
from study.job import Job
from study.scenarios import Scenario
from study.seeds import seed_for
from study.variants import parse_variant

_IDENTITY = ("variant", "scenario", "distribution", "replicate", "seed", "population")
_MODEL = ("lambda_h", "lambda_w", "beta_g", "gamma", "mu", "period_shape", "infection_exponent")


def run(job: Job) -> None:
    write_rows(job.outputs[0], (*_IDENTITY, *_MODEL, *Outcome._fields), _rows(job))


def _rows(job: Job) -> Iterator[tuple[object, ...]]:
    """Each row is `epifootprint.simulate(model, population, seed=seed)`, without its DataFrame."""
    variant, scenario = parse_variant(job.slice["variant"]), Scenario(**job.slice["scenario"])
    households, distributions = read_distributions(job.results / job.slice["distributions"])
    population = job.slice["population"]
    first, last = map(int, job.outputs[0].stem.split("-"))

    for number, (name, workplaces) in enumerate(distributions.items()):
        model = scenario.model(households, workplaces, variant)
        needed = population * bytes_per_person(model)
        checks.memory(f"population={population:,}", needed, "lower it, or use a larger machine")
        if number == 0:
            Simulator(model, 1).run(starting_states(0, 1)[0])  # compiles, outside the timing
        simulator = Simulator(model, population)
        parameters = [getattr(model, parameter) for parameter in _MODEL]
        for replicate in range(first, last + 1):
            identity = (variant.name, scenario.name, name, replicate)
            seed = seed_for(job.slice["seed"], *identity)
            state, start = starting_states(seed, 1)[0], time.process_time()
            outcome = simulator.run(state)
            job.measured["simulator_seconds"] += time.process_time() - start
            yield (*identity, seed, population, *parameters, *outcome)
        del simulator  # before the next one is allocated
