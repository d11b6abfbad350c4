import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from support import strategies
from support.article import ALONE, REFERENCE, each_variant, scenario

SHARES = ("p_g", "p_h", "p_w")


def _rates(model):
    return model.lambda_h, model.lambda_w, model.beta_g


def _targets(model, speed, shares="generation"):
    found = ef.reproduction_number(model)
    values = ef.observed_shares(model) if shares == "observed" else found[1:]
    level = found.r_i if speed == "r_i" else ef.growth_rate(model)
    return {**dict(zip(SHARES, values, strict=True)), speed: level, "shares": shares}


@pytest.mark.parametrize("shares", ["generation", "observed"])
@pytest.mark.parametrize("speed", ["growth_rate", "r_i"])
@pytest.mark.parametrize("number", range(1, 12))
def test_the_articles_rates_come_back_from_their_targets(number, speed, shares):
    found = ef.calibrate(**REFERENCE, **_targets(scenario(number), speed, shares))
    assert _rates(found) == pytest.approx(_rates(scenario(number)), rel=1e-8)


@each_variant
@pytest.mark.parametrize(
    ("speed", "shares"),
    [("growth_rate", "generation"), ("growth_rate", "observed"), ("r_i", "observed")],
)
def test_every_variant(variant, speed, shares):
    sizes = {"households": ef.Sizes({1: 1, 3: 1}), "workplaces": ef.Sizes({5: 1})}
    model = ef.Model(**sizes, lambda_h=0.3, lambda_w=0.08, beta_g=0.2, gamma=0.25, **variant)
    found = ef.calibrate(**sizes, **_targets(model, speed, shares), gamma=0.25, **variant)
    tolerance = 0.02 if "period_shape" in variant else 1e-8
    assert _rates(found) == pytest.approx(_rates(model), rel=tolerance)
    assert (found.mu, found.period_shape) == (model.mu, model.period_shape)


@given(strategies.sizes(6), strategies.sizes(), st.floats(0.2, 8), st.floats(0, 1), st.floats(0, 1))
def test_the_nearest_fit_always_meets_r_i(households, workplaces, r_i, local, at_home):
    shares = {"p_g": 1 - local, "p_h": local * at_home, "p_w": local * (1 - at_home)}
    model = ef.calibrate(households, workplaces, **shares, r_i=r_i, nearest=True)
    assert ef.reproduction_number(model).r_i == pytest.approx(r_i, rel=1e-5)


@pytest.mark.parametrize("speed", [{"r_i": 3}, {"growth_rate": 2}])
def test_a_share_out_of_reach_is_named_with_how_far_it_can_go(speed):
    targets = {"p_g": 0.2, "p_h": 0.7, "p_w": 0.1, **speed}
    with pytest.raises(ValueError, match=r"^p_h = 0\.7 is out of reach") as refusal:
        ef.calibrate(**REFERENCE, **targets)
    limit = float(re.search(r"at most p_h = (0\.\d+)", str(refusal.value))[1])

    nearest = _targets(ef.calibrate(**REFERENCE, **targets, nearest=True), *speed)
    assert nearest["p_h"] == pytest.approx(limit, abs=1e-4)
    assert nearest["p_g"] == pytest.approx(2 * nearest["p_w"])
    assert {key: nearest[key] for key in speed} == pytest.approx(speed)
    ef.calibrate(**REFERENCE, p_g=(1 - limit) * 2 / 3, p_h=limit, p_w=(1 - limit) / 3, **speed)


def test_people_who_work_alone_infect_nobody_at_work():
    with pytest.raises(ValueError, match="at most p_w = 0\\. "):
        ef.calibrate(ef.REFERENCE_HOUSEHOLDS, ALONE, p_g=0.6, p_h=0.3, p_w=0.1, r_i=2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"r_i": None}, "exactly one of"),
        ({"growth_rate": 1}, "exactly one of"),
        ({"p_g": 0.6}, "add up to 1, not 1.2"),
        ({"p_g": 40}, "p_g must be"),
        ({"r_i": 0}, "r_i must be"),
        ({"r_i": None, "growth_rate": -1}, "growth_rate must be .* above -1"),
        ({"shares": "real"}, "shares must be one of"),
    ],
)
def test_bad_targets_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        ef.calibrate(**REFERENCE, **{"p_g": 0.4, "p_h": 0.3, "p_w": 0.3, "r_i": 2} | changes)
