"""Writes tables 1, 2, 3, B1 and C1."""

from collections.abc import Callable

import pandas as pd

import epifootprint as ef
from report.presentation import latex_table, shown_cells
from runner.job import Job
from store.files import write_text
from store.results import Results, write_table
from study.catalogue import number_of
from study.published import (
    has_reference_sizes,
    published,
    published_row,
    reconstruction_note,
    same_sizes,
)


def run(job: Job) -> None:
    results = Results(job)
    for path, tex in zip(job.output.csv, job.output.tex, strict=True):
        number = number_of(path.stem)
        write_table(path, _TABLES[number](results))
        note = reconstruction_note(results.workplaces) if number in ("2", "B1") else ""
        write_text(tex, latex_table(shown_cells(path), note))


def _household_sizes(results: Results) -> pd.DataFrame:
    sizes = results.households
    return pd.DataFrame({"size": sizes.support, "share_of_households": sizes.shares})


def _size_distributions(results: Results) -> pd.DataFrame:
    groups = {
        name: pd.DataFrame(
            [{"mean": sizes.mean, "variance": sizes.variance, "max_size": sizes.max_size}]
        )
        for name, sizes in (("households", results.households), ("workplaces", results.workplaces))
    } | {name: results.distributions(name) for name in results.set_names}
    comparable = {
        "households": same_sizes(results.households, ef.REFERENCE_HOUSEHOLDS),
        "workplaces": same_sizes(results.workplaces, ef.REFERENCE_WORKPLACES),
    }
    rows = []
    for name, group in groups.items():
        printed = published()["distributions"][name] if comparable.get(name, True) else {}
        row: dict[str, object] = {
            "distributions": name.capitalize() if name in comparable else f"Set {name}"
        }
        row |= {"count": len(group), "published_count": printed.get("count")}
        for moment in ("mean", "variance"):
            ends = zip(
                ("lowest", "highest"),
                group[moment].agg(["min", "max"]),
                printed.get(moment, [None] * 2),
                strict=True,
            )
            for end, value, theirs in ends:
                row |= {f"{end}_{moment}": value, f"published_{end}_{moment}": theirs}
        rows.append(
            row
            | {"max_size": group["max_size"].max(), "published_max_size": printed.get("max_size")}
        )
    return pd.DataFrame(rows)


def _scenarios(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {"scenario": each.name, "description": each.description} for each in results.scenarios
    )


def _scenario_values(results: Results) -> pd.DataFrame:
    comparable, rows = has_reference_sizes(results.households, results.workplaces), []
    for scenario in results.scenarios:
        values = results.own_values(scenario)
        printed = published_row(scenario) if comparable else {}
        row: dict[str, object] = {"scenario": scenario.name}
        for key in ("growth_rate", "r_i", "p_h", "p_w", "p_g"):
            row |= {key: values[key], f"published_{key}": printed.get(key)}
        row |= {key: getattr(scenario, key) for key in ("lambda_h", "lambda_w", "beta_g", "gamma")}
        rows.append(row | {"published_lambda_w": printed.get("lambda_w")})
    return pd.DataFrame(rows)


def _methods(_results: Results) -> pd.DataFrame:
    rows = [
        (
            "Mean infections I_H and I_W",
            "Exact: one sweep over a structure's states, or susceptibility sets for Gamma periods",
            "Averages of 10,000 to 50,000 simulated structures",
        ),
        (
            "R_I, p_G, p_H and p_W",
            "Exact: the root and the terms of one scalar equation",
            "Leading eigenvalue and eigenvector of a matrix",
        ),
        (
            "Growth rate r",
            "Exact: one scalar equation, with Laplace transforms from the same sweep",
            "Spectral radius of a matrix, with transforms by matrix inversion or by simulation",
        ),
        (
            "Growth rate r, Gamma periods",
            "Seeded simulation of the timing in single structures, scaled to the exact means",
            "Simulation of single structures",
        ),
        (
            "Peak and final size",
            "Gillespie's method with thinning; also the exact final size and the limit for large N",
            "Gillespie's method",
        ),
        (
            "Reduced model",
            "Numerical integration for the peak, and the final-size equation",
            "Numerical integration",
        ),
        (
            "Rates from targets",
            "Exact inversion, by one scalar root per rate",
            "Minimisation of a squared error",
        ),
    ]
    return pd.DataFrame(rows, columns=["quantity", "here", "in_the_article"])


_TABLES: dict[str, Callable[[Results], pd.DataFrame]] = {
    "1": _household_sizes,
    "2": _size_distributions,
    "3": _scenarios,
    "B1": _scenario_values,
    "C1": _methods,
}
