"""Explicit people against a separate implementation, theory and the first simulator.

Tolerances are 4 standard errors.
"""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import epifootprint as ef
from support.article import DATA
from support.extended import model_of
from support.policies import TOWN
from support.sampling import TOLERANCE, errors_between, errors_from

CASES = {each["name"]: each for each in json.loads((DATA / "responses.json").read_text())}
# It is never found in time, and so only hands the run over.
IDLE = ef.Measure(found_share=0.5, found_after=1e6, isolation_days=7)
OUTCOMES = ["final_size", "peak_size", "peak_time", "duration"]
LAYERS = ["infections_general", "infections_household", "infections_workplace"]


def distance(name, runs, **changes):
    """The most standard errors between a mean of ours and that of the reference."""
    case = CASES[name]
    known, measure = case["simulated"], ef.Measure(**case["measure"] | changes)
    start = known["population"], runs, 0, known["initial_infected"]
    found = ef.simulate(model_of(case), *start, measures=[measure]) / known["population"]
    return max(
        abs(found[column].mean() - mean) / (deviation * math.sqrt(1 / runs + 1 / known["runs"]))
        for column in ("final_size", "peak_size", "home_days")
        for mean, deviation in [known[column]]
        if deviation
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_each_measure_agrees_with_the_reference(name):
    assert distance(name, 50) < TOLERANCE


@pytest.mark.parametrize(
    "change", [{}, {"found_after": 3}, {"isolation_days": 8}, {"quarantine_days": 11}], ids=str
)
def test_the_reference_tells_a_day_more(change):
    assert (distance("isolation and quarantine", 10, **change) > TOLERANCE) == bool(change)


def test_an_isolation_that_outlasts_the_illness_scales_the_general_rate():
    model = replace(TOWN, beta_g=0.3, schools=None, lambda_s=0, pupil_share=0, no_place_share=1)
    measure = ef.Measure(found_share=0.6, found_after=3, isolation_days=1e6)
    sizes = ef.simulate(model, 50_000, 20, 0, 20, measures=[measure]).final_size / 50_000

    def exact(days):
        return ef.final_size(replace(model, beta_g=0.3 * (1 - 0.6 * math.exp(-0.2 * days))))

    assert errors_from(sizes, exact(3)) < TOLERANCE
    assert min(errors_from(sizes, exact(days)) for days in (2, 4)) > TOLERANCE


OTHER_MEASURES = [
    ef.Measure(start=3, end=14, teleworking_rate=0.5, strategy="linear", scale_household=0.5),
    ef.Measure(trigger=0.2, duration=6, scale_school=0, scale_general=1.5, scale_workplace=3),
    ef.Measure(start=18, duration=9, teleworking_rate=0.7, vaccinate=0.2, vaccinate_over=3),
]


@pytest.mark.parametrize(
    ("variant", "options"),
    [
        ({}, {}),
        ({"mu": 0.5, "period_shape": 3, "household_dilution": 0.7}, {"imports": 2, "days": 40}),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in [
                ({"infection_exponent": 0.5, "lambda_w": 0.03, "lambda_h": 0.5}, {}),
                ({"period_shape": 0.5, "immune_share": 0.15}, {"infected_so_far": 0.05}),
                ({"mu": 1, "lambda_h": 1e6, "lambda_s": 1e6}, {}),
            ]
        ),
    ],
    ids=str,
)
def test_a_measure_without_effect_gives_the_law_of_the_first_simulator(variant, options):
    """The run is handed over while some people telework."""
    model = replace(TOWN, **variant)

    def runs(model, seed, *more):
        found = ef.simulate(
            model, 3000, 300, seed, 60, measures=[*OTHER_MEASURES, *more], **options
        )
        return found[found.columns.intersection([*OUTCOMES[: 4 - ("days" in options)], *LAYERS])]

    explicit = runs(model, 0, replace(IDLE, start=5))
    assert errors_between(explicit, runs(model, 1)).max() < TOLERANCE
    faster = replace(model, beta_g=1.04 * model.beta_g)
    assert errors_between(explicit, runs(faster, 1)).max() > TOLERANCE


def test_only_the_cases_who_are_there_count_under_sublinear_rates():
    """With one turn that never ends, half of each workplace has one of half the size."""
    model = ef.scenario(6, workplaces={8: 1}, lambda_w=0.6, infection_exponent=0.5)
    rota = [ef.Measure(workplace_teams=2, rota_days=1e6)]
    found = ef.simulate(model, 4000, 200, 0, 40, measures=rota)[OUTCOMES + LAYERS]
    halved = ef.simulate(replace(model, workplaces={4: 1, 1: 4}), 4000, 200, 1, 40)
    assert errors_between(found, halved[OUTCOMES + LAYERS]).max() < TOLERANCE


def test_imports_do_not_reach_people_at_home():
    """Each case sends its one housemate home for ever, so a household has one case at most."""
    model = ef.scenario(1, households={2: 1}, lambda_h=0, lambda_w=0, beta_g=0)
    measures = [ef.Measure(found_share=1, quarantine_days=1e6)]
    found = ef.simulate(model, 1000, 100, 0, 0, measures=measures, imports=50, days=10)
    assert errors_from(found.final_size, 500 * (1 - np.exp(-2 * 50 / 1000 * 10))) < TOLERANCE
