"""The article's scenarios, and the values of a separate implementation."""

from pathlib import Path

import pandas as pd
import pytest

import epifootprint as ef

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data"
AWKWARD = DATA / "awkward"
REFERENCE = {"households": ef.REFERENCE_HOUSEHOLDS, "workplaces": ef.REFERENCE_WORKPLACES}
ALONE = ef.Sizes({1: 1})

VARIANTS = {
    "sir": {},
    "sublinear": {"infection_exponent": 0.5},
    "seir": {"mu": 0.7},
    "gamma_0.5": {"period_shape": 0.5},
    "gamma_2": {"period_shape": 2},
}
each_variant = pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)


scenario = ef.scenario


def _reference_rows():
    for row in pd.read_csv(DATA / "reference_values.csv").itertuples():
        fields = ("lambda_h", "lambda_w", "beta_g", "infection_exponent", "period_shape")
        mu = None if pd.isna(row.mu) else row.mu
        model = ef.Model(**REFERENCE, **{name: getattr(row, name) for name in fields}, mu=mu)
        name = f"{row.scenario}-a{row.infection_exponent}-mu{mu}-shape{row.period_shape}"
        yield pytest.param(model, row, id=name)


each_reference_row = pytest.mark.parametrize(("model", "row"), list(_reference_rows()))
