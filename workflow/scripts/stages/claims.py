"""Measures each claim of the article, and judges it if the run is the article's study."""

import json

from claims.assessment import assess
from runner.job import Job
from store.files import write_rows, write_text
from store.results import Results

_COLUMNS = ("claim", "published", "measured", "criterion", "verdict")


def run(job: Job) -> None:
    topics = assess(Results(job), job.params.inputs_differ, job.params.scale_differs)
    rows = ([claim[key] for key in _COLUMNS] for topic in topics for claim in topic["claims"])
    write_rows(job.output.claims, _COLUMNS, rows)
    # The report of a study on other inputs has nothing to say of the claims.
    write_text(job.output.topics, json.dumps([] if job.params.inputs_differ else topics))
