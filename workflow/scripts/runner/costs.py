"""The memory and the time that jobs ask a cluster for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from study.sets import set_count
from study.study import Study
from study.variants import parse_variant

# On a cluster, a job also holds two Snakemake processes: one starts a job step, and one runs in it.
SNAKEMAKE_MB = 2 * 260
# Measured with benchmarks/run (docs/performance.md), and doubled at least.
WORKER_MB, _BASE_MINUTES = 800, 5
_BYTES_PER_PERSON, _TRACED_BYTES_PER_PERSON, _SECONDS_PER_PERSON = 100, 1000, 1e-6
_BYTES_PER_ROW, _SECONDS_PER_ROW = 2000, 2e-5
_BYTES_PER_CURVE, _SECONDS_PER_CURVE = 300_000, 0.01  # a run of a thousand days
_BYTES_PER_STATE, _SECONDS_PER_STATE = 200, 1e-8
_SWEEPS, _LIMIT_SWEEPS = 15, 20_000  # over a structure's states: for r, and for the limit


@dataclass(frozen=True)
class Cost:
    """What a rule's jobs need beyond their start. Each retry asks for as much again."""

    bytes: float = 0
    seconds: Callable[[Any], float] = lambda wildcards: 0

    def mem_mb(self, wildcards: Any, attempt: int) -> int:
        return attempt * math.ceil(SNAKEMAKE_MB + WORKER_MB + self.bytes / 1e6)

    def runtime(self, wildcards: Any, attempt: int) -> int:
        return attempt * math.ceil(_BASE_MINUTES + self.seconds(wildcards) / 60)


class Costs:
    def __init__(self, study: Study) -> None:
        settings, people = study.settings, study.settings.population
        distributions = {name: set_count(study.recipe(name)) for name in study.sets}
        size = max(settings.set_max_size, study.households.max_size)

        def batch_seconds(wildcards: Any) -> float:
            first, last = map(int, wildcards.block.split("-"))
            return distributions[wildcards.set] * (last - first + 1) * people * _SECONDS_PER_PERSON

        def exact_seconds(wildcards: Any) -> float:
            latent = parse_variant(wildcards.variant).mu is not None
            states = _SWEEPS * (size**3 / 6 if latent else size**2 / 2)
            if (wildcards.variant, wildcards.set) == ("sir", "A"):
                states += _LIMIT_SWEEPS / 10 * size**2 / 2
            return distributions[wildcards.set] * states * _SECONDS_PER_STATE

        self.small = Cost()
        self.batch = Cost(people * _BYTES_PER_PERSON, batch_seconds)
        self.exact = Cost(size**2 * _BYTES_PER_STATE, exact_seconds)
        self.trajectories = Cost(
            people * _TRACED_BYTES_PER_PERSON,
            lambda _: 2 * settings.trajectories * people * _SECONDS_PER_PERSON,
        )
        trials = study.trials.values()
        sample = max([people, *(trial.start.options.get("sample", 0) for trial in trials)])
        runs = max(
            (len(x.replicates) for trial in trials for x in trial.blocks.values()), default=0
        )
        self.policy_batch = Cost(
            sample * _BYTES_PER_PERSON + runs * _BYTES_PER_CURVE,
            lambda _: runs * sample * _SECONDS_PER_PERSON,
        )
        curves = max((trial.runs for trial in trials), default=0)
        self.comparison = Cost(curves * _BYTES_PER_CURVE, lambda _: curves * _SECONDS_PER_CURVE)
        # Runs are held one scenario at a time. Figures also solve the study's own sizes.
        held = max(distributions.values(), default=0) * settings.replicates
        rows = held * len(study.scenarios) * len(settings.variants)
        states = max(study.households.max_size, study.workplaces.max_size) ** 2 / 2
        self.reading = Cost(
            held * _BYTES_PER_ROW + 2 * states * _BYTES_PER_STATE,
            lambda _: rows * _SECONDS_PER_ROW + _LIMIT_SWEEPS * states * _SECONDS_PER_STATE,
        )
        # Claims follow the limit on one distribution in ten, under two variants.
        limits = sum(distributions.values()) / 10 * 2 * len(study.scenarios)
        limit_seconds = _LIMIT_SWEEPS * size**2 / 2 * _SECONDS_PER_STATE
        self.claims = Cost(
            self.reading.bytes + self.exact.bytes,
            lambda wildcards: self.reading.seconds(wildcards) + limits * limit_seconds,
        )
