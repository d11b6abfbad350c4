"""Fits through past measures, and the policies that follow them."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.core.measures import model_under
from epifootprint.projection.past import Past
from epifootprint.reading.phrases import with_flags
from support.article import DATA
from support.example import COVID, DISEASE, FOLDER, SIZES, france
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


def asked(measure, scale="scale_general"):
    dates = {
        x: FIRST + pd.Timedelta(days=d)
        for x in ("start", "end")
        if (d := vars(measure)[x]) is not None
    }
    return replace(measure, **{scale: "?"}, **dates)


def fitted(counts, measures, **changes):
    known = {"population": PEOPLE, "reported_share": SHARE, "report_delay": DELAY, "members": 50}
    past = {f"M{n}": [asked(each)] for n, each in enumerate(measures, start=1)}
    arguments = DISEASE | known | {"work_fraction": 0.3, "past_measures": past or None} | changes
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


@pytest.mark.parametrize("scale", ["scale_workplace", "scale_household"])
def test_a_scale_is_found_in_any_layer(scale):
    measure = ef.Measure(**{scale: 0.3})
    fit = fitted(wave((measure,), 35)[1], (), past_measures={"M": [asked(measure, scale)]})
    _, low, high = fit.estimates.loc[f"{scale}: M"]
    assert low < 0.3 < high < 0.7


def test_a_scale_on_top_of_another_is_the_change_from_the_weeks_before():
    both = ef.Measure(scale_general=0.7), ef.Measure(start=28, scale_general=0.4)
    fit = fitted(wave(both, 70)[1], both)
    assert list(fit.estimates.estimate.filter(like="scale")) == pytest.approx([0.7, 0.4], rel=0.12)


def test_two_scales_of_one_row_cannot_be_told_apart():
    past = {"M": [replace(asked(LOCKDOWN), scale_household="?")]}
    fit = fitted(wave(ONE, 49)[1], (), past_measures=past)
    noted(fit.warnings[-1:], "unidentified", "scale_household: M", "scale_general: M")


def test_without_a_table_the_same_r_t_is_found_and_the_contacts_show_the_fall():
    counts = wave(ONE, 49)[1]
    listed, unlisted = fitted(counts, ONE), fitted(counts, ())
    assert not unlisted.warnings
    dates = FIRST + pd.to_timedelta([-14, 14, 35], "D")
    assert list(unlisted.course.r_t[dates]) == pytest.approx(
        list(listed.course.r_t[dates]), rel=0.1
    )
    for fit in (listed, unlisted):
        before, *after = fit.course.contacts[dates]
        assert max(after) < 0.5 * before
    assert listed.course.contacts[dates[0]] == pytest.approx(1, abs=0.1)


def test_a_measure_that_the_counts_do_not_show_yet_acts_as_its_row_says():
    model, counts, _ = wave(ONE, 4)
    fit = fitted(counts, (), past_measures={"M": [replace(LOCKDOWN, start=FIRST)]})
    phases = ef.compare(fit, {"a": []}, days=7, drift=0).phases
    exact = ef.basic_reproduction_number(model_under(model, ONE))
    assert [phases.r_0[0], fit.estimates.estimate["r_0: M"]] == pytest.approx([exact] * 2, rel=0.07)


def test_effects_that_the_counts_contradict_are_warned_of_wherever_the_fit_is_used():
    too_strict = ef.Measure(start=FIRST, scale_general=0.02, scale_workplace=0.02)
    fit = fitted(wave(ONE, 49)[1], (), past_measures={"M": [too_strict]})
    noted(fit.warnings[:1], "misfit", options=["past_measures"])
    flagged, plain = (x.plot().axes[0].get_title() for x in (fit, replace(fit, warnings=())))
    assert flagged.startswith(plain)
    assert flagged != plain
    assert fit.warnings[0] in ef.compare(fit, {"a": []}, runs=2, days=7).warnings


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


def test_a_wrong_scale_in_the_table_leaves_r_0_under_the_measure_as_it_is(tmp_path):
    (tmp_path / "p.csv").write_text((FOLDER / "france/past.csv").read_text().replace("?", "0.35"))
    _, low, high = france().estimates.loc["r_0: Lockdown"]
    fit = france(past_measures=tmp_path / "p.csv", members=30)
    assert low < fit.estimates.estimate["r_0: Lockdown"] < high
    # The table's error ends with the measure.
    phases = ef.compare(fit, {"a": []}, runs=20, days=1).phases
    assert phases.r_0.iloc[-1] == pytest.approx(fit.estimates.estimate["r_0"], rel=0.05)


def test_a_repeat_is_warned_of_if_contacts_stayed_low_after_the_measure():
    lifted = replace(LOCKDOWN, end=35)
    counts = wave((lifted, ef.Measure(start=35, scale_general=0.35)), 77)[1]
    policies = {"again": [ef.Measure(like="M1")], "other": [ef.Measure(scale_general=0.5)]}
    found = ef.compare(fitted(counts, [lifted]), policies, runs=20, days=1)
    assert "other" not in noted(found.warnings, "assumed", "again", "like")


def test_the_end_of_one_measure_leaves_the_contacts_of_those_that_still_hold():
    def levels(masks_end):
        masks = ef.Measure(start="2020-03-23", end=masks_end, scale_general=0.9)
        lockdown = ef.Measure(start="2020-11-05", end="2020-12-02", scale_general="?")
        fit = ef.fit_model(
            FOLDER / "england/admissions.csv",
            *SIZES,
            **COVID,
            population=56.5e6,
            members=20,
            past_measures={"Masks": [masks], "Lockdown": [lockdown]},
        )
        return list(ef.compare(fit, {"a": []}, days=1).phases.query("policy == 'a'").r_0)

    (for_ever,), (until_july, afterwards) = levels(None), levels("2021-07-19")
    assert for_ever == until_july < 1.5 < 2 < afterwards


@pytest.mark.parametrize("ago", [5, 8, 11])
def test_the_rise_after_a_recent_lifting_is_foreseen(ago):
    lifted = replace(LOCKDOWN, end=35)
    counts = wave((lifted,), 35 + ago + 21)[1]
    fit = fitted(counts.iloc[:-21], [lifted])
    band = ef.compare(fit, {"a": []}, days=21, imports=0).reports().tail(7).sum()
    assert band.low < counts.tail(7).sum() < band.high
    assert band["median"] > 2 * counts.iloc[-28:-21].sum()


def test_a_wave_of_version_2_opens_and_goes_on_from_its_last_count(tmp_path):
    fit = ef.read_fit(DATA / "wave_v2.yaml")
    assert [each.name for each in fit.past_of()] == ["Lockdown"]
    found = ef.compare(fit, {"a": [ef.Measure(like="Lockdown")]}, days=14, imports=0)
    # The last counts are 8,510, 5,871 and 3,805.
    assert list(found.reports("a")["median"]) == pytest.approx([2550, 1700], rel=0.15)
    ef.write_model(fit, tmp_path / "fit.yaml")
    assert ef.read_fit(tmp_path / "fit.yaml") == fit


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
    assert r_0[2] == pytest.approx(france().estimates.estimate["r_0: Lockdown"], rel=0.05)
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
    estimates = france().estimates.estimate[["r_0: Lockdown", "r_0"]]
    assert list(r_0)[1:] == pytest.approx(list(estimates), rel=0.05)
    assert re.search("Lockdown[^.<]*17 March 2020[^.<]*11 May 2020", found.to_html())


def test_each_member_repeats_its_own_scale():
    fit, like = france().ensemble, [ef.Measure(start=20, like="Lockdown")]
    scale = fit.members[3].scales[0]
    own = [ef.Measure(start=20, teleworking_rate=0.8, scale_school=0, scale_general=scale)]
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


def test_a_repeat_reopens_what_a_later_measure_has_closed():
    fit = france().ensemble
    name, lockdown = fit.past[0]
    mild = Past(name, replace(lockdown, scale_school=1, teleworking_rate=0.3))
    closed = Past("Closed", ef.Measure(start=mild.end, scale_school=0, teleworking_rate=0.9))
    again = [ef.Measure(start=20, duration=10, like=name)]
    found = ef.compare(replace(fit, past=(mild, closed)), {"a": again}, runs=2, days=40)
    at_school = found.tables["a"][1].query("time > 7").groupby("time").infections_school.sum()
    assert list(at_school.index[at_school > 0]) == list(range(21, 31))
    assert found.summary.school_days["a"] / 65e6 == pytest.approx(-10 * 0.2)
    assert found.summary.telework_days["a"] / 65e6 == pytest.approx(-10 * 0.4 * 0.6)
    assert "closed" not in found.phases.query("policy == 'a' and start == 20").measures.item()


def test_a_comparison_says_that_doing_nothing_lifts_a_past_measure():
    fit = ef.read_fit(DATA / "wave_v2.yaml")
    lifted, kept = (ef.compare(fit, {"a": []}, runs=2, days=days) for days in (8, 7))
    warning = noted(lifted.warnings, "lifted", "Lockdown", "11 May", "like", options=["baseline"])
    assert with_flags(warning) in lifted.to_html()
    assert "lifted" not in kinds(kept.warnings)


def test_a_past_vaccination_may_be_spread_over_days_and_go_on():
    campaign = ef.Measure(start=20, vaccinate=0.4, vaccinate_over=80)
    fit = fitted(wave((campaign,), 60)[1], [campaign]).ensemble
    (left,) = fit.ongoing()
    assert (left.vaccinate, left.vaccinate_over) == (0.4, 40)
    curves = ef.project(fit, members=[0], days=60)[1].set_index("time")
    chances = curves.immune.diff() / curves.susceptible
    assert chances.loc[-4:4].mean() == pytest.approx(0.005 / 0.8, rel=0.03)
    assert list(chances.index[chances > 0]) == list(range(-40, 40))
