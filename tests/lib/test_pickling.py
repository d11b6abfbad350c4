"""Whatever crosses between processes: each public name, what it returns, and every error."""

import importlib
import inspect
import pickle
import pkgutil
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import epifootprint as ef
from epifootprint.core.notes import Note
from support.article import DATA, ROOT, scenario

EXAMPLE = ROOT / "config/example"
MODEL = scenario(1, workplaces={1: 1, 5: 1})
# A function gets those of these that it has a parameter for, with or without a default.
ARGUMENTS = {
    "model": MODEL,
    "households": MODEL.households,
    "workplaces": MODEL.workplaces,
    "population": 300,
    "runs": 3,
    "strategy": "cap",
    "size": 3,
    "initial_infected": 1,
    "susceptible": 1,
    "infectious": 1,
    "rate": 0.5,
    "beta_g": 1,
    "parameter": 2,
    "mean": 7,
    "variance": 50,
    "policies": {"Cap": [ef.Measure(start=1, teleworking_rate=0.5)]},
}
OWN_ARGUMENTS = {
    "calibrate": {"r_0": 1.5, "lambda_h": 0.2, "work_fraction": 0.2},
    "fit_growth": {"counts": EXAMPLE / "cases.csv"},
    "fit_households": {"table": EXAMPLE / "household_study.csv"},
    "fit_model": {
        "cases": EXAMPLE / "cases.csv",
        "gamma": 0.25,
        "household_attack_rate": 0.2,
        "population": 1e7,
        "reported_share": 0.5,
        "report_delay": 5,
        "members": 20,
    },
    "project": {"fit": ef.read_fit(DATA / "model_v2.yaml"), "days": 1},
    "read_fit": {"path": DATA / "model_v2.yaml"},
    "find_stretches": {"counts": EXAMPLE / "cases.csv"},
    "read_number": {"text": "40%"},
    "scenario": {"number": 6},
    "mean_infections": {"layer": "households"},
    "read_model": {"path": DATA / "model_v1.yaml"},
    "read_policies": {"path": EXAMPLE / "policies.csv", "model": None},
    "read_scenarios": {"path": EXAMPLE / "scenarios.csv"},
    "read_size_table": {"path": EXAMPLE / "classes.csv"},
    "read_sizes": {"path": EXAMPLE / "classes.csv"},
    "write_model": {"path": "model.yaml"},
}


def copied(value):
    return pickle.loads(pickle.dumps(value))


def assert_same(copy, value):
    """Down through containers and public attributes, those that are computed late included."""
    assert type(copy) is type(value)
    if isinstance(value, Note):
        assert vars(copy) == vars(value)
    if isinstance(value, pd.DataFrame | pd.Series):
        assert copy.equals(value)
    elif isinstance(value, Figure):
        assert [len(a.lines) for a in copy.axes] == [len(a.lines) for a in value.axes]
    elif isinstance(value, Mapping):
        assert_same(list(copy.items()), list(value.items()))
    elif isinstance(value, list | tuple):
        for pair in zip(copy, value, strict=True):
            assert_same(*pair)
    elif type(value).__module__.startswith("epifootprint") and not isinstance(value, str):
        for name in dir(value):
            if name[0] != "_" and not callable(getattr(value, name)):
                assert_same(getattr(copy, name), getattr(value, name))
    else:
        np.testing.assert_equal(copy, value)


@pytest.mark.parametrize("name", ef.__all__)
def test_a_public_value_and_what_it_returns_survive(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = getattr(ef, name)
    assert copied(value) == value
    if inspect.isfunction(inspect.unwrap(value)):
        parameters = inspect.signature(value).parameters
        arguments = {key: ARGUMENTS[key] for key in parameters if key in ARGUMENTS}
        if "curves" in parameters:
            arguments["curves"] = ef.simulate_curves(MODEL, 300)
        result = value(**arguments | OWN_ARGUMENTS.get(name, {}))
        assert_same(copied(result), result)
        assert_same(copied(result), result)  # now with whatever it has cached


def test_every_kind_of_error_survives(tmp_path):
    (tmp_path / "dates.csv").write_text("date,cases\n01/02/2026,5\n01/03/2026,4\n01/04/2026,9\n")
    modules = pkgutil.walk_packages(ef.__path__, "epifootprint.")
    kinds = {
        kind
        for module in modules
        if ".cli" not in module.name
        for kind in vars(importlib.import_module(module.name)).values()
        if inspect.isclass(kind)
        and issubclass(kind, Exception)
        and kind.__module__.startswith("epifootprint")
    }
    raised = set()
    for fail in (
        lambda: ef.final_size(scenario(1, period_shape=2, infection_exponent=0.5)),
        lambda: ef.fit_growth(tmp_path / "dates.csv"),
        lambda: ef.read_size_table(DATA / "awkward/sizes_profile.csv", layer="household"),
    ):
        with pytest.raises(ef.Refusal) as caught:
            fail()
        error, copy = caught.value, copied(caught.value)
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
        raised.add(type(error))
    assert raised == kinds
