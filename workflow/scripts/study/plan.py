"""The jobs of a study: for each rule, what each job reads, writes and depends on."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from . import catalogue
from .definition import Study
from .published import other_inputs, other_scale
from .scenarios import Scenario
from .sets import TELEWORK, set_count
from .slices import Slice, source_digest

# What jobs import. A digest of it goes into their slices, or an edit would go unnoticed.
_EVERY_JOB = ("store/files.py", "study/job.py", "lib/checks.py", "lib/sizes.py", "package/numpy")
_MODEL = ("lib/model.py", "study/scenarios.py", "study/variants.py")
SIMULATOR = (*_MODEL, "lib/compiled.py", "lib/simulation/*.py", "study/seeds.py", "package/numba")
_THEORY = (*SIMULATOR, "lib/theory/*.py", "lib/teleworking.py", "package/scipy")
_SETS = ("lib/mixtures.py", "lib/teleworking.py", "study/sets.py", "study/seeds.py")
_PUBLISHED = ("study/published.py", "../../config/published.yaml")
_ANALYSIS = (*_THEORY, *_PUBLISHED, "store/results.py", "study/sets.py", "package/pandas")
_DRAWING = (
    *(f"figures/{shared}.py" for shared in ("style", "boxes", "trees")),
    *("study/genealogy.py", "package/matplotlib"),
)

FIGURE_FORMATS = ("pdf", "png", "csv")


@dataclass(frozen=True)
class Task:
    """One job, or the jobs of one batch. Paths are relative to the results."""

    slice: Slice
    inputs: list[str]
    label: str  # for the progress message
    runs: int = 0  # how many epidemics it simulates per replicate


@dataclass(frozen=True)
class RunFile:
    """A file of raw runs: scenario after scenario, each with the same number of rows."""

    variant: str
    set_name: str
    scenarios: list[Scenario]
    distributions: int

    @property
    def name(self) -> str:
        return f"{self.variant}_{self.set_name}"


class Plan:
    """`tasks[rule][name]` is the task whose output carries that name.

    What is costly to make has the digest of its slice in its name. It is never overwritten by
    another study, and is found again when a change is undone.
    """

    def __init__(self, study: Study) -> None:
        self.study, self._settings = study, study.settings
        self.results = study.results
        self.tasks: dict[str, dict[str, Task]] = defaultdict(dict)
        self._sizes = {
            "households": list(study.households.items()),
            "workplaces": list(study.workplaces.items()),
        }
        listed = catalogue.figures(self._settings.variants)
        self.figures = [figure for figure in listed if self._can_draw(figure)]
        self._left_out = [figure.id for figure in listed if figure not in self.figures]
        self.run_files = self._run_files()
        used_sets = sorted({*self._settings.sets, *(each.set_name for each in self.run_files)})
        self._set_files = {name: self._add_set(name) for name in used_sets}
        self._exact_files = {each.name: self._add_exact(each) for each in study.scenarios}
        for run_file in self.run_files:
            self._add_runs(run_file)
        for figure in self.figures:
            self._add_figure(figure)
        self._add_summaries()

    def slice_folder(self, rule: str, name: str) -> Path:
        return self.results / "work/slices" / rule / name

    def store_slices(self) -> None:
        for rule, tasks in self.tasks.items():
            for name, task in tasks.items():
                task.slice.store(self.slice_folder(rule, name))

    def figure_files(self, formats: Iterable[str] = FIGURE_FORMATS) -> list[str]:
        return [f"figures/{figure.stem}.{suffix}" for suffix in formats for figure in self.figures]

    @staticmethod
    def table_files(formats: Iterable[str] = ("csv", "tex")) -> list[str]:
        return [f"tables/{stem}.{suffix}" for suffix in formats for stem in catalogue.TABLES]

    def _add(
        self,
        rule: str,
        name: str,
        label: str,
        sources: Iterable[str],
        content: Mapping[str, Any],
        inputs: Iterable[str] = (),
        *,
        costly: bool = False,
        runs: int = 0,
    ) -> str:
        """Add a task and return its name."""
        job_slice = Slice(
            {**content, "code": source_digest(f"stages/{rule}.py", *_EVERY_JOB, *sources)}
        )
        name = f"{name}-{job_slice.digest}" if costly else name
        self.tasks[rule][name] = Task(job_slice, list(dict.fromkeys(inputs)), label, runs)
        return name

    def _can_draw(self, figure: catalogue.Figure) -> bool:
        variants = self._settings.variants
        if figure.illustration == "trajectories" and "sir" not in variants:
            return False
        has_runs = figure.set_name is None or (
            figure.set_name in (*self._settings.sets, TELEWORK)
            and bool(figure.variants)
            and set(figure.variants) <= set(variants)
        )
        return has_runs and bool(self._shown(figure))

    def _shown(self, figure: catalogue.Figure) -> list[Scenario]:
        names = self.study.shown_in.get(figure.shows or "")
        return [each for each in self.study.scenarios if names is None or each.name in names]

    def _run_files(self) -> list[RunFile]:
        """The runs that some figure needs, and no others."""
        needed: dict[tuple[str, str], set[Scenario]] = defaultdict(set)
        for figure in self.figures:
            for variant in figure.variants:
                needed[variant, figure.set_name or ""].update(self._shown(figure))
        return [
            RunFile(
                variant,
                set_name,
                [each for each in self.study.scenarios if each in scenarios],
                set_count(self.study.recipe(set_name)),
            )
            for (variant, set_name), scenarios in sorted(needed.items())
        ]

    def _add_set(self, name: str) -> str:
        content = {"recipe": self.study.recipe(name), "households": self._sizes["households"]}
        label = f"set {name}"
        stem = self._add("distributions", name, label, _SETS, content, costly=True)
        path = f"work/distributions/{stem}.csv"
        self._add("publish", name, label, (), {"file": path}, [path])
        return path

    def _add_exact(self, scenario: Scenario) -> dict[str, Any]:
        """The scenario's exact values, on every distribution and variant that it is run on."""
        run_files = [
            each
            for each in self.run_files
            if scenario in each.scenarios and each.set_name != TELEWORK
        ]
        cases = [
            (each.variant, each.set_name, self._set_files[each.set_name]) for each in run_files
        ]
        content = {
            "scenario": scenario.rates_only(),
            "cases": cases,
            "population": self._settings.population,
        }
        label, inputs = f"scenario {scenario.name}", [case[2] for case in cases]
        name = self._add("exact", _slug(scenario), label, _THEORY, content, inputs, costly=True)
        rows = sum(each.distributions for each in run_files)
        return {"path": f"work/exact/{name}.csv", "rows": rows}

    def _add_runs(self, run_file: RunFile) -> None:
        settings, sizes = self._settings, self._set_files[run_file.set_name]
        edges = [*range(0, settings.replicates, settings.batch_replicates), settings.replicates]
        blocks = list(pairwise(edges))
        batches = []
        for scenario in run_file.scenarios:
            content = {
                "variant": run_file.variant,
                "scenario": scenario.rates_only(),
                "distributions": sizes,
                "population": settings.population,
                "seed": settings.seed,
            }
            name = self._add(
                "simulate",
                f"{run_file.name}_{_slug(scenario)}",
                f"{run_file.variant}, scenario {scenario.name}, set {run_file.set_name}",
                SIMULATOR,
                content,
                [sizes],
                costly=True,
                runs=run_file.distributions,
            )
            batches.append(
                [f"work/batches/{name}/{first + 1}-{last}.csv" for first, last in blocks]
            )
        content = {
            "batches": batches,
            "replicates": [last - first for first, last in blocks],
            "distributions": run_file.distributions,
        }
        inputs = [path for paths in batches for path in paths]
        self._add("gather", run_file.name, run_file.name, (), content, inputs)

    def _reading(
        self, run_files: list[RunFile], scenarios: list[Scenario]
    ) -> tuple[dict[str, Any], list[str]]:
        """What `results.Results` needs to read these runs, and the files that it opens."""
        content: dict[str, Any] = {"scenarios": scenarios, **self._sizes}
        if not run_files:
            return content, []
        sets = {each.set_name: self._set_files[each.set_name] for each in run_files}
        exact = {each.name: self._exact_files[each.name] for each in scenarios}
        exact = exact if set(sets) != {TELEWORK} else {}
        content |= {
            "runs": {
                each.name: {
                    "scenarios": len(each.scenarios),
                    "rows_per_scenario": each.distributions * self._settings.replicates,
                }
                for each in run_files
            },
            "sets": sets,
            "exact": exact,
            "outbreak_threshold": self._settings.outbreak_threshold,
            "plotted_replicates": self._settings.plotted_replicates,
        }
        runs = [f"runs/{each.name}.csv" for each in run_files]
        return content, [*runs, *sets.values(), *(each["path"] for each in exact.values())]

    def _add_figure(self, figure: catalogue.Figure) -> None:
        run_files = [
            each
            for each in self.run_files
            if each.set_name == figure.set_name and each.variant in figure.variants
        ]
        scenarios = self._shown(figure) if figure.shows or run_files else []
        content, inputs = self._reading(run_files, scenarios)
        content["figure"] = {
            "module": figure.module,
            "variants": figure.variants,
            "set_name": figure.set_name,
            "from_article": figure.from_article,
            **figure.options,
        }
        if figure.illustration:
            content["illustration"] = self._add_illustration(figure.illustration, scenarios)
            inputs.append(content["illustration"])
        sources = (*_ANALYSIS, *_DRAWING, f"figures/{figure.module}.py")
        self._add("figure", figure.stem, catalogue.number_of(figure.stem), sources, content, inputs)

    def _add_illustration(self, kind: str, scenarios: list[Scenario]) -> str:
        settings = self._settings
        content: dict[str, Any] = {"seed": settings.seed}
        if kind == "trajectories":
            content |= {
                "scenario": scenarios[0].rates_only(),
                "population": settings.population,
                "count": settings.trajectories,
                "outbreak_threshold": settings.outbreak_threshold,
                **self._sizes,
            }
        sources = SIMULATOR if kind == "trajectories" else (*SIMULATOR, "study/genealogy.py")
        return f"work/{kind}/{self._add(kind, 'runs', kind, sources, content, costly=True)}.csv"

    def _add_summaries(self) -> None:
        study, settings = self.study, self._settings
        inputs_differ, scale_differs = other_inputs(study), other_scale(study)
        sets = {name: self._set_files[name] for name in settings.sets}

        content, _ = self._reading([], study.scenarios)
        presenting = ("study/catalogue.py", "report/presentation.py")
        sources = [*_ANALYSIS, *presenting]
        self._add("tabulate", "all", "", sources, content | {"sets": sets}, sets.values())

        content, inputs = self._reading([] if inputs_differ else self.run_files, study.scenarios)
        content |= {"inputs_differ": inputs_differ, "scale_differs": scale_differs}
        self._add("claims", "all", "", (*_ANALYSIS, "claims/*.py"), content, inputs)

        content = {
            "figures": [(each.stem, each.caption, each.from_article) for each in self.figures],
            "left_out": self._left_out,
            "outbreak_threshold": settings.outbreak_threshold,
            "no_verdicts": inputs_differ + scale_differs,
            "population": settings.population,
            "seed": settings.seed,
            "runs": settings.replicates
            * sum(each.distributions * len(each.scenarios) for each in self.run_files),
            **self._sizes,
        }
        shown = ["claims.csv", *self.figure_files(["png"]), *self.table_files(["csv"])]
        sources = ["report/templates/*", "report/pages.py", *presenting, *_PUBLISHED]
        self._add("report", "all", "", sources, content, shown)
        self._add("verdicts", "all", "", sources, content, ["claims.csv"])

        files = [
            *(f"distributions/{name}.csv" for name in self._set_files),
            *(f"runs/{each.name}.csv" for each in self.run_files),
            *self.figure_files(),
            *self.table_files(),
            "claims.csv",
            "report.html",
        ]
        content = {
            "config": settings.model_dump(),
            "scenarios": study.scenarios,
            "shown_in": study.shown_in,
            "simulator_sha256": source_digest(*SIMULATOR),
            "files": files,
            **self._sizes,
        }
        self._add("manifest", "all", "", ["store/manifest_format.py"], content, files)


def _slug(scenario: Scenario) -> str:
    """A hint of the name that is safe in a path. The digest that follows makes it unique."""
    plain = unicodedata.normalize("NFKD", scenario.name).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", plain.lower()))[:30] or "scenario"
