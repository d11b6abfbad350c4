"""What `simulate_curves` returns, and when measures begin and end."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from support import strategies
from support.article import each_variant, scenario
from support.messages import refused

STATES = ["susceptible", "exposed", "infectious", "recovered", "immune"]
SCHOOLS = {"schools": {20: 1}, "lambda_s": 0.05, "pupil_share": 0.2, "no_place_share": 0.3}

any_model = strategies.models(
    workplaces=strategies.sizes(60).filter(lambda sizes: sizes.get(1, 0) < 0.5),
    schools=strategies.sizes(200),
    lambda_s=strategies.rates,
    pupil_share=st.floats(0.01, 0.5),
    no_place_share=st.floats(0, 0.4),
    household_dilution=st.floats(0, 1),
    immune_share=st.floats(0, 0.9),
    mu=strategies.latent_rates,
    period_shape=strategies.shapes,
    infection_exponent=strategies.exponents,
)
_beginnings = st.fixed_dictionaries({"start": st.floats(0, 3)}) | st.fixed_dictionaries(
    {"trigger": st.floats(1e-3, 1)}
)


@st.composite
def policies(draw):
    teleworking = ef.Measure(
        **draw(_beginnings),
        duration=draw(st.none() | st.floats(0.01, 3)),
        teleworking_rate=draw(st.floats(0.5, 1)),
        strategy=draw(st.sampled_from(["linear", "sublinear", "cap"])),
    )
    scales = {f"scale_{layer}": draw(st.sampled_from([0, 3])) for layer in ("general", "school")}
    other = ef.Measure(**draw(_beginnings), duration=1, vaccinate=draw(st.floats(0, 1)), **scales)
    return [teleworking, other]


@given(any_model, policies(), st.integers(1, 500), st.integers(0, 2**64))
def test_curves_are_those_of_the_runs_and_start_as_without_measures(model, measures, people, seed):
    arguments = model, people, 3, seed, min(people, 4)
    runs = ef.simulate(*arguments, measures=measures)
    curves = ef.simulate_curves(*arguments, measures=measures, step=0.25)
    assert (curves >= 0).all(axis=None)
    assert (curves[STATES].sum(axis=1) == people).all()

    last, layers = curves.groupby("run").last(), list(runs.filter(like="infections_"))
    assert (last[["exposed", "infectious"]] == 0).all(axis=None)
    assert last["recovered"].tolist() == runs["final_size"].tolist()
    assert (last["time"] - runs["duration"]).between(0, 0.25).all()
    assert curves.groupby("run")[layers].sum().equals(runs[layers])
    assert (curves.groupby("run")["infectious"].max() <= runs["peak_size"]).all()

    first_start = runs[["start_1", "start_2"]].min(axis=1).fillna(np.inf).to_numpy()
    with_them, without = (
        table[table["time"] < first_start[table["run"]]].reset_index(drop=True)
        for table in (curves, ef.simulate_curves(*arguments, step=0.25))
    )
    pd.testing.assert_frame_equal(with_them, without)


@each_variant
def test_curves_sample_the_trace_however_fine_they_are(variant):
    model = scenario(1, immune_share=0.1, **SCHOOLS, **variant)
    curve = ef.simulate_curves(model, 3000, seed=1, initial_infected=20, step=0.003)
    trace = ef.trace_epidemic(model, 3000, seed=1, initial_infected=20)
    expected = pd.merge_asof(curve[["time"]], trace.trajectory)
    assert len(curve) > 1000
    pd.testing.assert_frame_equal(curve[STATES], expected[STATES])
    at_school = trace.cases[trace.cases["layer"] == "school"]
    assert len(at_school) == curve["infections_school"].sum() > 0
    assert (at_school["place"] == "school").all()
    assert (
        trace.cases.loc[at_school["infector"], "workplace"] == at_school["workplace"].array
    ).all()


@each_variant
def test_a_measure_that_changes_nothing_gives_the_same_runs(variant):
    model = scenario(1, **variant)
    idle = [ef.Measure(start=1.5, end=2), ef.Measure(trigger=0.1, teleworking_rate=0)]
    runs = ef.simulate(model, 3000, 10)
    pd.testing.assert_frame_equal(ef.simulate(model, 3000, 10, measures=idle)[list(runs)], runs)


@each_variant
def test_a_measure_acts_at_its_very_instant(variant):
    model, arguments = scenario(1, **variant), {"population": 5000, "initial_infected": 20}
    times = ef.trace_epidemic(model, **arguments).cases["infection_time"]

    def stopped(**when):
        stop = ef.Measure(scale_general=0, scale_household=0, scale_workplace=0, **when)
        return ef.simulate(model, **arguments, measures=[stop]).iloc[0]

    assert stopped(start=times[999])["final_size"] == 1000
    assert stopped(start=np.nextafter(times[999], 0))["final_size"] == 999
    assert stopped(trigger=0.07)[["final_size", "start_1"]].tolist() == [350, times[349]]
    assert stopped(trigger=0.001)[["final_size", "start_1"]].tolist() == [20, 0]


def test_the_table_says_when_each_measure_held():
    measures = [
        ef.Measure(start=1, duration=0.5, scale_general=0.9),
        ef.Measure(start=0.5, scale_general=0.9),
        ef.Measure(start=1000, vaccinate=1),
        ef.Measure(trigger=0.5, end=0.01, vaccinate=1),
        ef.Measure(trigger=0.1, duration=2, scale_household=0.5),
    ]
    run = ef.simulate(scenario(1), 5000, initial_infected=50, measures=measures).iloc[0]
    np.testing.assert_equal(run["start_1":"end_4"].tolist(), [1, 1.5, 0.5, *[np.nan] * 5])
    assert run["end_5"] == run["start_5"] + 2


def test_only_a_model_with_schools_has_their_column():
    for function in (ef.simulate, ef.simulate_curves):
        assert "infections_school" not in function(scenario(1), 100)
        assert "infections_school" in function(scenario(1, **SCHOOLS), 100)


@pytest.mark.parametrize(
    ("fields", "kind", "named"),
    [
        ({"start": 5, "end": 5}, "invalid", ["end", "start", 5]),
        ({"start": 5, "trigger": 0.1}, "conflict", ["start", "trigger"]),
        ({"end": 5, "duration": 5}, "conflict", ["end", "duration"]),
        ({"trigger": 5}, "invalid", ["trigger", 1, 5]),
        ({"scale_school": -1}, "invalid", ["scale_school", -1]),
        ({"strategy": "half"}, "invalid", ["strategy", "'half'", "'cap'"]),
    ],
)
def test_a_measure_that_makes_no_sense_is_refused(fields, kind, named):
    with refused(kind, *named):
        ef.Measure(**fields)


HALF = ef.Measure(start=1, end=3, teleworking_rate=0.5)


@pytest.mark.parametrize(
    ("changes", "arguments", "kind", "named"),
    [
        (
            {},
            {"measures": [HALF, ef.Measure(scale_school=0)]},
            "conflict",
            ["measure 2", "scale_school"],
        ),
        (
            {"no_place_share": 1},
            {"measures": [HALF]},
            "conflict",
            ["measure 1", "teleworking_rate"],
        ),
        (
            {},
            {"measures": [replace(HALF, teleworking_rate=0.01)]},
            "invalid",
            ["teleworking_rate", 0.0175],
        ),
        ({}, {"measures": [HALF, replace(HALF, start=2)]}, "conflict", [1, 2, "teleworking_rate"]),
        (
            {},
            {"measures": [HALF, replace(HALF, start=0, trigger=0.1)]},
            "conflict",
            [1, 2, "teleworking_rate"],
        ),
        ({}, {"measures": [{"start": 1}]}, "invalid", ["measures", [{"start": 1}]]),
        ({}, {"step": 0}, "invalid", ["step", 0]),
        ({}, {"step": 1e-9}, "too_large", ["step", 1e-9]),
        ({}, {"seed": [1, 2]}, "invalid", ["seed", 1, 2]),
    ],
)
def test_what_does_not_suit_the_model_is_refused(changes, arguments, kind, named):
    with refused(kind, *named):
        ef.simulate_curves(scenario(1, **changes), 100, initial_infected=10, **arguments)
