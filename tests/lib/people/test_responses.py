"""When the measures that need explicit people act, what they cost, and the runs that they give."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.people import prevalence
from support.article import DATA
from support.example import FOLDER
from support.messages import refused
from support.policies import TOWN

# Nobody infects anybody, and the first cases stay infectious for 30 days.
QUIET = ef.Model(
    **{"households": {4: 1}, "workplaces": {10: 1}, "schools": {20: 1}, "pupil_share": 0.5},
    **{"lambda_h": 0, "lambda_w": 0, "beta_g": 0, "gamma": 1 / 30, "period_shape": 1e9},
)
AT_ONCE = 1e4  # a rate
QUARANTINE = {"found_share": 0.5, "found_after": 2, "isolation_days": 7, "quarantine_days": 10}


def run(*measures, cases=1, model=QUIET, **options):
    return ef.simulate(model, 400, 1, 0, cases, measures=measures, **options).iloc[0]


@pytest.mark.parametrize("gamma", [1 / 30, 10], ids=["still infectious", "recovered"])
@pytest.mark.parametrize(
    ("when", "is_found"),
    [
        ({}, True),
        ({"start": 2.5, "end": 3.5}, True),
        ({"start": 3}, True),
        ({"start": 3.1}, False),
        ({"end": 3}, False),
    ],
)
def test_a_case_counts_if_it_is_found_while_the_measure_holds(when, is_found, gamma):
    measure = ef.Measure(found_share=1, found_after=3, isolation_days=7, quarantine_days=10, **when)
    found = run(measure, model=replace(QUIET, gamma=gamma), imports=1e-12, days=50)
    assert (found.home_days, found.home_peak) == ((7 + 3 * 10, 4) if is_found else (0, 0))


def test_a_stay_runs_its_length_after_the_last_recovery_but_not_after_the_horizon():
    measure = ef.Measure(found_share=1, found_after=35, isolation_days=7)
    assert run(measure)[["home_days", "duration"]].tolist() == pytest.approx([7, 30], abs=0.01)
    assert run(replace(measure, found_after=3), days=5).home_days == 2


@pytest.mark.parametrize(("found_after", "days"), [(10, 20), (35, 0)])
def test_a_closure_costs_nothing_after_the_last_recovery(found_after, days):
    measure = ef.Measure(found_share=1, found_after=found_after, school_closure_days=365)
    assert run(measure, cases=400).absent_school_days == pytest.approx(200 * days, abs=1)


def test_two_equal_scales_both_spare_pupils_a_rota():
    half = ef.Measure(end=10, scale_school=0.5)
    assert run(half, half, ef.Measure(end=10, school_teams=2)).absent_school_days == 200 * 10 / 8


def test_a_repeat_of_a_past_measure_has_no_responses_of_its_own():
    with refused("conflict", "like"):
        ef.Measure(like="Lockdown", **QUARANTINE)


def test_a_later_finding_extends_a_stay_and_not_a_closure():
    days = {"isolation_days": 7, "school_closure_days": 7, "workplace_closure_days": 7}
    found = run(*(ef.Measure(found_share=1, found_after=x, **days) for x in (1, 4)), cases=400)
    assert (found.home_days, found.home_peak) == (400 * 10, 400)
    assert (found.absent_work_days, found.absent_school_days) == (200 * 7, 200 * 7)


@pytest.mark.parametrize(
    ("rate", "fields", "days"),
    [
        ("beta_g", {"found_share": 1, "isolation_days": 6}, [6]),
        ("lambda_w", {"found_share": 1, "isolation_days": 6}, [6]),
        ("lambda_h", {"found_share": 1, "isolation_days": 6, "quarantine_days": 9}, [0]),
        ("lambda_w", {"found_share": 1, "workplace_closure_days": 5, "end": 1}, [5]),
        ("lambda_s", {"found_share": 1, "school_closure_days": 8, "end": 1}, [8]),
        ("lambda_s", {"found_share": 1, "workplace_closure_days": 8}, [0]),
        ("lambda_s", {"school_teams": 3, "rota_days": 4}, [0, 4, 8]),
        ("lambda_w", {"workplace_teams": 2, "end": 10}, [0, 7, 10]),
    ],
)
def test_contacts_resume_on_the_very_day(rate, fields, days):
    """At this rate, a case infects at once whomever it meets."""
    model = replace(QUIET, **{rate: 50 if rate == "beta_g" else AT_ONCE})
    measure = ef.Measure(**fields)
    if "isolation_days" in fields:  # only the first cases are found
        measure = replace(measure, end=1e-9)
    curves = ef.simulate_curves(model, 400, 1, 0, 20, measures=[measure], days=12)
    new = curves.set_index("time").filter(like="infections_").sum(axis="columns")
    assert list(new.index[new > 0] - 1) == days


def test_a_rota_counts_its_turns_from_its_start():
    wait = ef.Measure(end=3, scale_school=0)
    measures = [wait, ef.Measure(start=3, school_teams=2, rota_days=5)]
    model = replace(QUIET, lambda_s=AT_ONCE)
    curves = ef.simulate_curves(model, 400, 1, 0, 20, measures=measures, days=20)
    assert list(curves.time[curves.infections_school > 0] - 1) == [3, 8]


def test_a_day_away_is_counted_once_whatever_keeps_people_away():
    found = {"found_share": 1, "workplace_closure_days": 4, "school_closure_days": 4}
    policies = {
        "rota": [ef.Measure(end=10, workplace_teams=2, school_teams=4)],
        "all": [
            ef.Measure(end=10, workplace_teams=2, school_teams=4, **found),
            ef.Measure(start=2, end=10, teleworking_rate=0.4, scale_school=0.5),
        ],
    }
    summary = ef.compare(QUIET, policies, 400, 2, 0, 400, imports=1e-12, days=20).summary
    assert list(summary.telework_days / 200) == pytest.approx([0, 5, 4 + 6 * (0.4 + 0.6 / 2)])
    assert list(summary.school_days / 200) == pytest.approx([0, 7.5, 4 + 6 * (1 - 0.5 / 4)])
    assert list(summary.measure_days) == [0, 10, 10]


@pytest.mark.parametrize("variant", [{}, {"mu": 0.5, "period_shape": 2}], ids=str)
@pytest.mark.parametrize("when", [{"start": 12}, {"trigger": 0.1}], ids=str)
def test_a_run_has_the_same_past_until_the_measure_begins(variant, when):
    model, earlier = replace(TOWN, **variant), ef.Measure(start=4, teleworking_rate=0.3)
    (_, plain), (runs, curves) = (
        ef.run_epidemics(model, 3000, 4, 0, 30, measures=[earlier, *more], infected_so_far=0.02)
        for more in ([], [ef.Measure(**QUARANTINE, **when)])
    )
    before = [x[x.time <= x.run.map(runs.start_2)].reset_index(drop=True) for x in (plain, curves)]
    assert before[0].equals(before[1])
    assert before[0].time.max() > 4
    assert not plain.equals(curves)


@settings(max_examples=15)
@given(
    st.integers(0, 1000), st.integers(2, 300), st.none() | st.just(0.5), st.none() | st.just(9.5)
)
def test_curves_add_up_to_their_run_whatever_the_step_and_the_threads(seed, people, mu, days):
    measures = [
        ef.Measure(start=1, duration=15, **QUARANTINE, school_closure_days=3, workplace_teams=3),
        ef.Measure(start=4, vaccinate=0.2, teleworking_rate=0.5),
    ]
    given = {"model": replace(TOWN, mu=mu, beta_g=0.4), "population": people, "runs": 3}
    given |= {"seed": seed, "initial_infected": 2, "measures": measures, "days": days}
    runs, curves = ef.run_epidemics(**given, step=0.25)
    assert runs.equals(ef.simulate(**given, threads=2))
    states = curves[["susceptible", "exposed", "infectious", "recovered", "immune"]]
    assert (states >= 0).all(axis=None)
    by_run = curves.groupby("run")
    assert (by_run.recovered.diff().dropna() >= 0).all()
    assert (by_run.infectious.max() <= runs.peak_size).all()
    last = by_run.last()
    assert (last.exposed + last.infectious + last.recovered == runs.final_size).all()
    assert ((last.exposed + last.infectious > 0) == (runs.duration == days)).all()
    assert (last.time - runs.duration).between(0, 0.25).all()
    assert mu or not curves.exposed.any()


@given(st.integers(0, 1000), st.integers(1, 3000), st.floats(0.1, 30))
def test_the_peak_is_that_of_all_the_events_in_order(seed, cases, until):
    rng = np.random.default_rng(seed)
    onsets = rng.gamma(5, 2, cases)
    recoveries = onsets + rng.exponential(2, cases)
    times = np.sort(onsets[onsets <= until])
    infectious = [((onsets <= time) & (time < recoveries)).sum() for time in times]
    expected = (max(infectious), times[np.argmax(infectious)]) if infectious else (0, 0)
    assert prevalence.peak(onsets, recoveries, 0, until) == expected


def test_a_comparison_gives_the_days_at_home_and_no_r_0():
    policies = {
        "home": [ef.Measure(start=5, **QUARANTINE), ef.Measure(end=3, scale_general=0.9)],
        "other": [ef.Measure(scale_general=0.5)],
    }
    found = ef.compare(TOWN, policies, 3000, 5, 0, 30)
    runs, summary = found.runs.loc["home"], found.summary
    assert list(summary.home_days) == [0, runs.home_days.mean(), 0]
    assert list(summary.home_peak) == [0, runs.home_peak.mean(), 0]
    assert list(summary.r_0.isna()) == [False, True, False]
    assert list(found.phases.query("policy == 'home'").growth_rate.isna()) == [False, True]
    assert f">{summary.home_days['home'] / 3000:.2g}<" in found.to_html()
    assert "home_days" not in ef.compare(TOWN, {"other": policies["other"]}, 100, 2).summary


@pytest.mark.slow
@pytest.mark.parametrize("share", [0.3, 0.9])
def test_a_lasting_quarantine_counts_when_the_disease_comes_back(share):
    stop = ef.Measure(trigger=0.01, duration=70, scale_general=0, scale_workplace=0, scale_school=0)
    policies = {"a": [stop, ef.Measure(start=10, **QUARANTINE | {"found_share": share})]}
    sealed, returning = (
        ef.compare(TOWN, policies, 20_000, 20, 0, 20, **options).summary
        for options in ({}, {"imports": 0.03, "days": 1500})
    )
    assert sealed.for_good["a"] == pytest.approx(returning.averted["a"], abs=600)


@pytest.mark.slow
def test_after_a_fit_the_past_is_kept_and_the_days_are_scaled_up():
    isolation = {"found_share": 0.5, "found_after": 2, "isolation_days": 7}
    policies = {
        "dated": [ef.Measure(start=7, **isolation)],
        "switched": [ef.Measure(start=7, on_above=5000, off_below=100, school_teams=2)],
    }
    found = ef.compare(ef.read_fit(DATA / "wave_v2.yaml"), policies, runs=2, days=250)
    past = [x[x.time <= 7].iloc[:, :10].reset_index(drop=True) for _, x in found.tables.values()]
    assert all(each.equals(past[0]) for each in past)
    runs = found.runs.loc["dated"]
    later = runs.final_size - found._simulated.infected_at_first
    assert list(runs.home_days) == pytest.approx(list(0.5 * 7 * later), rel=0.05)
    rota = found.runs.loc["switched"]
    assert list(rota.school_days) == pytest.approx(list(0.2 * 65e6 * rota.days_on_1 / 2), rel=1e-3)


def test_the_table_of_policies_has_every_field(tmp_path):
    (tmp_path / "p.csv").write_text(
        "policy,found_share,found_after,isolation_days,quarantine_days,compliance,"
        "workplace_closure_days,school_closure_days,workplace_teams,school_teams,rota_days\n"
        "all,50%,2,7,10,0.7,3,4,2,3,1\nrota,,,,,,,,2,,\n"
    )
    rest = {
        "workplace_closure_days": 3,
        "school_closure_days": 4,
        "school_teams": 3,
        "rota_days": 1,
    }
    assert ef.read_policies(tmp_path / "p.csv", TOWN) == {
        "all": [ef.Measure(**QUARANTINE, compliance=0.7, workplace_teams=2, **rest)],
        "rota": [ef.Measure(workplace_teams=2)],
    }


@pytest.mark.parametrize(
    ("cells", "kind", "named"),
    [
        ({"quarantine_days": 10}, "missing", ["quarantine_days", "found_share"]),
        ({"found_share": 0.5}, "missing", ["found_share", "isolation_days"]),
        ({"found_share": 0, "isolation_days": 7}, "missing", ["isolation_days", "found_share"]),
        ({"found_share": 0.5, "isolation_days": 7, "compliance": 0.5}, "missing", ["compliance"]),
        ({"found_share": 0.5, "quarantine_days": 7, "compliance": 0}, "conflict", ["compliance"]),
        ({"found_share": 50, "isolation_days": 7}, "ambiguous", ["found_share"]),
        ({"scale_general": 0.5, "rota_days": 3}, "missing", ["rota_days", "workplace_teams"]),
        ({"workplace_teams": 1}, "missing", ["workplace_teams"]),
        ({"workplace_teams": 2.5}, "invalid", ["workplace_teams", 2.5]),
        ({"school_teams": 2}, "conflict", ["school_teams"]),
    ],
    ids=str,
)
def test_a_row_that_cannot_act_is_refused_by_name(tmp_path, cells, kind, named):
    rows = ["policy", *cells], ["Mine", *map(str, cells.values())]
    (tmp_path / "p.csv").write_text("\n".join(map(",".join, rows)))
    with refused(kind, "'Mine'", "row 2", *named):
        ef.read_policies(tmp_path / "p.csv", ef.scenario(1))


def test_a_fit_cannot_follow_such_a_past_measure():
    with refused("invalid", "'a'"):
        ef.fit_model(
            FOLDER / "cases.csv",
            *(TOWN.households, TOWN.workplaces),
            **{"gamma": 0.25, "lambda_h": 0.1, "past_measures": {"a": [ef.Measure(**QUARANTINE)]}},
            **{"population": 1e6, "reported_share": 0.5, "report_delay": 5},
        )
