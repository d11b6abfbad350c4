"""Simulates one batch of a comparison: a scenario under a policy, for a block of replicates."""

import epifootprint as ef
from runner.job import Job
from store.policy_runs import write_batch
from study.seeds import seed_for


def run(job: Job) -> None:
    start, replicates = job.params.start, job.params.block.replicates
    # The policy is no part of a seed, which is what pairs the runs.
    seeds = [seed_for(job.params.seed, "policies", start.scenario, each) for each in replicates]
    runs, curves = ef.run_epidemics(
        start.model,
        job.params.population,
        len(seeds),
        seeds,
        start.initial_infected,
        measures=job.params.policy.measures,
    )
    runs.insert(0, "seed", seeds)
    runs.insert(1, "population", job.params.population)
    runs.insert(2, "initial_infected", start.initial_infected)
    write_batch(job.output.outcomes, job.output.curves, (runs, curves), replicates)
