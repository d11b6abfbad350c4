"""A scenario's comparison, from the batches that are a job's inputs."""

import epifootprint as ef
from runner.job import Job

from .policy_runs import read_batches


def read_comparison(job: Job) -> ef.Comparison:
    trial = job.params.trial
    sizes = [len(block.replicates) for block in trial.blocks.values()]
    tables = {}
    for key, policy in trial.policies.items():
        outcomes, curves = (
            [path for path in paths if path.parent.name == key]
            for paths in (job.input.outcomes, job.input.curves)
        )
        tables[policy.name] = read_batches(outcomes, curves, sizes)
    policies = dict(trial.policies.values())
    return ef.Comparison(
        trial.start.model, policies, tables, job.params.outbreak_threshold, **trial.question
    )
