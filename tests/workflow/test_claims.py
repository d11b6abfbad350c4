"""How a measurement becomes a verdict."""

import numpy as np
import pandas as pd
import pytest

from claims import reduction
from claims.claim import Claim, Finding
from claims.variance import linearity
from stages.claims import CLAIMS, judge
from support.article import ROOT


@pytest.mark.parametrize(
    ("parts", "options", "verdict"),
    [
        ({"a": True, "b": True}, {}, "holds"),
        ({"a": True, "b": False}, {}, "holds in part"),
        ({"a": True, "b": False}, {"all_or_nothing": True}, "fails"),
        ({"a": False, "b": False}, {}, "fails"),
        ({}, {}, "no verdict"),
    ],
)
def test_parts_make_the_verdict(parts, options, verdict):
    claim = Claim("", "", "", lambda _: Finding("Seen.", parts, **options))
    assert judge(claim, None, [], [])[1] == verdict
    assert judge(claim, None, [], ["it is small"]) == (
        "Seen. Not judged, because it is small.",
        "no verdict",
    )
    assert judge(claim, None, ["it is flu"], []) == (
        "Not measured, because it is flu.",
        "no verdict",
    )


def test_what_was_fitted_never_holds():
    claim = Claim("", "", "", lambda _: Finding("", {"a": True}), fitted=True)
    assert judge(claim, None, [], [])[1] == "by construction"


def test_linearity_tells_a_line_from_a_curve_and_from_noise():
    x, noise = np.linspace(0, 1, 500), np.random.default_rng(0).normal(0, 0.05, 500)
    share, slope = linearity(x, x + noise)
    assert share > 0.99
    assert slope > 3
    assert linearity(x, x**3 + noise)[0] < 0.9
    assert abs(linearity(x, noise)[1]) < 3 < -linearity(x, noise - x)[1]


class _Runs:
    """Stands for results in which the reduced model is off by the given final sizes."""

    def __init__(self, *errors):
        noise = np.random.default_rng(0).normal(0, 0.001, 50)
        outcomes = {"outbreak": True, "peak_size": 0.2 + noise, "final_size": 0.5 + noise}
        self.table = pd.concat(
            pd.DataFrame({"scenario": str(n), **outcomes}).assign(
                reduced_peak_size=0.21, reduced_final_size=0.5 + error
            )
            for n, error in enumerate(errors)
        ).reset_index()

    def plotted_runs(self, *_):
        return self.table


@pytest.mark.parametrize(
    ("title", "errors", "verdict"),
    [
        ("stays within 5 %", (0.04, -0.04), "holds"),
        ("stays within 5 %", (0.01, -0.06), "fails"),
        ("overestimates", (0.01, 0.02), "holds"),
        ("overestimates", (0.01, 0.0), "holds in part"),
    ],
)
def test_verdicts_follow_the_data(title, errors, verdict):
    (claim,) = [each for each in reduction.CLAIMS if title in each.title]
    assert claim.measure(_Runs(*errors)).verdict == verdict


def test_the_manual_has_the_current_claims_and_criteria():
    page = (ROOT / "docs/verdicts.md").read_text()
    for claim in CLAIMS:
        assert f"## {claim.title}: " in page
        assert claim.criterion in page
