"""Measures each claim of the article, and judges it if the run is the article's study."""

from claims import reduction, scenarios, teleworking, variance
from claims.claim import BY_CONSTRUCTION, NO_VERDICT, Claim
from runner.job import Job
from store.files import write_rows
from store.results import Results

CLAIMS = [*scenarios.CLAIMS, *variance.CLAIMS, *teleworking.CLAIMS, *reduction.CLAIMS]


def run(job: Job) -> None:
    results, rows = Results(job), []
    for claim in CLAIMS:
        measured, verdict = judge(
            claim, results, job.params.inputs_differ, job.params.scale_differs
        )
        rows.append((claim.title, claim.published, measured, claim.criterion, verdict))
    write_rows(job.output.claims, ("claim", "published", "measured", "criterion", "verdict"), rows)


def judge(
    claim: Claim, results: Results, inputs_differ: list[str], scale_differs: list[str]
) -> tuple[str, str]:
    if inputs_differ:
        return f"Not measured, because {'; '.join(inputs_differ)}.", NO_VERDICT
    finding = claim.measure(results)
    if scale_differs:
        return f"{finding.measured} Not judged, because {'; '.join(scale_differs)}.", NO_VERDICT
    return finding.summary, BY_CONSTRUCTION if claim.fitted else finding.verdict
