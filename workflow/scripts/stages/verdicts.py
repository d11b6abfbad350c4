"""Writes the manual's page of verdicts."""

from report.pages import render
from runner.job import Job


def run(job: Job) -> None:
    if reasons := job.params.no_verdicts:
        raise ValueError(
            f"this study has no verdicts, because {'; '.join(reasons)}. Use the default config"
        )
    render(job, "verdicts.md")
