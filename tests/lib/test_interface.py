"""The public names, the model and the size distributions."""

import dataclasses
import math
import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.refusals import options_in
from support import strategies
from support.article import ROOT, scenario
from support.messages import refused


def test_every_public_name_loads_and_is_documented():
    for name in ef.__all__:
        text = getattr(ef, name).__doc__
        # A dataclass or a named tuple without a docstring is given its signature for one.
        assert text, name
        assert not text.startswith(f"{name}("), name
    with pytest.raises(AttributeError, match="nothing"):
        ef.nothing  # noqa: B018


def test_importing_the_package_or_the_command_loads_nothing_slow():
    code = "import sys, epifootprint.cli; print({'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_reference_sizes_have_the_printed_moments():
    homes, offices = ef.REFERENCE_HOUSEHOLDS, ef.REFERENCE_WORKPLACES
    assert (round(homes.mean, 1), round(homes.variance, 1)) == (2.2, 1.6)
    assert (round(offices.mean, 2), round(offices.variance, 2)) == (13.80, 331.54)


@given(strategies.sizes(2000))
def test_sizes_are_normalised_and_survive_a_round_trip(sizes):
    assert math.fsum(sizes.values()) == pytest.approx(1, abs=1e-15)
    assert ef.Sizes(dict(sizes)) == sizes == pickle.loads(pickle.dumps(sizes))
    assert hash(ef.Sizes(dict(sizes))) == hash(sizes)


def test_sizes_and_models_are_immutable():
    with pytest.raises(AttributeError):
        ef.REFERENCE_HOUSEHOLDS.mean = 3
    with pytest.raises(ValueError, match="read-only"):  # numpy's own
        ef.REFERENCE_HOUSEHOLDS.shares[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario(1).gamma = 2


@pytest.mark.parametrize(
    ("weights", "named"),
    [
        ({}, ["weights", {}]),
        ({0: 1}, ["2,000", " 0"]),
        ({2001: 1}, ["2,000", 2001]),
        ({1.5: 1}, ["2,000", 1.5]),
        ({2: -1}, ["size 2", -1]),
        ({2: math.nan}, ["size 2", math.nan]),
        ([1, 2], ["weights", [1, 2]]),
    ],
)
def test_bad_sizes_are_refused(weights, named):
    with refused("invalid", *named):
        ef.Sizes(weights)


@pytest.mark.parametrize("value", [math.nan, math.inf, -1, "1", True])
@pytest.mark.parametrize(
    "name", ["lambda_h", "lambda_w", "beta_g", "gamma", "mu", "period_shape", "infection_exponent"]
)
def test_bad_parameters_are_refused_by_name(name, value):
    with refused("invalid", repr(value)) as refusal:
        scenario(1, **{name: value})
    assert options_in(refusal.value.cause) == [name]


@pytest.mark.parametrize(
    "name", ["reproduction_number", "observed_shares", "final_size", "reduced_epidemic", "simulate"]
)
def test_what_is_not_a_model_is_refused(name):
    with refused("invalid", "epifootprint.Model", None):
        getattr(ef, name)(None)


@given(st.floats(2, 40), st.floats(0.15, 1), st.integers(0, 2**48))
def test_random_sizes_have_the_exact_moments(mean, fraction, seed):
    variance = fraction * (mean - 1) * (50 - mean) * (1 - 1e-12)
    sizes = ef.random_sizes(mean, variance, seed=seed)
    assert (sizes.mean, sizes.variance) == pytest.approx((mean, variance), rel=1e-10)
    assert sizes.max_size <= 50


def test_random_sizes_follow_their_seed():
    assert ef.random_sizes(7, 50, seed=1) == ef.random_sizes(7, 50, seed=1)
    assert ef.random_sizes(7, 50, seed=1) != ef.random_sizes(7, 50, seed=2)


def test_an_impossible_variance_is_refused_with_its_range():
    with refused("invalid", "variance", 258, 300):
        ef.random_sizes(7, 300)


def test_the_scenarios_are_those_of_the_study():
    rows = ef.read_scenarios(ROOT / "config/scenarios.csv")
    assert len(rows) == 11
    for row in rows:
        model = ef.scenario(int(row.name))
        for name in ("lambda_h", "lambda_w", "beta_g", "gamma"):
            assert getattr(model, name) == getattr(row, name)
    with refused("invalid", "scenario", 11, 12):
        ef.scenario(12)
