"""Writes the manual's page of verdicts."""

import epifootprint as ef
from report.pages import render
from runner.job import Job


def run(job: Job) -> None:
    if reasons := job.params.no_verdicts:
        raise ef.Refusal(
            f"this study has no verdicts, because {'; '.join(reasons)}",
            "Use the default config",
            kind="conflict",
        )
    render(job, "verdicts.md")
