"""Simulates one batch of a comparison: a scenario under a policy, for a block of replicates."""

import epifootprint as ef
from runner.job import Job
from store.policy_runs import write_batch
from study.seeds import seed_for


def run(job: Job) -> None:
    scenario, model, options, for_a_season = job.params.start
    measures, replicates = job.params.policy.measures, job.params.block.replicates
    if for_a_season:
        options = options | {"days": _season_of(model)}
    # The policy is no part of a seed, which is what pairs the runs.
    if isinstance(model, ef.Ensemble):
        members, seed = [each - 1 for each in replicates], job.params.seed
        runs, curves = ef.project(model, measures, members, **options, seed=seed, threads=1)
    else:
        seeds = [seed_for(job.params.seed, "policies", scenario, each) for each in replicates]
        runs, curves = ef.run_epidemics(
            model, runs=len(seeds), seed=seeds, measures=measures, **options
        )
        for place, column in enumerate({"seed": seeds, **options}.items()):
            runs.insert(place, *column)
    write_batch(job.output.outcomes, job.output.curves, (runs, curves), replicates)


def _season_of(model: ef.Model) -> float:
    """About the days that an epidemic lasts without measures, from one case in a thousand."""
    rate = max(ef.growth_rate(model), 0.1 * model.gamma)
    return float(f"{20 / rate + 4 / model.gamma:.2g}")
