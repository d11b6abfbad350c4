"""Fits through past measures, on waves of our own simulator and on that of France in 2020."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.core.measures import model_under
from epifootprint.fitting.weeks import Weeks
from epifootprint.projection.simulation import _walk
from epifootprint.projection.past import Past
from support.example import DISEASE, FOLDER, SIZES
from support.messages import kinds, noted, refused
from support.surveillance import reported

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

PEOPLE, AT_FIRST, SHARE, DELAY = 1_000_000, 0.01, 0.2, 7
FIRST = pd.Timestamp("2026-02-02")  # the day of the first measure
LOCKDOWN = ef.Measure(start=0, teleworking_rate=0.6, scale_general=0.3)
ONE = (LOCKDOWN,)
TWO = (ef.Measure(start=0, end=28, scale_general=0.6), replace(LOCKDOWN, start=28))


@cache
def wave(measures, days, period_shape=1):
    """The model, its counts from four weeks before the first measure, and the share infected."""
    disease = DISEASE | {"period_shape": period_shape, "work_fraction": 0.3}
    model = ef.calibrate(*SIZES, growth_rate=0.12, **disease)
    course = {"infected_so_far": AT_FIRST, "days": days, "measures": measures}
    curves = ef.simulate_curves(model, PEOPLE, 1, 0, 20, **course).set_index("time")
    new = curves.filter(like="infections_").sum(axis=1).reindex(range(-99, days + 1), fill_value=0)
    first_day = FIRST - pd.Timedelta(days=100)
    counts = reported(new.to_numpy(), np.random.default_rng(0), SHARE, DELAY, first_day)
    return model, counts.tail(28 + days), new.sum() / PEOPLE


def asked(measure):
    dates = {
        x: FIRST + pd.Timedelta(days=d)
        for x in ("start", "end")
        if (d := vars(measure)[x]) is not None
    }
    return replace(measure, scale_general="?", **dates)


def fitted(counts, measures, **changes):
    known = {"population": PEOPLE, "reported_share": SHARE, "report_delay": DELAY, "members": 50}
    past = {f"M{n}": [asked(each)] for n, each in enumerate(measures, start=1)}
    arguments = DISEASE | known | {"work_fraction": 0.3, "past_measures": past} | changes
    return ef.fit_model(counts, *SIZES, **arguments)


@pytest.mark.parametrize(("measures", "days", "shape"), [(ONE, 49, 2), (TWO, 70, 1)])
def test_known_scales_and_shares_are_recovered(measures, days, shape):
    model, counts, infected = wave(measures, days, shape)
    ranges = {"reported_share": (0.18, 0.23), "report_delay": (6, 8)} if shape == 2 else {}
    fit = fitted(counts, measures, period_shape=shape, **ranges)
    truths = {"r_0": ef.basic_reproduction_number(model), "infected_share": infected}
    for number, measure in enumerate(measures, start=1):
        truths[f"scale_general: M{number}"] = measure.scale_general
        truths[f"r_0: M{number}"] = ef.basic_reproduction_number(model_under(model, [measure]))
    for name, truth in truths.items():
        _, low, high = fit.estimates.loc[name]
        assert 0.7 * truth < low < truth < high < 1.3 * truth, name
    assert not fit.warnings


def test_a_measure_that_is_too_recent_is_said_to_be():
    (warning,) = fitted(wave(ONE, 3)[1], ONE).warnings
    noted([warning], "few_counts", "scale_general: M1")


def test_two_measures_that_are_too_close_are_said_to_be():
    fit = fitted(wave(ONE, 49)[1], [LOCKDOWN, ef.Measure(start=2)])
    assert kinds(fit.warnings[:2]) == ["unidentified"] * 2
    scales = [re.findall(r"scale_general: (M\d)", line) for line in fit.warnings[:2]]
    assert scales == [["M1", "M2"], ["M2", "M1"]]


def test_a_measure_that_is_left_out_makes_a_fit_that_looks_poor():
    fit = fitted(wave(TWO, 70)[1], [ef.Measure()])
    noted(fit.warnings[:1], "misfit", options=["past_measures"])
    flagged, plain = (x.plot().axes[0].get_title() for x in (fit, replace(fit, warnings=())))
    assert flagged.startswith(plain)
    assert flagged != plain
    assert fit.warnings[0] in ef.compare(fit, {"a": []}, runs=2, days=7).warnings


def test_members_that_still_move_have_not_converged(monkeypatch):
    monkeypatch.setattr("epifootprint.fitting.placing.APPROACH", ())
    monkeypatch.setattr("epifootprint.fitting.smoother.ROUNDS", 1)
    noted(fitted(wave(TWO, 70)[1], TWO).warnings, "unconverged", options=["members"])


@pytest.mark.parametrize(
    ("changes", "kind", "named"),
    [
        (
            {"population": None, "reported_share": None, "report_delay": None},
            "missing",
            ["population"],
        ),
        ({"past_measures": {"a": [LOCKDOWN, [LOCKDOWN]]}}, "invalid", ["past_measures", "'a'"]),
        ({"past_measures": []}, "invalid", ["past_measures", []]),
        (
            {"past_measures": {"a": [ef.Measure(start=3, scale_general="?")]}},
            "conflict",
            ["'a'", "start"],
        ),
        ({"past_measures": {"a": [ef.Measure(trigger=0.1)]}}, "invalid", ["'a'", "trigger"]),
        (
            {"past_measures": {"a": [ef.Measure(start=FIRST, scale_school="?")]}},
            "conflict",
            ["'a'", "scale_school"],
        ),
        ({"first": "2026-03-01"}, "too_little", ["first", "immune_share"]),
    ],
)
def test_what_cannot_be_fitted_is_refused(changes, kind, named):
    with refused(kind, *named):
        fitted(wave(ONE, 49)[1], ONE, **changes)


@cache
def france(**changes):
    return ef.fit_model(
        FOLDER / "france/admissions.csv",
        *SIZES,
        **{"mu": 1 / 3, "gamma": 1 / 4, "household_attack_rate": 0.25, "no_place_share": 0.4},
        **{"schools": {25: 1}, "pupil_share": 0.2, "school_fraction": 0.15},
        **{"population": 65e6, "reported_share": (0.02, 0.04), "report_delay": (8, 15)},
        work_fraction=(0.15, 0.4),
        **{"past_measures": FOLDER / "france/past.csv"} | changes,
    )


def test_france_agrees_with_salje_and_others():
    """Science 369, 208. The admissions are those of Santé publique France."""
    fit = france()
    for name, published in {"r_0": 2.9, "r_0: Lockdown": 0.67}.items():
        _, low, high = fit.estimates.loc[name]
        assert 0.8 * published < low < published < high < 1.2 * published
    assert 0.033 < fit.estimates.estimate["infected_share"] < 0.093
    weeks = np.median(Weeks(fit.ensemble.reporting, 0).predicted(fit._reports), axis=0)
    assert pd.date_range("2020-03-02", periods=9, freq="7D")[weeks.argmax()].day == 23
    assert not fit.warnings


def test_france_with_a_wrong_scale_is_a_fit_that_looks_poor(tmp_path):
    (tmp_path / "p.csv").write_text((FOLDER / "france/past.csv").read_text().replace("?", "0.35"))
    fit = france(past_measures=tmp_path / "p.csv", members=30)
    noted(fit.warnings[:1], "misfit", options=["past_measures"])


def test_drift_goes_further_under_a_past_measure_and_at_most_undoes_it():
    fit, further = france().ensemble, []
    for member in fit.members:
        walk = [x for x in _walk(fit, member, 0.15, 0) if x.start <= -fit.start < (x.end or 999)]
        lasting, whole = (
            np.prod([x.scale_general for x in each])
            for each in ([x for x in walk if x.end is None], walk)
        )
        assert whole * member.scales[0] <= 1 + 1e-9
        further.append(np.log(whole) / np.log(lasting))
    assert np.median(further) == pytest.approx(3)


def test_a_repeat_takes_the_place_of_a_later_measure_and_shared_days_cost_nothing():
    fit = france().ensemble
    eased = ef.Measure(start=fit.past[0].end, scale_general=0.5, teleworking_rate=0.5)
    fit = replace(fit, past=(*fit.past, Past("Eased", eased)))
    policies = {
        "again": [ef.Measure(start=20, duration=10, like="Lockdown")],
        "less": [ef.Measure(teleworking_rate=0.4, strategy="linear")],
    }
    found = ef.compare(fit, policies, runs=2, days=40)
    r_0 = list(found.phases.query("policy == 'again'").r_0)
    assert r_0[2] == pytest.approx(r_0[0])
    assert list(found.summary.telework_days / 65e6) == pytest.approx([0, 10 * 0.4 * 0.3, 0])


def test_a_saved_wave_opens_whole(tmp_path):
    ef.write_model(france(), tmp_path / "fit.yaml")
    assert ef.read_fit(tmp_path / "fit.yaml") == france().ensemble


def test_a_policy_extends_or_repeats_a_past_measure_and_doing_nothing_lifts_it():
    policies = {
        "extended": [ef.Measure(like="Lockdown", end="2020-06-08")],
        "repeated": [ef.Measure(like="Lockdown", trigger=0.15, duration=40)],
    }
    found = ef.compare(france(), policies, runs=20, days=80, drift=0)
    infectious = found.curves.groupby(["policy", "time"]).infectious.median().unstack("policy")
    assert (infectious.loc[7] < infectious.loc[0]).all()
    assert (
        infectious["extended"][35] < infectious["extended"][7] < infectious["Do nothing"][35] / 30
    )
    assert found.summary.measure_days["extended"] == 28
    assert found.summary.averted_low["repeated"] > 20e6
    r_0 = found.phases.query("policy == 'extended'").r_0
    estimates = france().estimates.estimate[["r_0: Lockdown", "r_0: Lockdown", "r_0"]]
    assert list(r_0) == pytest.approx(list(estimates), rel=0.05)
    assert re.search("Lockdown[^.<]*17 March 2020[^.<]*11 May 2020", found.to_html())


def test_each_member_repeats_its_own_scale():
    fit, like = france().ensemble, [ef.Measure(start=20, like="Lockdown")]
    own = [
        ef.Measure(
            start=20, teleworking_rate=0.8, scale_school=0, scale_general=fit.members[3].scales[0]
        )
    ]
    first, second = (ef.project(fit, each, [3], days=40)[0] for each in (like, own))
    assert first.equals(second)


@pytest.mark.parametrize(
    ("measure", "kind", "named"),
    [
        (ef.Measure(like="Curfew"), "unknown", ["'Curfew'", "'Lockdown'"]),
        (ef.Measure(like="Lockdown", end=5), "conflict", ["'Lockdown'", " end "]),
        (ef.Measure(like="Lockdown", scale_general=0.5), "conflict", ["like"]),
        (ef.Measure(like="Lockdown", trigger=0.001), "conflict", ["'Lockdown'", "trigger"]),
        (ef.Measure(scale_general="?"), "needs_fit", ["?"]),
    ],
)
def test_a_policy_that_does_not_suit_the_past_is_refused(measure, kind, named):
    with refused(kind, *named):
        ef.compare(france(), {"a": [measure]}, runs=2, days=10)
