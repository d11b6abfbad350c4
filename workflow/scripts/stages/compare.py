"""Writes the numbers of one scenario's comparison."""

from runner.job import Job
from store.comparisons import read_comparison
from store.results import write_table


def run(job: Job) -> None:
    comparison = read_comparison(job)
    write_table(job.output.summary, comparison.summary.reset_index())
    write_table(job.output.phases, comparison.phases)
    write_table(job.output.runs, comparison.runs.rename_axis(["policy", "replicate"]).reset_index())
    quantiles = comparison.quantiles
    write_table(
        job.output.quantiles, quantiles.astype({"date": str} if "date" in quantiles else {})
    )
