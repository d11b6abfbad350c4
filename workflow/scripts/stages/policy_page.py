"""Writes the page of one scenario's comparison, and the parts of it that the report shows."""

import json

import epifootprint as ef
from runner.job import Job
from store.comparisons import read_comparison
from store.files import atomic, write_text


def run(job: Job) -> None:
    comparison = read_comparison(job)
    table = comparison.describe().to_dict("split")
    words = {"table": table, "warnings": comparison.warnings, "baseline": comparison.baseline}
    write_text(job.output.words, json.dumps(words))
    figures = comparison.plot_curves(), comparison.plot_costs()
    for figure, path in zip(figures, job.output.pictures, strict=True):
        with atomic(path) as partial:
            ef.PLOT_STYLE.save(figure, partial, "png")
    notes = [f"Scenario: {job.params.trial.start.scenario}.", *job.params.notes]
    write_text(job.output.page, comparison.to_html(notes))
