"""Infections averted for good, those postponed, and the cautions beside them."""

import math
from dataclasses import replace

import pytest

import epifootprint as ef
from epifootprint.reading.phrases import with_flags
from support.messages import noted
from support.policies import STOP, TOWN

RUNS = {"population": 20_000, "runs": 30, "initial_infected": 20}
POLICIES = {
    "early stop": [ef.Measure(trigger=0.01, duration=70, **STOP)],
    "late stop": [ef.Measure(trigger=0.15, duration=90, **STOP)],
    "stop, then vaccinate": [
        ef.Measure(trigger=0.01, duration=90, **STOP),
        ef.Measure(start=100, vaccinate=0.2),
    ],
    "vaccinate": [ef.Measure(start=5, vaccinate=0.2)],
    "stop for ever": [ef.Measure(trigger=0.01, **STOP)],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "variant", [{}, {"mu": 0.5, "period_shape": 2}, {"infection_exponent": 0.7}]
)
def test_averted_for_good_is_what_is_left_when_the_disease_comes_back(variant):
    """The estimate is an interpolation, which the manual says is good to 3 % of the population."""
    model = replace(TOWN, **variant)
    sealed = ef.compare(model, POLICIES, **RUNS)
    returning = ef.compare(model, POLICIES, **RUNS, imports=0.05, days=1000)
    assert list(sealed.summary.for_good) == pytest.approx(list(returning.summary.averted), abs=600)
    assert sealed.summary.averted["early stop"] > 5 * abs(sealed.summary.for_good["early stop"])
    assert [name for name, kinds in sealed.cautions.items() if kinds] == list(POLICIES)[:3]
    assert not any(returning.cautions.values())


def test_a_result_that_rests_on_extinction_is_marked_beside_the_number():
    found = ef.compare(TOWN, {"early stop": POLICIES["early stop"]}, **RUNS)
    assert found.cautions == {"Do nothing": [], "early stop": ["extinction"]}
    assert found.describe().iloc[1, 0].endswith(") *")
    warning = noted(found.warnings, "extinction", options=["imports", "days"])
    assert warning.startswith("* “early stop”: ")
    assert found.to_html().count(with_flags(warning).partition(": ")[2]) == 2
    whole = found.summary.final_size["Do nothing"]
    assert found.summary.postponed["early stop"] == pytest.approx(whole - 0.015 * 20_000, rel=0.03)


def test_what_a_vaccination_averts_is_not_postponed():
    row = ef.compare(TOWN, {"a": [ef.Measure(vaccinate=0.7)]}, **RUNS).summary.loc["a"]
    assert row.for_good == pytest.approx(row.averted)
    assert row.postponed < 0.001 * row.averted


def test_runs_that_are_stopped_while_they_grow_have_not_died_out():
    found = ef.compare(TOWN, {"a": POLICIES["vaccinate"]}, 100_000, 20, 0, 50, days=10)
    assert list(found.summary.outbreaks) == [20, 20]
    assert found.cautions["a"] == ["unfinished"]
    noted(found.warnings, "unfinished", "“a”", "day 10", options=["days"])


def test_when_most_runs_die_out_the_warning_says_what_to_change():
    found = ef.compare(replace(TOWN, beta_g=0.08), {"a": POLICIES["vaccinate"]}, 5000, 100)
    died_out = found.summary.died_out["Do nothing"]
    noted(found.warnings, "died_out", died_out, 100, options=["initial_infected"])


def test_from_a_share_infected_every_run_counts_and_curves_have_a_past():
    found = ef.compare(TOWN, {"a": POLICIES["vaccinate"]}, 5000, 20, infected_so_far=0.01)
    assert list(found.summary.died_out) == [0, 0]
    first = found.quantiles.query("day == 0 and quantity == 'infected'")
    assert (first.value == 50).all()
    assert " 1\N{NO-BREAK SPACE}% " in found.to_html()


@pytest.mark.parametrize(
    "later", [{"vaccinate": 0.8}, {"vaccinate": 0.2}, {"scale_general": 0.4}], ids=str
)
def test_a_lasting_measure_counts_if_the_disease_would_reach_its_trigger_on_returning(later):
    policies = {"a": [*POLICIES["early stop"], ef.Measure(trigger=0.05, **later)]}
    sealed = ef.compare(TOWN, policies, **RUNS)
    returning = ef.compare(TOWN, policies, **RUNS, imports=0.05, days=1000)
    assert sealed.runs.start_2["a"].isna().mean() > 0.8
    assert sealed.summary.for_good["a"] == pytest.approx(returning.summary.averted["a"], abs=600)
    assert sealed.summary.for_good["a"] > 3000


def test_a_campaign_counts_in_full_once_the_disease_is_gone_and_is_unknown_while_they_race():
    def found(vaccination, **options):
        policy = [*POLICIES["early stop"], ef.Measure(vaccinate=0.2, **vaccination)]
        return ef.compare(TOWN, {"a": policy}, **RUNS, **options)

    at_once = found({"start": 100}).summary.for_good["a"]
    assert math.isnan(found({"start": 30, "vaccinate_over": 900}, days=40).summary.for_good["a"])
    spread = found({"start": 30, "vaccinate_over": 900}).summary.for_good["a"]
    assert spread == pytest.approx(at_once, abs=600)


def test_the_cost_picture_falls_back_on_what_is_averted_so_far():
    found = ef.compare(TOWN, {"a": [ef.Measure(start=500, vaccinate=0.5)]}, **RUNS, days=40)
    assert math.isnan(found.summary.for_good["a"])
    figure = found.plot_costs()
    assert not figure.axes[0].texts
    assert figure.axes[0].collections[-1].get_offsets().tolist() == [[0, 0]]
    assert "day 40" in figure.axes[0].get_ylabel()


def test_results_against_another_baseline_are_the_differences_of_those_against_nothing():
    usual = ef.compare(TOWN, POLICIES, 3000, 40)
    other = ef.Comparison(TOWN, POLICIES, usual.tables, baseline="vaccinate")
    expected = usual.summary.averted - usual.summary.averted["vaccinate"]
    assert list(other.summary.averted) == pytest.approx(list(expected), abs=3)
    assert not other.summary.loc["vaccinate", ["averted_low", "for_good", "postponed"]].any()
    assert other.summary.averted_high["Do nothing"] < 0
    assert other.summary.school_days.equals(usual.summary.school_days)
    assert list(other.describe().iloc[:, 0] == "–") == [x == "vaccinate" for x in other.policies]
