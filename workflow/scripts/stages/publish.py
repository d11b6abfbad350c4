"""Copies the study's current version of a set to its public name."""

from runner.job import Job
from store.files import HOUSEHOLDS, read_distributions, write_distributions


def run(job: Job) -> None:
    households, workplaces = read_distributions(job.input.sizes)
    write_distributions(job.output.sizes, workplaces | {HOUSEHOLDS: households})
