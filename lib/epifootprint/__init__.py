"""Epidemics that spread in households, in workplaces and in the general population.

The model is that of Bansaye, Deslandes, Kubasch and Vergu (arXiv:2303.05287). The names in
`__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .comparison.policies import Comparison, compare
    from .fitting.growth import GrowthFit, fit_growth
    from .fitting.households import HouseholdFit, fit_households
    from .measures import Measure
    from .mixtures import random_sizes
    from .model import Model
    from .model_file import read_model, write_model
    from .plots.runs import plot_runs
    from .plots.style import PLOT_STYLE
    from .plots.theory import plot_analysis, plot_teleworking
    from .reading.policy_table import read_policies
    from .reading.scenario_table import ScenarioRow, read_scenarios
    from .reading.size_table import read_size_table, read_sizes
    from .simulation.runs import run_epidemics, simulate, simulate_curves
    from .simulation.trace import trace_epidemic
    from .sizes import REFERENCE_HOUSEHOLDS, REFERENCE_WORKPLACES, Sizes
    from .teleworking import on_site, telework, teleworking_rate
    from .theory.calibration import calibrate
    from .theory.closed_forms import general_transform, resolvent_entry, structure_transform
    from .theory.daytime import daytime_shares
    from .theory.extinction import outbreak_probability
    from .theory.growth import growth_rate, observed_shares
    from .theory.limit import large_population_limit
    from .theory.outbreak_size import final_size
    from .theory.ranks import basic_reproduction_number
    from .theory.reduction import reduced_epidemic
    from .theory.reproduction import (
        reproduction_number,
        teleworking_threshold,
        vaccination_threshold,
    )
    from .theory.structures import household_attack_rate, mean_infections

__version__ = "0.1.0"

__all__ = [
    "PLOT_STYLE",
    "REFERENCE_HOUSEHOLDS",
    "REFERENCE_WORKPLACES",
    "Comparison",
    "GrowthFit",
    "HouseholdFit",
    "Measure",
    "Model",
    "ScenarioRow",
    "Sizes",
    "basic_reproduction_number",
    "calibrate",
    "compare",
    "daytime_shares",
    "final_size",
    "fit_growth",
    "fit_households",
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
    "random_sizes",
    "read_model",
    "read_policies",
    "read_scenarios",
    "read_size_table",
    "read_sizes",
    "reduced_epidemic",
    "reproduction_number",
    "resolvent_entry",
    "run_epidemics",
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
    ".comparison.policies": ["Comparison", "compare"],
    ".fitting.growth": ["GrowthFit", "fit_growth"],
    ".fitting.households": ["HouseholdFit", "fit_households"],
    ".measures": ["Measure"],
    ".mixtures": ["random_sizes"],
    ".model": ["Model"],
    ".model_file": ["read_model", "write_model"],
    ".plots.runs": ["plot_runs"],
    ".plots.style": ["PLOT_STYLE"],
    ".plots.theory": ["plot_analysis", "plot_teleworking"],
    ".reading.policy_table": ["read_policies"],
    ".reading.scenario_table": ["ScenarioRow", "read_scenarios"],
    ".reading.size_table": ["read_size_table", "read_sizes"],
    ".simulation.runs": ["run_epidemics", "simulate", "simulate_curves"],
    ".simulation.trace": ["trace_epidemic"],
    ".sizes": ["REFERENCE_HOUSEHOLDS", "REFERENCE_WORKPLACES", "Sizes"],
    ".teleworking": ["on_site", "telework", "teleworking_rate"],
    ".theory.calibration": ["calibrate"],
    ".theory.closed_forms": ["general_transform", "resolvent_entry", "structure_transform"],
    ".theory.daytime": ["daytime_shares"],
    ".theory.extinction": ["outbreak_probability"],
    ".theory.growth": ["growth_rate", "observed_shares"],
    ".theory.limit": ["large_population_limit"],
    ".theory.outbreak_size": ["final_size"],
    ".theory.ranks": ["basic_reproduction_number"],
    ".theory.reduction": ["reduced_epidemic"],
    ".theory.reproduction": [
        "reproduction_number",
        "teleworking_threshold",
        "vaccination_threshold",
    ],
    ".theory.structures": ["household_attack_rate", "mean_infections"],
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
