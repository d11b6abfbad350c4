"""The simulator's law with schools, immunity and measures in time.

Tolerances are four standard errors, and each comparison is shown to fail for a small change.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import epifootprint as ef
from epifootprint.core.measures import model_under
from support.extended import REFERENCE_CASES, model_of
from support.markov_chain import exact_means
from support.plain_simulator import plain_run
from support.sampling import TOLERANCE, errors_between, errors_from

pytestmark = pytest.mark.slow

BY_LAYER = [f"infections_{layer}" for layer in ("general", "household", "workplace", "school")]
OUTCOMES = ["final_size", "peak_size", "peak_time"]
# Of five people, two work, two go to school and one does neither.
TINY = ef.Model(
    households={2: 1, 3: 1},
    workplaces={1: 1, 2: 3},
    schools={2: 1},
    pupil_share=0.4,
    no_place_share=0.2,
    lambda_h=1.1,
    lambda_w=0.8,
    lambda_s=2.0,
    beta_g=0.9,
    gamma=1.3,
    household_dilution=0.7,
    immune_share=0.25,
)
# Of five people, three share a workplace, and two of them stay there under this rate.
OFFICE = replace(TINY, workplaces={3: 1}, no_place_share=0, lambda_w=1.5, immune_share=0)
SWITCH = ef.Measure(
    start=0.3,
    end=0.9,
    teleworking_rate=1 / 3,
    vaccinate=0.2,
    scale_general=0.4,
    scale_household=1.7,
    scale_workplace=0.8,
    scale_school=0.1,
)


def _reference():
    for case in REFERENCE_CASES:
        measures = [ef.Measure(**case["measure"])] if "measure" in case else []
        yield case["name"], (model_of(case), measures, case.get("simulated"))


REFERENCE = dict(_reference())
TOWN = REFERENCE["everything, Gamma"][0]


@cache
def _tiny_sample(model, *measures):
    runs = ef.simulate(model, population=5, runs=100_000, seed=21, measures=measures)
    sizes = runs["final_size"].to_numpy()[:, None] == np.arange(1, 6)
    return np.hstack([sizes, runs[[*BY_LAYER, "duration"]]])


@pytest.mark.parametrize("variant", [{}, {"mu": 0.7, "infection_exponent": 0.3}], ids=str)
def test_a_school_and_immune_people_follow_the_full_markov_chain(variant):
    model = replace(TINY, **variant)
    assert errors_from(_tiny_sample(model), exact_means(model, 5)).max() < TOLERANCE


@pytest.mark.parametrize(
    "change", [{"lambda_s": 2.2}, {"immune_share": 0.265}, {"household_dilution": 0.85}], ids=str
)
def test_the_markov_chain_tells_another_population(change):
    assert (
        errors_from(_tiny_sample(TINY), exact_means(replace(TINY, **change), 5)).max() > TOLERANCE
    )


def test_rates_that_switch_follow_the_full_markov_chain():
    def errors(measure):
        return errors_from(_tiny_sample(OFFICE, SWITCH), exact_means(OFFICE, 5, measure, cap=2))

    assert errors(SWITCH).max() < TOLERANCE
    assert errors(replace(SWITCH, start=0.32)).max() > TOLERANCE


@pytest.mark.parametrize("name", [name for name, case in REFERENCE.items() if case[2]])
def test_outbreaks_match_explicit_people(name):
    model, measures, theirs = REFERENCE[name]
    people, first_cases = theirs["population"], theirs["initial_infected"]

    def errors(simulated):
        runs = ef.simulate(simulated, people, 200, 22, first_cases, measures=measures)
        sample = runs[OUTCOMES] / [people, people, 1]
        means, spreads = np.transpose([theirs[outcome] for outcome in OUTCOMES])
        error = np.sqrt(sample.var() / len(sample) + spreads**2 / theirs["runs"])
        return abs(sample.mean() - means) / error

    assert errors(model).max() < TOLERANCE
    assert errors(replace(model, beta_g=1.03 * model.beta_g)).max() > TOLERANCE


@pytest.mark.parametrize("variant", [{}, {"mu": None, "period_shape": 0.6}], ids=str)
def test_measures_match_a_plain_simulator_under_gamma_periods(variant):
    model = replace(TOWN, workplaces={1: 2, 10: 1}, lambda_w=0.15, lambda_s=0.02, **variant)
    measures = [
        # A cap of 4 sends six of ten home, who join two who work alone.
        ef.Measure(trigger=0.2, duration=6, teleworking_rate=8 / 12, scale_general=0.3),
        ef.Measure(start=3.5, duration=7, vaccinate=0.2, scale_school=0, scale_general=0.7),
    ]
    rng = np.random.default_rng(23)
    plain = [plain_run(model, 300, 20, rng, measures, cap=4) for _ in range(500)]

    def errors(simulated):
        runs = ef.simulate(simulated, 300, 5000, 23, 20, measures=measures)
        return errors_between(plain, runs[OUTCOMES])

    assert errors(model).max() < TOLERANCE
    assert errors(replace(model, gamma=1.05 * model.gamma)).max() > TOLERANCE


@pytest.mark.parametrize(
    "measure",
    [
        ef.Measure(teleworking_rate=0.33, strategy="linear", scale_school=0.5),
        ef.Measure(teleworking_rate=0.61, strategy="sublinear", scale_household=1.5),
        ef.Measure(teleworking_rate=0.05, vaccinate=0.1, scale_workplace=1.4),
        ef.Measure(teleworking_rate=1, scale_general=1.2),
    ],
    ids=lambda measure: f"{measure.strategy} {measure.teleworking_rate}",
)
def test_a_measure_from_the_start_gives_the_final_size_of_the_model_that_it_leaves(measure):
    sample = ef.simulate(TOWN, 300_000, 30, 24, 40, measures=[measure])["final_size"] / 300_000
    left = model_under(TOWN, [measure])
    assert errors_from(sample, ef.final_size(left)) < TOLERANCE
    assert errors_from(sample, ef.final_size(replace(left, beta_g=1.03 * left.beta_g))) > TOLERANCE


def test_measures_that_do_next_to_nothing_leave_the_law_as_it_is():
    """Each interrupts the run, and those who are sent home come back at once."""
    measures = [ef.Measure(start=day, duration=1e-9, teleworking_rate=0.8) for day in (10, 20, 30)]

    def sample(model, seed, **options):
        return ef.simulate(model, 3000, 2000, seed, 30, **options)[[*OUTCOMES, *BY_LAYER]]

    interrupted = sample(TOWN, 25, measures=measures)
    assert errors_between(interrupted, sample(TOWN, 26)).max() < TOLERANCE
    other = replace(TOWN, lambda_w=1.03 * TOWN.lambda_w)
    assert errors_between(interrupted, sample(other, 26)).max() > TOLERANCE
