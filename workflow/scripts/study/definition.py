"""The study that a config describes, with every file read and every target met."""

import os
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import yaml

import epifootprint as ef
from store.manifest_format import Manifest, read_manifest

from .paths import ROOT, expanded
from .scenarios import resolve_scenario, scenarios_by_figure
from .sets import check_set
from .settings import Settings, merged_settings
from .study import ASKED_OF_A_FIT, Study


def load_study(overrides: Mapping[str, Any]) -> Study:
    """The default config under the user's keys. Raises one Refusal for the first fault."""
    settings = merged_settings(_defaults(), overrides)
    study = _repeated(settings, overrides) if settings.repeat else _read(settings)
    for name in study.settings.sets:
        with _about(f"set_{name.lower()}"):
            check_set(study.recipe(name))
    if study.settings.policy_initial_infected > study.settings.population:
        raise ef.Refusal(
            "policy_initial_infected is more than the population", "Lower it", kind="conflict"
        )
    _check_comparisons(study)
    _check_folder(study.results)
    return study


def _check_comparisons(study: Study) -> None:
    with _about("policy_sample"):
        trials = study.compared.values()
    has_fit = any(isinstance(each, ef.Ensemble) for each in study.models.values())
    for key in (f"policy_{each}" for each in ASKED_OF_A_FIT):
        if getattr(study.settings, key) and not has_fit:
            raise ef.Refusal(f"{key} needs a fit among the models", "Remove it", kind="needs_fit")
    if study.settings.policy_capacity and not study.settings.policy_stay:
        raise ef.Refusal("policy_capacity is a number of beds", "Add policy_stay", kind="missing")
    for (name, model, options, _), _, _, question in trials:
        is_fit = isinstance(model, ef.Ensemble)
        if options.get("imports") and "days" not in options and not is_fit:
            raise ef.Refusal(
                "with policy_imports, runs never end by themselves",
                "Add policy_days",
                kind="missing",
            )
        with _about(f"policies, in scenario {name!r}"):
            ef.check_policies(model, study.policies)
        asked: dict[str, Any] = {}
        for key, value in question.items():
            asked[key] = value
            with _about(f"policy_{key}"):
                ef.check_policies(model, study.policies, **asked)


@contextmanager
def _about(key: str) -> Iterator[None]:
    try:
        yield
    except ef.Refusal as error:
        raise ef.Refusal(
            f"{key}: {error.cause}", error.remedy, error.example, kind=error.kind
        ) from None


def _defaults() -> dict[str, Any]:
    """config/config.yaml with every value as text, which `Settings` reads better than YAML."""
    try:
        return dict(yaml.load((ROOT / "config/config.yaml").read_bytes(), yaml.BaseLoader))
    except (OSError, yaml.YAMLError, TypeError, ValueError) as error:
        reason = " ".join(str(error).split())
        raise ef.Refusal(
            f"config/config.yaml cannot be read ({reason})", "Put it back", kind="unreadable"
        ) from None


def _read(settings: Settings) -> Study:
    households, at_home = _read_layer("household", settings)
    workplaces, at_work = _read_layer("workplace", settings)
    with _about("scenarios"):
        if settings.scenarios.lower().endswith((".yaml", ".yml")):
            raise ef.Refusal(
                "this key takes a table", "Give saved models to the key models", kind="invalid"
            )
        rows = ef.read_scenarios(_located(settings.scenarios))
    with _about(f"scenarios: {settings.scenarios}"):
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
    models = _read_models(settings)
    own = {each.name: each.model(households, workplaces) for each in scenarios}
    policies = _read_policies(settings, models or own)
    if models:
        notes.append(f"models: {', '.join(settings.models)}.")
    if policies:
        notes.append(f"policies: {settings.policies} has {len(policies)}.")
    return Study(settings, households, workplaces, scenarios, shown_in, notes, policies, models)


def _read_models(settings: Settings) -> dict[str, ef.Model | ef.Ensemble]:
    models: dict[str, ef.Model | ef.Ensemble] = {}
    with _about("models"):
        if settings.models and not settings.policies:
            raise ef.Refusal(
                "they are the scenarios of a comparison", "Add the key policies", kind="missing"
            )
        for file in settings.models:
            if (name := Path(file).stem) in models:
                raise ef.Refusal(f"two files are named {name!r}", "Rename one", kind="repeated")
            models[name] = ef.read_fit(_located(file)) or ef.read_model(_located(file))
    return models


def _read_policies(settings: Settings, models: Mapping[str, Any]) -> dict[str, list[ef.Measure]]:
    if not settings.policies:
        return {}
    with _about("policies"):
        policies = ef.read_policies(_located(settings.policies))
    for name, model in models.items():
        with _about(f"policies, in scenario {name!r}"):
            ef.read_policies(_located(settings.policies), model)
    return policies


def _read_layer(layer: str, settings: Settings) -> tuple[ef.Sizes, list[str]]:
    name = getattr(settings, f"{layer}s")
    options = {key: getattr(settings, f"{layer}_{key}") for key in ("counts", "max_size", "column")}
    # The notes go into results, which must not depend on where the workflow is installed.
    with chdir(Path() if _located(name) == name else ROOT):
        table = ef.read_size_table(name, **options, layer=layer)
    return table.sizes, list(table.notes)


def _repeated(settings: Settings, overrides: Mapping[str, Any]) -> Study:
    """The study of an earlier manifest, which holds its tables as they were read."""
    files = ("household", "workplace", "scenarios", "policies", "models")
    tables = [key for key in overrides if key.startswith(files)]
    if tables:
        raise ef.Refusal(
            f"repeat takes its tables from the manifest: remove the key {tables[0]}",
            kind="conflict",
        )
    with _about("repeat"):
        manifest = read_manifest(Path(settings.repeat or ""))
        earlier = settings.model_dump() | manifest.config | {"results_dir": settings.results_dir}
        return Study(
            merged_settings(earlier, {**overrides, "repeat": None}),
            ef.Sizes(manifest.households),
            ef.Sizes(manifest.workplaces),
            manifest.scenarios,
            manifest.shown_in,
            manifest.notes,
            manifest.policies,
            {name: _recorded(manifest, name) for name in manifest.models},
        )


def _recorded(manifest: Manifest, name: str) -> ef.Model | ef.Ensemble:
    recorded = manifest.models[name].items()
    fields: dict[str, Any] = {key: ef.Sizes(x) if isinstance(x, dict) else x for key, x in recorded}
    try:
        model = ef.Model(**fields)
    except TypeError:
        raise ef.Refusal(
            "the manifest is damaged at models", "Give that of a finished run", kind="damaged"
        ) from None
    return ef.Ensemble.from_record(model, manifest.fits[name]) if name in manifest.fits else model


def _located(name: str) -> str:
    """A file in the current folder, or else one of those that come with the workflow."""
    path = expanded(name)
    shipped = not _exists(path) and path.parts[:1] == ("config",) and _exists(ROOT / path)
    return str(ROOT / path) if shipped else name


def _exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110, since `Path.exists` fails on too long a name


def _check_folder(folder: Path) -> None:
    nearest = next(filter(_exists, [folder.absolute(), *folder.absolute().parents]))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ef.Refusal(
            f"results_dir: {nearest} is not a folder that you can write to",
            "Choose another",
            kind="unwritable",
        )
