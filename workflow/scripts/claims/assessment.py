"""Every claim with its verdict, as plain data for claims.csv and the report."""

import re
from typing import Any

from store.results import Results

from . import reduction, scenarios, teleworking, variance
from .claim import BY_CONSTRUCTION, NO_VERDICT, Claim

TOPICS = [scenarios.TOPIC, variance.TOPIC, teleworking.TOPIC, reduction.TOPIC]
CLAIMS = [claim for topic in TOPICS for claim in topic.claims]


def assess(
    results: Results, inputs_differ: list[str], scale_differs: list[str]
) -> list[dict[str, Any]]:
    """The topics, each with its claims. The reasons say how the study is not the article's."""
    judged = not inputs_differ and not scale_differs
    return [
        {
            "title": topic.title,
            "article": topic.article,
            "found": topic.found(results) if topic.found and judged else "",
            "claims": [judge(each, results, inputs_differ, scale_differs) for each in topic.claims],
        }
        for topic in TOPICS
    ]


def judge(
    claim: Claim, results: Results, inputs_differ: list[str], scale_differs: list[str]
) -> dict[str, Any]:
    row: dict[str, Any] = {
        "claim": claim.title,
        "beside": claim.beside,
        "published": claim.published,
        "criterion": claim.criterion,
        "verdict": NO_VERDICT,
        "remark": "",
        "parts": [],
    }
    if inputs_differ:
        return row | {"measured": f"Not measured, because {'; '.join(inputs_differ)}."}
    finding = claim.measure(results)
    if scale_differs:
        reasons = "; ".join(scale_differs)
        return row | {"measured": f"{_typeset(finding.measured)} Not judged, because {reasons}."}
    return row | {
        "measured": _typeset(finding.summary),
        "verdict": BY_CONSTRUCTION if claim.fitted else finding.verdict,
        "remark": claim.remark if finding.named("missed") else "",
        "parts": [
            {"name": part.name, "value": _typeset(part.value), "state": part.state}
            for part in finding.parts
        ],
    }


def _typeset(text: str) -> str:
    return re.sub(r"-(?=\d)", "−", text)
