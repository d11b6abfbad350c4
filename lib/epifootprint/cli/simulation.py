"""`epifootprint simulate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import epifootprint as ef

from ..reading.new_files import new_file
from . import display, pictures
from .model_options import ModelOptions
from .options import Json, check_output, option

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _NEVER = 20, 1e300
_TITLES = {
    "final_size": "Final size",
    "peak_size": "Peak size",
    "peak_time": "Peak time",
    "duration": "Duration",
    "infections_general": "General",
    "infections_household": "Home",
    "infections_workplace": "Work",
    "infections_school": "School",
    "infections_imported": "Imported",
}


def count_option(help_text: str) -> Any:
    return option("Runs", help_text, "N")


@dataclass(frozen=True)
class RunOptions:
    """Keywords of `simulate`. Each command has its own default for `runs`."""

    population: Annotated[int | None, count_option("The number of people. Default: 100,000.")] = (
        None
    )
    seed: Annotated[int, count_option("The same seed gives the same runs.")] = 0
    initial_infected: Annotated[
        int | None, count_option("The number of initial cases. Default: 1.")
    ] = None
    infected_so_far: Annotated[
        float | None,
        option(
            "Runs", "Let day 0 be when this share of the population has been infected.", "SHARE"
        ),
    ] = None
    imports: Annotated[
        float | None,
        option(
            "Runs",
            "Imported infections a day, if all were susceptible. Without a fit, it needs --days.",
            "RATE",
        ),
    ] = None
    days: Annotated[float | None, option("Runs", "Stop on this day.", "DAY")] = None
    threads: Annotated[int | None, count_option("How many runs are simulated in parallel.")] = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


def simulate(
    options: ModelOptions,
    run: RunOptions,
    runs: Annotated[int, count_option("The number of epidemics.")] = 1,
    output: Annotated[
        Path | None, option("Runs", "Save the runs in a new CSV file.", "FILE")
    ] = None,
    plot: Annotated[Path | None, pictures.flag("the curves")] = None,
    json: Json = False,
) -> None:
    """Simulate stochastic epidemics, event by event.

    Example: epifootprint simulate --scenario 1 --runs 100 --threads 2 --output runs.csv
    """
    check_output("output", output, "CSV", ".csv")
    model = options.read()
    given: dict[str, Any] = {"population": 100_000, **run.given}
    # Unless they are drawn or begin before day 0, the curves need only a first and a last row.
    step = None if plot or run.infected_so_far else _NEVER
    with display.progress("Simulating", runs) as advance:
        table, curves = ef.run_epidemics(model, runs=runs, **given, progress=advance, step=step)
    if plot:
        pictures.save(ef.plot_runs(curves), plot)
    if output is not None:
        with new_file(output) as file:
            table.to_csv(file)
    if json:
        display.print_json(
            {"population": given["population"], "seed": run.seed, "runs": table.to_dict("records")}
        )
    else:
        _print_runs(table, curves)


def _print_runs(table: "pd.DataFrame", curves: "pd.DataFrame") -> None:
    from ..presenting.wording import outbreak_rule
    from ..projection.curves import OUTBREAK, outbreaks

    header = [_TITLES[name] for name in table.columns]
    print("Sizes are numbers of people. The last columns count infections by where they happen.\n")
    if len(table) <= _MOST_ROWS:
        display.print_table(("Run", *header), table.itertuples())
    kept = table[outbreaks(curves)]
    print(f"{len(kept):,} of {len(table):,} runs are outbreaks.")
    display.print_paragraph(outbreak_rule(curves, OUTBREAK))
    if len(kept) > 1:
        display.print_table(("Outbreaks", *header), [("Mean", *kept.mean()), ("SD", *kept.std())])
