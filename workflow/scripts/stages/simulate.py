"""Simulates one batch: a variant and a scenario, on each distribution of a set."""

from collections.abc import Iterator

import epifootprint as ef
from runner.job import Job
from store.files import read_distributions, write_rows
from study.seeds import seed_for
from study.variants import parse_variant

_IDENTITY = ("variant", "scenario", "distribution", "replicate", "seed", "population")
_MODEL = ("lambda_h", "lambda_w", "beta_g", "gamma", "mu", "period_shape", "infection_exponent")
_OUTCOMES = (
    *("final_size", "peak_size", "peak_time", "duration"),
    *("infections_general", "infections_household", "infections_workplace"),
)


def run(job: Job) -> None:
    write_rows(job.output.runs, (*_IDENTITY, *_MODEL, *_OUTCOMES), _rows(job))


def _rows(job: Job) -> Iterator[tuple[object, ...]]:
    variant, scenario = parse_variant(job.wildcards.variant), job.params.scenario
    households, distributions = read_distributions(job.input.sizes)
    population, replicates = job.params.population, job.params.block.replicates

    for number, (name, workplaces) in enumerate(distributions.items()):
        model = scenario.model(households, workplaces, variant)
        if number == 0:
            with job.timing("loading_seconds"):  # of the compiled code, or its compilation
                ef.simulate(model, 1)
        identities = [(variant.name, scenario.name, name, replicate) for replicate in replicates]
        seeds = [seed_for(job.params.seed, *identity) for identity in identities]
        with job.timing("simulator_seconds"):
            runs = ef.simulate(model, population, runs=len(seeds), seed=seeds)

        parameters = [getattr(model, parameter) for parameter in _MODEL]
        outcomes = (runs[column].tolist() for column in _OUTCOMES)
        for identity, seed, *outcome in zip(identities, seeds, *outcomes, strict=True):
            yield (*identity, seed, population, *parameters, *outcome)
