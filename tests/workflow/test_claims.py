"""How a measurement becomes a verdict."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

import epifootprint as ef
from claims import reduction
from claims.assessment import CLAIMS, judge
from claims.claim import Claim, Finding, Part
from claims.errors import reduction_errors
from claims.noise import above_zero, chance_above
from claims.variance import rises_linearly
from study.definition import load_study
from study.uniform import uniform_outcomes
from study.variants import parse_variant
from support.article import ROOT, scenario


def _claim(states, fitted=False, **options):
    parts = [Part(name, met, "") for name, met in zip("abc", states, strict=False)]
    return Claim("", "", "", "", lambda _: Finding("Seen.", parts, **options), fitted)


@pytest.mark.parametrize(
    ("states", "options", "verdict"),
    [
        ([True, True], {}, "holds"),
        ([True, None], {}, "holds"),
        ([True, False, None], {}, "holds in part"),
        ([True, False], {"all_or_nothing": True}, "fails"),
        ([True, None], {"all_or_nothing": True}, "holds"),
        ([False, None], {}, "fails"),
        ([None, None], {}, "undecided"),
        ([True], {"fitted": True}, "by construction"),
    ],
)
def test_parts_make_the_verdict(states, options, verdict):
    assert judge(_claim(states, **options), None, [], [])["verdict"] == verdict


def test_parts_that_are_not_met_are_named():
    row = judge(_claim([True, False, None]), None, [], [])
    assert row["measured"] == "Seen. Met in 1 of 3 parts. Missed: b. Undecided: c."
    assert [part["state"] for part in row["parts"]] == ["met", "missed", "undecided"]


def test_another_study_has_no_verdict():
    small = judge(_claim([True]), None, [], ["it is small"])
    other = judge(_claim([True]), None, ["it is flu"], [])
    assert small["measured"] == "Seen. Not judged, because it is small."
    assert other["measured"] == "Not measured, because it is flu."
    assert small["verdict"] == other["verdict"] == "no verdict"


def test_a_value_decides_only_beyond_three_standard_errors():
    states = [above_zero(value, 1) for value in (-3.1, -2.9, 2.9, 3.1, np.nan)]
    assert states == [False, None, None, True, None]


@pytest.mark.parametrize("trials", [0, 30, 128, 129, 1600])
def test_a_share_at_its_bound_is_decided_as_rarely_as_three_standard_errors_say(trials):
    states = [chance_above(0.95, count, trials) for count in range(trials + 1)]
    chances = binom.pmf(range(trials + 1), trials, 0.95)
    for side in (True, False):
        assert chances[[state is side for state in states]].sum() < 0.00135
    assert states[-1] is (True if trials >= 129 else None)  # 0.95^129 is the first below 0.00135
    assert states[0] is (False if trials else None)


X = np.linspace(0, 1, 100)


@pytest.mark.parametrize(
    ("values", "met"),
    [(X, True), (-X, False), (X**2, False), (np.maximum(X - 0.5, 0), False), (0 * X, None)],
)
def test_linearity_tells_a_rising_line_from_the_rest(values, met):
    assert rises_linearly("", pd.Series(values, X)).met == met


@pytest.mark.parametrize(("power", "met"), [(1.2, True), (1.7, None), (2, None), (3, False)])
def test_linearity_on_a_sample_decides_only_what_is_clear(power, met):
    sampled = pd.Series(X**power, X).where(np.arange(100) % 11 == 0)
    assert rises_linearly("", sampled).met is met
    assert rises_linearly("", sampled.iloc[:-1]).value == "too few distributions"


def _measure(monkeypatch, title, errors, exact=True):
    """Judge a claim as if the reduced model had these errors, by scenario, in both outcomes."""
    table = pd.DataFrame(
        {"scenario": name, "outcome": outcome, "exact": exact, "error": error}
        for name, each in errors.items()
        for outcome in ("peak_size", "final_size")
        for error in each
    )
    monkeypatch.setattr(reduction, "reduction_errors", lambda *_: table)
    (claim,) = [each for each in CLAIMS if title in each.title]
    return claim.measure(SimpleNamespace(scenarios=[SimpleNamespace(name=n) for n in errors]))


@pytest.mark.parametrize(
    ("title", "errors", "verdict"),
    [
        ("stays within 5 %", {"1": [0.049], "2": [-0.049] * 19 + [0.2]}, "holds"),
        ("stays within 5 %", {"1": [0.01], "2": [0.01] * 18 + [-0.051]}, "fails"),
        ("overestimates", {"1": [0.01], "2": [0.001]}, "holds"),
        ("overestimates", {"1": [0.01], "2": [-0.001]}, "holds in part"),
    ],
)
def test_exact_values_decide(monkeypatch, title, errors, verdict):
    assert _measure(monkeypatch, title, errors).verdict == verdict


def test_runs_decide_only_beyond_their_noise_and_no_scenario_vanishes(monkeypatch):
    def runs(close, far):
        return [0.01] * close + [0.06] * far

    errors = {"clear": runs(990, 10), "above": runs(96, 4), "below": runs(93, 7)}
    errors |= {"far": runs(80, 20), "few": runs(0, 29), "none": []}
    finding = _measure(monkeypatch, "shape 2", errors, exact=False)
    assert [part.met for part in finding.parts[::2]] == [True, None, None, False, None, None]
    assert "scenario none final size" in finding.summary


def test_one_fast_scenario_cannot_carry_the_other(monkeypatch):
    errors = {"1": [0.09], "2": [0.02], "6": [-0.03]} | {str(n): [0.01] for n in range(7, 12)}
    finding = _measure(monkeypatch, "better for slow", errors)
    assert (finding.verdict, finding.named("missed")) == ("holds in part", ["scenario 6 against 2"])


class _OneDistribution:
    """Stands for results with scenario 6 on the reference sizes, and one run of it."""

    households, outbreak_threshold = ef.REFERENCE_HOUSEHOLDS, 0.03

    def scenario(self, _name):
        return load_study({}).scenarios[5]

    def workplaces_of(self, _set_name):
        return {"A-001": ef.REFERENCE_WORKPLACES}

    def exact(self, variant, _set_name):
        row = {"scenario": "6", "distribution": "A-001", "p_g": 0.3}
        row |= {"reduced_peak_size": 0.1, "reduced_final_size": 0.6}
        if variant == "sir":
            row["exact_final_size"] = ef.final_size(scenario(6))
            row["exact_peak_size"] = ef.large_population_limit(scenario(6), 1e-6).peak_size
        return pd.DataFrame([row])

    def plotted_runs(self, variant, set_name):
        return self.exact(variant, set_name).assign(peak_size=0.07, final_size=0.5)


@pytest.mark.parametrize("variant", ["sir", "sublinear", "seir_1", "gamma_2"])
def test_each_variant_is_judged_on_its_own_exact_values(variant):
    disease = vars(parse_variant(variant))
    model = scenario(6, **{key: disease[key] for key in disease.keys() - {"name", "label"}})
    peak, final = reduction_errors(_OneDistribution(), variant).itertuples()
    assert final.exact
    assert final.error == pytest.approx(0.6 - ef.final_size(model), abs=2e-5)
    assert peak.exact == (variant in ("sir", "sublinear"))
    expected = ef.large_population_limit(model, 1e-6).peak_size if peak.exact else 0.07
    assert peak.error == pytest.approx(0.1 - expected)


@pytest.mark.parametrize("number", [2, 3, 11])
@pytest.mark.parametrize(
    "changes", [{}, {"gamma": 0.2}, {"gamma": 3}, {"mu": 0.5}, {"gamma": 50, "period_shape": 2}]
)
def test_the_studys_reduced_outcomes_are_the_librarys(number, changes):
    model = scenario(number, **changes)
    course = ef.reduced_epidemic(model, 1e-5)
    assert uniform_outcomes(ef.growth_rate(model), model.gamma, model.mu, 1e-5) == pytest.approx(
        {"peak_size": course.peak_size, "final_size": course.final_size}, rel=1e-5
    )


def test_the_manual_has_the_current_claims_and_criteria():
    page = (ROOT / "docs/verdicts.md").read_text()
    for claim in CLAIMS:
        assert f"## {claim.title}: " in page
        assert claim.criterion in page
