"""The study that a config describes, with every file read and every target met."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import epifootprint as ef
from epifootprint.reading.cells import naming
from epifootprint.reading.config_file import read_config
from epifootprint.reading.layers import read_layer
from epifootprint.reading.scenario_table import read_scenarios
from store.manifest_format import read_manifest

from .paths import ROOT
from .scenarios import Scenario, resolve_scenario, scenarios_by_figure
from .sets import TELEWORK, Recipe, check_set
from .settings import Settings, merged_settings


@dataclass(frozen=True)
class Study:
    settings: Settings
    households: ef.Sizes
    workplaces: ef.Sizes
    scenarios: list[Scenario]
    shown_in: dict[str, list[str]]  # scenario names, by figure
    notes: list[str] = field(default_factory=list)  # how the user's tables were read

    @property
    def results(self) -> Path:
        return Path(self.settings.results_dir).expanduser()

    def recipe(self, set_name: str) -> Recipe:
        settings = self.settings
        if set_name == TELEWORK:
            workplaces = list(self.workplaces.items())
            return {"name": TELEWORK, "workplaces": workplaces, "rates": settings.teleworking_rates}
        definition = getattr(settings, f"set_{set_name.lower()}").model_dump()
        shared = {"name": set_name, "max_size": settings.set_max_size, "seed": settings.seed}
        return definition | shared


def load_study(overrides: Mapping[str, Any]) -> Study:
    """The default config under the user's keys. Raises one ValueError for the first fault."""
    settings = merged_settings(read_config(ROOT / "config/config.yaml"), overrides)
    study = _repeated(settings, overrides) if settings.repeat else _read(settings)
    for name in study.settings.sets:
        with naming(f"set_{name.lower()}"):
            check_set(study.recipe(name))
    _check_folder(study.results)
    return study


def _read(settings: Settings) -> Study:
    households, at_home = read_layer("household", _located(settings.households), settings)
    workplaces, at_work = read_layer("workplace", _located(settings.workplaces), settings)
    with naming("scenarios"):
        rows = read_scenarios(_located(settings.scenarios))
    with naming(f"scenarios: {settings.scenarios}"):
        shown_in = scenarios_by_figure(rows)
        scenarios = [
            resolve_scenario(row, position, households, workplaces)
            for position, row in enumerate(rows)
        ]
    notes = [*at_home, *at_work, f"scenarios: {settings.scenarios} has {len(scenarios)}."]
    if settings.sets and workplaces.max_size > settings.set_max_size:
        notes.append(
            f"sets: their workplaces stop at {settings.set_max_size} people (set_max_size), so "
            "epidemics on them may be far smaller than on yours."
        )
    return Study(settings, households, workplaces, scenarios, shown_in, notes)


def _repeated(settings: Settings, overrides: Mapping[str, Any]) -> Study:
    """The study of an earlier manifest, which holds its tables as they were read."""
    tables = [key for key in overrides if key.startswith(("household", "workplace", "scenarios"))]
    if tables:
        raise ValueError(f"repeat takes its tables from the manifest: remove the key {tables[0]}")
    with naming("repeat"):
        manifest = read_manifest(Path(settings.repeat or ""))
        earlier = settings.model_dump() | manifest.config | {"results_dir": settings.results_dir}
        return Study(
            merged_settings(earlier, {**overrides, "repeat": None}),
            ef.Sizes(manifest.households),
            ef.Sizes(manifest.workplaces),
            manifest.scenarios,
            manifest.shown_in,
        )


def _located(name: str) -> str:
    """A file in the current folder, or else one of those that come with the workflow."""
    path = Path(name).expanduser()
    shipped = not path.exists() and path.parts[:1] == ("config",) and (ROOT / path).exists()
    return str(ROOT / path) if shipped else name


def _check_folder(folder: Path) -> None:
    nearest = next(
        path for path in [folder.absolute(), *folder.absolute().parents] if path.exists()
    )
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ValueError(
            f"results_dir: {nearest} is not a folder that you can write to. Choose another"
        )
