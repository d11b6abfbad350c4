"""From the plan to Snakemake: the inputs, messages and resources that rules ask for."""

import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn

from .definition import load_study
from .paths import SCRIPTS
from .plan import Plan, Task
from .variants import parse_variant

# Measured with benchmarks/run (docs/performance.md), and doubled at least.
_BASE_MB, _BASE_MINUTES = 800, 5
_BYTES_PER_PERSON, _TRACED_BYTES_PER_PERSON, _SECONDS_PER_PERSON = 100, 1000, 1e-6
_BYTES_PER_ROW, _SECONDS_PER_ROW = 2000, 2e-5
_BYTES_PER_STATE, _SECONDS_PER_STATE = 200, 1e-8
_SWEEPS, _LIMIT_SWEEPS = 15, 20_000  # over a structure's states: for r, and for the limit


class Wiring:
    """Each method that a rule calls returns a function of the job's wildcards."""

    def __init__(self, config: Mapping[str, Any], main_process: bool) -> None:
        try:
            self.plan = Plan(load_study(config))
            # A job on a cluster reads the Snakefile again, and must leave the slices alone.
            if main_process:
                self.plan.store_slices()
                print(*self.plan.study.notes, sep="\n", file=sys.stderr)
        except ValueError as error:
            _stop(f"Bad config: {str(error).rstrip('.')}.")
        except OSError as error:
            _stop(
                f"Cannot write the plan: {error}. Free some space, or choose another results_dir."
            )
        self.results = self.plan.results

    def within_results(self, paths: Iterable[str]) -> list[str]:
        return [str(self.results / path) for path in paths]

    def names(self, rule: str) -> str:
        """A pattern for the `name` wildcard, so that a rule offers only what the study has."""
        return "|".join(map(re.escape, self.plan.tasks[rule])) or "(?!)"

    def slice(self, rule: str) -> Callable[[Any], str]:
        def path(wildcards: Any) -> str:
            folder = self.plan.slice_folder(rule, wildcards.get("name", "all"))
            return str(self._task(rule, wildcards).slice.path(folder))

        return path

    def data(self, rule: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self.within_results(self._task(rule, wildcards).inputs)

    def script(self, rule: str) -> Callable[[Any, Any], list[str]]:
        """Snakemake does not track a parameter that takes `output`, so the folder can be moved."""
        command = [sys.executable, str(SCRIPTS / "job.py"), rule, "--results", str(self.results)]
        return lambda wildcards, output: command

    def label(self, rule: str) -> Callable[[Any], str]:
        return lambda wildcards: self._task(rule, wildcards).label

    def mem_mb(self, rule: str) -> Callable[[Any, int], int]:
        """Each retry asks for as much again."""
        return lambda wildcards, attempt: (
            attempt * math.ceil(_BASE_MB + self._needs(rule, wildcards)[0] / 1e6)
        )

    def runtime(self, rule: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: (
            attempt * math.ceil(_BASE_MINUTES + self._needs(rule, wildcards)[1] / 60)
        )

    def _task(self, rule: str, wildcards: Any) -> Task:
        return self.plan.tasks[rule][wildcards.get("name", "all")]

    def _needs(self, rule: str, wildcards: Any) -> tuple[float, float]:
        """The bytes and the seconds that a job needs beyond its start."""
        study, run_files = self.plan.study, self.plan.run_files
        settings = study.settings
        people = settings.population
        if rule == "simulate":
            replicates = int(wildcards.last) - int(wildcards.first) + 1
            runs = self._task(rule, wildcards).runs * replicates
            return people * _BYTES_PER_PERSON, runs * people * _SECONDS_PER_PERSON
        if rule == "trajectories":
            seconds = 2 * settings.trajectories * people * _SECONDS_PER_PERSON
            return people * _TRACED_BYTES_PER_PERSON, seconds
        if rule == "exact":
            size, states = max(settings.set_max_size, study.households.max_size), 0.0
            for each in run_files:
                latent = parse_variant(each.variant).mu is not None
                states += each.distributions * _SWEEPS * (size**3 / 6 if latent else size**2 / 2)
                if each.name == "sir_A":
                    states += each.distributions / 10 * _LIMIT_SWEEPS * size**2 / 2
            return size**2 * _BYTES_PER_STATE, states * _SECONDS_PER_STATE
        if rule in ("gather", "figure", "tabulate", "claims", "manifest"):
            # Runs are held one scenario at a time. Figures also solve the study's own sizes.
            held = max((each.distributions for each in run_files), default=0) * settings.replicates
            rows = held * len(study.scenarios) * len(settings.variants)
            states = max(study.households.max_size, study.workplaces.max_size) ** 2 / 2
            return (
                held * _BYTES_PER_ROW + 2 * states * _BYTES_PER_STATE,
                rows * _SECONDS_PER_ROW + _LIMIT_SWEEPS * states * _SECONDS_PER_STATE,
            )
        return 0, 0


def _stop(message: str) -> NoReturn:
    """End Snakemake with the message alone. An exception would come wrapped in a traceback."""
    print(message, file=sys.stderr, flush=True)
    os._exit(2)
