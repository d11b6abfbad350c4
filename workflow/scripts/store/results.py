"""Raw runs and exact values as tables, read one scenario at a time."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import epifootprint as ef
from runner.job import Job
from study.scenarios import Scenario
from study.seeds import seed_for
from study.sets import TELEWORK

from .files import as_text, atomic, check_whole, from_text, read_distributions

_RUN_COLUMNS = ["scenario", "distribution", "replicate", "population", "final_size", "peak_size"]
_RATES = ["lambda_h", "lambda_w", "beta_g", "gamma"]
_TEXT_COLUMNS = ("scenario", "label", "policy")


def write_table(path: Path, table: pd.DataFrame) -> None:
    text_columns = table.select_dtypes(exclude=["number", "bool"])
    guarded = table.assign(**{name: table[name].map(as_text) for name in text_columns})
    with atomic(path) as partial:
        guarded.to_csv(partial, index=False, float_format="%.7g", lineterminator="\n")


def read_table(path: Path, **options: Any) -> Any:
    """Names stay text, be they `1`, `NA` or `=x`. Only an empty cell is missing."""
    converters = dict.fromkeys(_TEXT_COLUMNS, from_text)
    return pd.read_csv(
        path, converters=converters, keep_default_na=False, na_values=[""], **options
    )


class Results:
    """What a figure, a table or a claim may read: the inputs and parameters of its rule."""

    def __init__(self, job: Job) -> None:
        self._input, self._params = job.input, job.params
        self.households = ef.Sizes(job.params.households)
        self.workplaces = ef.Sizes(job.params.workplaces)
        self.scenarios: list[Scenario] = job.params.scenarios
        self.options: dict[str, Any] = getattr(job.params, "options", {})
        self._sets = {path.stem: path for path in job.input.sets}
        self._exact: dict[tuple[str, str], pd.DataFrame] = {}

    def scenario(self, name: str) -> Scenario:
        return next(each for each in self.scenarios if each.name == name)

    def model(self, scenario: Scenario, workplaces: ef.Sizes | None = None) -> ef.Model:
        """The SIR model of a scenario, on the study's own sizes by default."""
        return scenario.model(self.households, workplaces or self.workplaces)

    def own_values(self, scenario: Scenario) -> dict[str, float]:
        """The scenario's growth rate, R_I and shares, on the study's own sizes."""
        model = self.model(scenario)
        return {"growth_rate": ef.growth_rate(model), **ef.reproduction_number(model)._asdict()}

    @property
    def set_names(self) -> list[str]:
        return list(self._sets)

    @property
    def outbreak_threshold(self) -> float:
        return self._params.outbreak_threshold

    def workplaces_of(self, set_name: str) -> dict[str, ef.Sizes]:
        return read_distributions(self._sets[set_name])[1]

    def distributions(self, set_name: str) -> pd.DataFrame:
        """A row per distribution, with its moments."""
        rows = [
            (name, sizes.mean, sizes.variance, sizes.max_size, ef.teleworking_rate(sizes))
            for name, sizes in self.workplaces_of(set_name).items()
        ]
        columns = ["distribution", "mean", "variance", "max_size", "teleworking_rate"]
        return pd.DataFrame(rows, columns=columns)

    def exact(self, variant: str, set_name: str) -> pd.DataFrame:
        """A row per scenario and distribution, with its moments and what theory says of it."""
        if (variant, set_name) not in self._exact:
            self._exact[variant, set_name] = self._read_exact(variant, set_name)
        return self._exact[variant, set_name].copy()

    def runs(self, variant: str, set_name: str) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        """Each scenario's runs beside their exact values, with sizes as shares of everybody."""
        (path,) = (each for each in self._input.runs if each.stem == f"{variant}_{set_name}")
        (shape,) = (
            each
            for each in self._params.run_files
            if (each.variant, each.set_name) == (variant, set_name)
        )
        check_whole(path, shape.rows)
        known = (
            self.distributions(set_name) if set_name == TELEWORK else self.exact(variant, set_name)
        )
        scenarios = {each.name: each for each in self.scenarios}
        columns = [*_RUN_COLUMNS, "seed", *_RATES]
        with read_table(path, usecols=columns, chunksize=shape.rows_per_scenario) as chunks:
            for runs in chunks:
                if (name := runs["scenario"].iloc[0]) in scenarios:
                    self._check_origin(path, runs.iloc[0], variant, scenarios[name])
                    runs = runs.drop(columns=["seed", *_RATES])
                    for size in ("final_size", "peak_size"):
                        runs[size] = runs[size] / runs["population"]
                    runs["outbreak"] = runs["final_size"] > self.outbreak_threshold
                    yield scenarios[name], runs.merge(known)

    def plotted(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs that a scatter plot shows: a large study has too many to draw or to hold."""
        return runs[runs["replicate"] <= self._params.plotted_replicates]

    def plotted_runs(self, variant: str, set_name: str) -> pd.DataFrame:
        return pd.concat(
            [self.plotted(runs) for _, runs in self.runs(variant, set_name)], ignore_index=True
        )

    def illustration(self) -> pd.DataFrame:
        return self.illustrations()[0]

    def illustrations(self) -> list[pd.DataFrame]:
        return [read_table(path) for path in self._input.illustration]

    def _check_origin(self, path: Path, run: pd.Series, variant: str, scenario: Scenario) -> None:
        """Snakemake can be told to keep a file whatever has changed, as by `--touch`."""
        identity = (variant, scenario.name, run["distribution"], int(run["replicate"]))
        if (
            run["seed"] != seed_for(self._params.seed, *identity)
            or run["population"] != self._params.population
            or not all(math.isclose(run[rate], getattr(scenario, rate)) for rate in _RATES)
        ):
            raise ef.Refusal(
                f"{path} holds the runs of another config",
                "Delete it and run the workflow again",
                kind="conflict",
            )

    def _read_exact(self, variant: str, set_name: str) -> pd.DataFrame:
        paths = {(*path.parts[-3:-1], path.stem): path for path in self._input.exact}
        distributions, tables = self.distributions(set_name), []
        for scenario in self.scenarios:
            if path := paths.get((variant, set_name, scenario.key)):
                check_whole(path, len(distributions))
                tables.append(read_table(path).assign(scenario=scenario.name))
        return pd.concat(tables, ignore_index=True).merge(distributions)
