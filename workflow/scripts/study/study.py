"""A study: its settings and tables, and the figures and raw runs that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import epifootprint as ef

from . import catalogue
from .blocks import Block, blocks_of
from .digests import digest
from .paths import expanded
from .policies import DELAYS, Start, Trial, days_at_home, delays, key_at_home, key_of, trial_of
from .scenarios import Scenario
from .sets import TELEWORK, Recipe, set_count
from .settings import Settings

ASKED_OF_A_FIT = ("label", "stay", "capacity")  # each is a key, after "policy_"


@dataclass(frozen=True)
class RunFile:
    """A file of raw runs: scenario after scenario, each with the same number of rows."""

    variant: str
    set_name: str
    scenarios: list[str]  # their keys
    rows_per_scenario: int

    @property
    def rows(self) -> int:
        return len(self.scenarios) * self.rows_per_scenario


@dataclass(frozen=True)
class Study:
    settings: Settings
    households: ef.Sizes
    workplaces: ef.Sizes
    scenarios: list[Scenario]
    shown_in: dict[str, list[str]]  # scenario names, by figure
    notes: list[str]  # how the user's tables were read
    policies: dict[str, list[ef.Measure]]
    models: dict[str, ef.Model | ef.Ensemble]  # saved ones, by name

    @property
    def results(self) -> Path:
        return expanded(self.settings.results_dir)

    @property
    def blocks(self) -> dict[str, Block]:
        return blocks_of(self.settings.replicates, self.settings.batch_replicates)

    @property
    def sets(self) -> list[str]:
        return sorted({*self.settings.sets, *(each.set_name for each in self.run_files)})

    def recipe(self, set_name: str) -> Recipe:
        settings = self.settings
        if set_name == TELEWORK:
            workplaces = list(self.workplaces.items())
            return {"name": TELEWORK, "workplaces": workplaces, "rates": settings.teleworking_rates}
        definition = getattr(settings, f"set_{set_name.lower()}").model_dump()
        shared = {"name": set_name, "max_size": settings.set_max_size, "seed": settings.seed}
        return definition | shared

    def sizes_digest(self, set_name: str) -> str:
        """Of all that a set's file is made from."""
        return digest((self.recipe(set_name), self.households))

    @cached_property
    def figures(self) -> list[catalogue.Figure]:
        """Those of the catalogue for which the study has the variants, the set and a scenario."""
        return [each for each in catalogue.figures(self.settings.variants) if self._can_draw(each)]

    @property
    def left_out(self) -> list[str]:
        listed = catalogue.figures(self.settings.variants)
        return [figure.id for figure in listed if figure not in self.figures]

    def shown(self, shows: str | None) -> list[Scenario]:
        """The scenarios that shown_in gives to a figure, or all of them."""
        names = self.shown_in.get(shows or "", [])  # an older manifest lacks the newer figures
        return [each for each in self.scenarios if not shows or each.name in names]

    def scenarios_of(self, figure: catalogue.Figure) -> list[Scenario]:
        return self.shown(figure.shows) if figure.shows or figure.set_name else []

    @cached_property
    def run_files(self) -> list[RunFile]:
        """The runs that some figure needs, and no others."""
        pairs = {(name, each.set_name or "") for each in self.figures for name in each.variants}
        return [self.run_file(*pair) for pair in sorted(pairs)]

    def run_file(self, variant: str, set_name: str) -> RunFile:
        """With the scenarios that figures show of it. One that no figure reads has them all."""
        needed = {
            scenario
            for figure in self.figures
            if figure.set_name == set_name and variant in figure.variants
            for scenario in self.shown(figure.shows)
        }
        keys = [each.key for each in self.scenarios if each in needed or not needed]
        rows = set_count(self.recipe(set_name)) * self.settings.replicates
        return RunFile(variant, set_name, keys, rows)

    def read_by(self, figure: catalogue.Figure) -> list[RunFile]:
        return [
            each
            for each in self.run_files
            if each.set_name == figure.set_name and each.variant in figure.variants
        ]

    @cached_property
    def compared(self) -> dict[str, Trial]:
        """The user's policies on each saved model, or else on each scenario."""
        if not self.policies:
            return {}
        models = self.models or {each.name: self._model(each) for each in self.scenarios}
        return {key_of(name): self._trial(name, model) for name, model in models.items()}

    def _trial(self, name: str, model: ef.Model | ef.Ensemble) -> Trial:
        """Each member of a fit is one replicate."""
        settings = self.settings
        options = {"days": settings.policy_days, "imports": settings.policy_imports}
        asked = ["baseline"]
        if isinstance(model, ef.Ensemble):
            replicates = len(model.members)
            asked += ASKED_OF_A_FIT
            options["drift"] = settings.policy_drift
            options["sample"] = model.sample_size(settings.policy_sample)
        else:
            replicates = settings.policy_replicates or settings.replicates
            options["population"] = settings.population
            options["initial_infected"] = settings.policy_initial_infected
        start = Start(name, model, {key: x for key, x in options.items() if x is not None})
        question = {key: x for key in asked if (x := getattr(settings, f"policy_{key}"))}
        blocks = blocks_of(replicates, settings.batch_replicates)
        return trial_of(start, self.policies, blocks, **question)

    @cached_property
    def trials(self) -> dict[str, Trial]:
        """Those, and the ones of figures X4 and X5."""
        settings, trials = self.settings, {}
        scale = settings.population, settings.replicates, settings.batch_replicates
        for each in self.shown("3-5") if "X4" not in self.left_out else []:
            trials[DELAYS] = delays(each.name, self._model(each), *scale)
        for each in self.shown("X5") if "X5" not in self.left_out else []:
            trials[key_at_home(each.key)] = days_at_home(each.name, self._model(each), *scale)
        return trials | self.compared

    @property
    def policy_notes(self) -> list[str]:
        """The notes that bear on a comparison."""
        subjects = ("models:",) if self.models else ("households:", "workplaces:")
        return [note for note in self.notes if note.startswith((*subjects, "policies:"))]

    def _model(self, scenario: Scenario) -> ef.Model:
        return scenario.model(self.households, self.workplaces)

    def as_recorded(self) -> dict[str, Any]:
        """The study's fields of the manifest."""
        return {
            "config": self.settings.model_dump(),
            "households": dict(self.households),
            "workplaces": dict(self.workplaces),
            "scenarios": self.scenarios,
            "shown_in": self.shown_in,
            "notes": self.notes,
            "policies": self.policies,
            "models": {name: vars(getattr(x, "model", x)) for name, x in self.models.items()},
            "fits": {
                name: each.as_record()
                for name, each in self.models.items()
                if isinstance(each, ef.Ensemble)
            },
        }

    def _can_draw(self, figure: catalogue.Figure) -> bool:
        variants = self.settings.variants
        if (
            figure.illustration in ("trajectories", "delays", "days_at_home")
            and "sir" not in variants
        ):
            return False
        has_runs = figure.set_name is None or (
            figure.set_name in (*self.settings.sets, TELEWORK)
            and bool(figure.variants)
            and set(figure.variants) <= set(variants)
        )
        return has_runs and bool(self.shown(figure.shows))
