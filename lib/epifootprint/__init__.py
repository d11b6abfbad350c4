"""Epidemics that spread in households, in workplaces and in the general population.

The model is that of Bansaye, Deslandes, Kubasch and Vergu (arXiv:2303.05287). The names in
`__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .comparison.checking import check_policies
    from .comparison.policies import Comparison
    from .comparison.running import compare
    from .core.measures import Measure
    from .core.mixtures import random_sizes
    from .core.model import Model
    from .core.refusals import Refusal
    from .core.scenarios import scenario
    from .core.simulation.trace import trace_epidemic
    from .core.sizes import REFERENCE_HOUSEHOLDS, REFERENCE_WORKPLACES, Sizes
    from .core.teleworking import on_site, telework, teleworking_rate
    from .core.theory.closed_forms import general_transform, resolvent_entry, structure_transform
    from .core.theory.growth import growth_rate, observed_shares
    from .core.theory.reduction import reduced_epidemic
    from .core.theory.reproduction import (
        reproduction_number,
        teleworking_threshold,
        vaccination_threshold,
    )
    from .core.theory.structures import household_attack_rate, mean_infections
    from .exact.calibration import calibrate
    from .exact.daytime import daytime_shares
    from .exact.extinction import outbreak_probability
    from .exact.limit import large_population_limit
    from .exact.outbreak_size import final_size
    from .exact.ranks import basic_reproduction_number
    from .fitting.growth.rate import GrowthFit, find_stretches, fit_growth
    from .fitting.households.study import HouseholdFit, fit_households
    from .fitting.model_fit import ModelFit, fit_model
    from .people.runs import run_epidemics, simulate, simulate_curves
    from .presenting.plots.runs import plot_runs
    from .presenting.plots.style import PLOT_STYLE
    from .presenting.plots.theory import plot_analysis, plot_teleworking
    from .projection.ensemble import Ensemble
    from .projection.fit_file import read_fit, write_model
    from .projection.simulation import project
    from .reading.model_file import read_model
    from .reading.policy_table import read_policies
    from .reading.scenario_table import ScenarioRow, read_scenarios
    from .reading.size_table import read_size_table, read_sizes
    from .reading.typed import read_number

__version__ = "0.1.0"

__all__ = [
    "PLOT_STYLE",
    "REFERENCE_HOUSEHOLDS",
    "REFERENCE_WORKPLACES",
    "Comparison",
    "Ensemble",
    "GrowthFit",
    "HouseholdFit",
    "Measure",
    "Model",
    "ModelFit",
    "Refusal",
    "ScenarioRow",
    "Sizes",
    "basic_reproduction_number",
    "calibrate",
    "check_policies",
    "compare",
    "daytime_shares",
    "final_size",
    "find_stretches",
    "fit_growth",
    "fit_households",
    "fit_model",
    "general_transform",
    "growth_rate",
    "household_attack_rate",
    "large_population_limit",
    "mean_infections",
    "observed_shares",
    "on_site",
    "outbreak_probability",
    "plot_analysis",
    "plot_runs",
    "plot_teleworking",
    "project",
    "random_sizes",
    "read_fit",
    "read_model",
    "read_number",
    "read_policies",
    "read_scenarios",
    "read_size_table",
    "read_sizes",
    "reduced_epidemic",
    "reproduction_number",
    "resolvent_entry",
    "run_epidemics",
    "scenario",
    "simulate",
    "simulate_curves",
    "structure_transform",
    "telework",
    "teleworking_rate",
    "teleworking_threshold",
    "trace_epidemic",
    "vaccination_threshold",
    "write_model",
]

# Names load on first use: numba, scipy and pandas take a second to import, which neither
# `epifootprint --help` nor a job that needs only one of them should pay.
_MODULES = {
    ".comparison.checking": ["check_policies"],
    ".comparison.policies": ["Comparison"],
    ".comparison.running": ["compare"],
    ".core.measures": ["Measure"],
    ".core.mixtures": ["random_sizes"],
    ".core.model": ["Model"],
    ".core.refusals": ["Refusal"],
    ".core.scenarios": ["scenario"],
    ".core.simulation.trace": ["trace_epidemic"],
    ".core.sizes": ["REFERENCE_HOUSEHOLDS", "REFERENCE_WORKPLACES", "Sizes"],
    ".core.teleworking": ["on_site", "telework", "teleworking_rate"],
    ".core.theory.closed_forms": ["general_transform", "resolvent_entry", "structure_transform"],
    ".core.theory.growth": ["growth_rate", "observed_shares"],
    ".core.theory.reduction": ["reduced_epidemic"],
    ".core.theory.reproduction": [
        "reproduction_number",
        "teleworking_threshold",
        "vaccination_threshold",
    ],
    ".core.theory.structures": ["household_attack_rate", "mean_infections"],
    ".exact.calibration": ["calibrate"],
    ".exact.daytime": ["daytime_shares"],
    ".exact.extinction": ["outbreak_probability"],
    ".exact.limit": ["large_population_limit"],
    ".exact.outbreak_size": ["final_size"],
    ".exact.ranks": ["basic_reproduction_number"],
    ".fitting.growth.rate": ["GrowthFit", "find_stretches", "fit_growth"],
    ".fitting.households.study": ["HouseholdFit", "fit_households"],
    ".fitting.model_fit": ["ModelFit", "fit_model"],
    ".people.runs": ["run_epidemics", "simulate", "simulate_curves"],
    ".presenting.plots.runs": ["plot_runs"],
    ".presenting.plots.style": ["PLOT_STYLE"],
    ".presenting.plots.theory": ["plot_analysis", "plot_teleworking"],
    ".projection.ensemble": ["Ensemble"],
    ".projection.fit_file": ["read_fit", "write_model"],
    ".projection.simulation": ["project"],
    ".reading.model_file": ["read_model"],
    ".reading.policy_table": ["read_policies"],
    ".reading.scenario_table": ["ScenarioRow", "read_scenarios"],
    ".reading.size_table": ["read_size_table", "read_sizes"],
    ".reading.typed": ["read_number"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(module, __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
