"""Copies the study's current version of a set to its public name."""

from store.files import HOUSEHOLDS, read_distributions, write_distributions
from study.job import Job


def run(job: Job) -> None:
    households, workplaces = read_distributions(job.results / job.slice["file"])
    write_distributions(job.outputs[0], workplaces | {HOUSEHOLDS: households})
