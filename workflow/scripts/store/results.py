"""Raw runs and exact values as tables, read one scenario at a time."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

import epifootprint as ef
from epifootprint.teleworking import teleworking_rate
from study.job import Job
from study.scenarios import Scenario
from study.sets import TELEWORK

from .files import as_text, atomic, check_whole, from_text, read_distributions

_RUN_COLUMNS = ["scenario", "distribution", "replicate", "population", "final_size", "peak_size"]
_TEXT_COLUMNS = ("scenario", "label")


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
    """What a figure, a table or a claim may read: the files that its slice lists."""

    def __init__(self, job: Job) -> None:
        self._slice, self._folder = job.slice, job.results
        self.households, self.workplaces = job.sizes()
        self.scenarios = [Scenario(**each) for each in job.slice["scenarios"]]
        self.options: dict[str, Any] = job.slice.get("figure", {})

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
        return list(self._slice["sets"])

    def distributions(self, set_name: str) -> pd.DataFrame:
        """A row per distribution, with its moments."""
        _, workplaces = read_distributions(self._folder / self._slice["sets"][set_name])
        rows = [
            (name, sizes.mean, sizes.variance, sizes.max_size, teleworking_rate(sizes))
            for name, sizes in workplaces.items()
        ]
        columns = ["distribution", "mean", "variance", "max_size", "teleworking_rate"]
        return pd.DataFrame(rows, columns=columns)

    def exact(self, variant: str, set_name: str) -> pd.DataFrame:
        """A row per scenario and distribution, with its moments and what theory says of it."""
        values = self._exact_values
        return values[values["variant"] == variant].merge(self.distributions(set_name))

    def runs(self, variant: str, set_name: str) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        """Each scenario's runs beside their exact values, with sizes as shares of everybody."""
        path = self._folder / f"runs/{variant}_{set_name}.csv"
        shape = self._slice["runs"][path.stem]
        check_whole(path, shape["scenarios"] * shape["rows_per_scenario"])
        known = (
            self.distributions(set_name) if set_name == TELEWORK else self.exact(variant, set_name)
        )
        scenarios = {each.name: each for each in self.scenarios}
        with read_table(path, usecols=_RUN_COLUMNS, chunksize=shape["rows_per_scenario"]) as chunks:
            for runs in chunks:
                if (name := runs["scenario"].iloc[0]) in scenarios:
                    for size in ("final_size", "peak_size"):
                        runs[size] = runs[size] / runs["population"]
                    runs["outbreak"] = runs["final_size"] > self._slice["outbreak_threshold"]
                    yield scenarios[name], runs.merge(known)

    def plotted(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs that a scatter plot shows: a large study has too many to draw or to hold."""
        return runs[runs["replicate"] <= self._slice["plotted_replicates"]]

    def plotted_runs(self, variant: str, set_name: str) -> pd.DataFrame:
        return pd.concat(
            [self.plotted(runs) for _, runs in self.runs(variant, set_name)], ignore_index=True
        )

    def illustration(self) -> pd.DataFrame:
        return read_table(self._folder / self._slice["illustration"])

    @cached_property
    def _exact_values(self) -> pd.DataFrame:
        tables = []
        for scenario in self.scenarios:
            file = self._slice["exact"][scenario.name]
            check_whole(self._folder / file["path"], file["rows"])
            tables.append(read_table(self._folder / file["path"]).assign(scenario=scenario.name))
        return pd.concat(tables, ignore_index=True)
