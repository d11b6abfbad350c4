"""`epifootprint compare`."""

import os
from dataclasses import asdict
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import epifootprint as ef

from ..reading.new_files import new_file
from . import display, pictures
from .model_options import ModelOptions
from .options import Json, check_output, option
from .simulation import RunOptions, count_option

if TYPE_CHECKING:
    from epifootprint import Comparison


def compare(
    policies: Annotated[
        Path, typer.Argument(help="A table with a row for each measure.", metavar="POLICIES")
    ],
    options: ModelOptions,
    run: RunOptions,
    runs: Annotated[int, count_option("The number of epidemics under each policy.")] = 100,
    output: Annotated[
        Path | None, option("Output", "The new page. Default: comparison.html.", "FILE")
    ] = None,
    plot: Annotated[Path | None, pictures.flag("the curves")] = None,
    plot_costs: Annotated[Path | None, pictures.flag("infections averted against costs")] = None,
    json: Json = False,
) -> None:
    """Simulate policies against doing nothing, and write a page on them.

    Example: epifootprint compare policies.csv --model model.yaml
    """
    from ..core.measures import NOTHING
    from ..presenting import wording

    page = output if output or json else _free_name()
    check_output("output", page, "a web page", ".html")
    files = [path.resolve() for path in (page, plot, plot_costs) if path]
    if len(set(files)) < len(files):
        raise ValueError("--output, --plot and --plot-costs need a file each")
    model, notes = options.read_with_notes()
    named = ef.read_policies(policies, model)
    with display.progress("Simulating", runs * (len(named) + 1)) as advance:
        comparison = ef.compare(model, named, runs=runs, **vars(run), progress=advance)

    if json:
        _print_json(comparison, {"population": run.population, "runs": runs, "seed": run.seed})
    else:
        for table in (wording.outcomes, wording.costs, wording.phases, wording.fates):
            frame = table(comparison)
            display.print_table(("Policy", *frame), frame.itertuples())
        if (comparison.summary["outbreaks"] < runs).any():
            print(f"Averted: for each outbreak of “{NOTHING}”, prevented outbreaks included.")
        print("Days lost are counted until the last case recovers.")
    for warning in comparison.warnings:
        display.note(f"Warning: {warning}")
    if plot:
        pictures.save(comparison.plot_curves(), plot)
    if plot_costs:
        pictures.save(comparison.plot_costs(), plot_costs)
    if page:
        text = comparison.to_html([*notes, f"Policies: {policies.name}. Seed: {run.seed}."])
        with new_file(page) as file:
            file.write(text.encode(errors="replace"))
        display.note(f"The page is {page}")


def _free_name() -> Path:
    names = chain(["comparison.html"], (f"comparison-{number}.html" for number in count(2)))
    return Path(next(name for name in names if not os.path.lexists(name)))


def _print_json(comparison: "Comparison", settings: dict[str, int]) -> None:
    phases = comparison.phases.set_index("policy")
    policies = [
        {
            **row,
            "measures": [asdict(each) for each in comparison.policies[row["policy"]]],
            "phases": phases.loc[[row["policy"]]].to_dict("records"),
        }
        for row in comparison.summary.reset_index().to_dict("records")
    ]
    display.print_json({**settings, "policies": policies})
