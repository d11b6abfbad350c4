"""Builds one set of workplace distributions."""

from runner.job import Job
from store.files import HOUSEHOLDS, write_distributions
from study.sets import build_set


def run(job: Job) -> None:
    workplaces = build_set(job.params.recipe)
    write_distributions(job.output.sizes, workplaces | {HOUSEHOLDS: job.params.households})
