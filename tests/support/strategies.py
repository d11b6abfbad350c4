"""Random inputs for property tests."""

from dataclasses import replace

from hypothesis import strategies as st

import epifootprint as ef

rates = st.just(0.0) | st.floats(1e-3, 30)


def sizes(largest=12):
    weights = st.dictionaries(st.integers(1, largest), st.floats(0.01, 1), min_size=1, max_size=5)
    return weights.map(ef.Sizes)


def models(**fields):
    defaults = {"households": sizes(6), "workplaces": sizes(), "gamma": st.floats(0.1, 10)}
    defaults |= dict.fromkeys(("lambda_h", "lambda_w", "beta_g"), rates)
    return st.builds(ef.Model, **defaults | fields)


latent_rates = st.none() | st.floats(0.1, 10)
exponents = st.sampled_from([1.0, 0.5, 0.1])
shapes = st.sampled_from([1.0, 0.3, 2.0, 50.0])

_schools = st.fixed_dictionaries(
    {"schools": sizes(5), "lambda_s": rates, "pupil_share": st.floats(0.05, 0.5)}
)
_others = st.fixed_dictionaries(
    dict.fromkeys(
        ("no_place_share", "household_dilution", "immune_share"),
        st.just(0.0) | st.floats(0.01, 0.5),
    )
)


def extended_models(**fields):
    """Models that may have schools, people without a place, dilution and immunity."""
    return st.builds(
        lambda model, schools, others: replace(model, **schools, **others),
        models(**fields),
        st.just({}) | _schools,
        _others,
    )
