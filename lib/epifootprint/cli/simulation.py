"""`epifootprint simulate`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import epifootprint as ef

from . import display
from .options import (
    DiseaseOptions,
    Json,
    RateOptions,
    SizeOptions,
    option,
    whole_number,
    with_groups,
)

if TYPE_CHECKING:
    import pandas as pd

_OUTBREAK = 0.03  # of the population, as in the article
_MOST_ROWS = 20


def _count(help_text: str) -> Any:
    return option("Runs", help_text, "N", parser=whole_number)


@with_groups
def simulate(
    rates: RateOptions,
    disease: DiseaseOptions,
    sizes: SizeOptions,
    population: Annotated[int, _count("The number of people.")] = 100_000,
    runs: Annotated[int, _count("The number of epidemics.")] = 1,
    seed: Annotated[int, _count("The same seed gives the same runs.")] = 0,
    initial_infected: Annotated[int, _count("How many are infectious at first.")] = 1,
    threads: Annotated[int, _count("How many runs go on at once.")] = 1,
    output: Annotated[
        Path | None, option("Runs", "Save the runs in a new CSV file.", "FILE")
    ] = None,
    json: Json = False,
) -> None:
    """Simulate epidemics exactly.

    Example: epifootprint simulate --scenario 1 --runs 100 --threads 2 --output runs.csv
    """
    model = rates.model(sizes, disease)
    if output is not None:
        _check_new(output)
    with display.progress("Simulating", runs) as advance:
        table = ef.simulate(
            model, population, runs, seed, initial_infected, threads, progress=advance
        )
    if json:
        display.print_json(
            {"population": population, "seed": seed, "runs": table.to_dict("records")}
        )
    else:
        _print_runs(table, population)
    if output is not None:
        try:
            table.to_csv(output, mode="x")
        except OSError as error:
            raise ValueError(f"{output} was not written whole: {error.strerror}") from None


def _check_new(path: Path) -> None:
    """Before the runs, so that they are not made for nothing."""
    if path.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError(f"--output {path} would hold CSV. End its name with .csv")
    if path.exists():
        raise ValueError(f"--output {path} exists already. Remove it, or choose another name")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise ValueError(f"--output {path} is not in a folder that you can write to")


def _print_runs(table: "pd.DataFrame", population: int) -> None:
    header = ("Final size", "Peak size", "Peak time", "Duration", "General", "Home", "Work")
    if len(table) <= _MOST_ROWS:
        display.print_table(("Run", *header), table.itertuples())
    outbreaks = table[table["final_size"] > _OUTBREAK * population]
    print(
        f"{len(outbreaks):,} of {len(table):,} runs infect more than 3 % of {population:,} people."
    )
    if len(outbreaks) > 1:
        print()
        rows = [("Mean", *outbreaks.mean()), ("SD", *outbreaks.std())]
        display.print_table(("Over them", *header), rows)
