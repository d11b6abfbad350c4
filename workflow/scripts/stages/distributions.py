"""Builds one set of workplace distributions."""

import epifootprint as ef
from store.files import HOUSEHOLDS, write_distributions
from study.job import Job
from study.sets import build_set


def run(job: Job) -> None:
    households = ef.Sizes(dict(job.slice["households"]))
    write_distributions(job.outputs[0], build_set(job.slice["recipe"]) | {HOUSEHOLDS: households})
