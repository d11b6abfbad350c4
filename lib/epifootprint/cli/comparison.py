"""`epifootprint compare`."""

import os
from dataclasses import asdict, dataclass
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from ..core.refusals import Refusal
from ..reading.new_files import new_file
from ..reading.phrases import with_flags
from . import display, pictures
from .model_options import ModelOptions
from .options import Json, check_output, option
from .simulation import RunOptions, count_option

if TYPE_CHECKING:
    from epifootprint import Comparison


@dataclass(frozen=True)
class Question:
    """Keywords of `compare`."""

    baseline: Annotated[
        str | None,
        option("Question", "Measure the others against this policy. Default: Do nothing.", "NAME"),
    ] = None
    label: Annotated[
        str | None,
        option("Question", "For a fit: what its file counts, such as admissions.", "WORDS"),
    ] = None
    stay: Annotated[
        float | None,
        option("Question", "For a fit: the mean days for which each holds a bed.", "DAYS"),
    ] = None
    capacity: Annotated[
        float | None,
        option("Question", "With --stay: give the chance of passing this many beds.", "BEDS"),
    ] = None


def compare(
    policies: Annotated[
        Path, typer.Argument(help="A table with a row for each measure.", metavar="POLICIES")
    ],
    options: ModelOptions,
    run: RunOptions,
    question: Question,
    runs: Annotated[
        int | None,
        count_option(
            "The number of epidemics under each policy. Default: 100, or all those of a fit."
        ),
    ] = None,
    sample: Annotated[
        int | None,
        count_option(
            "For a fit: simulate this many people, and scale the results to the population."
        ),
    ] = None,
    drift: Annotated[
        float | None,
        option(
            "Runs",
            "For a fit: the random weekly change in contacts outside the home. Default: as fitted.",
            "SHARE",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        option("Output", "Write the web page to this new file. Default: comparison.html.", "FILE"),
    ] = None,
    csv: Annotated[
        Path | None, option("Output", "Save the numbers by date and quantile as CSV.", "FILE")
    ] = None,
    plot: Annotated[Path | None, pictures.flag("the curves")] = None,
    plot_costs: Annotated[Path | None, pictures.flag("infections averted against costs")] = None,
    json: Json = False,
) -> None:
    """Compare policies with doing nothing or another baseline, and write the results as a web page.

    A fit that was saved with --population is continued from its last count, for 365 days and with
    one import a day for each million people. Its policies may have dates, and the
    results are in what its file counts.

    Example: epifootprint compare policies.csv --model model.yaml
    """
    from ..comparison.running import RUNS
    from ..presenting.page import as_csv

    page = output if output or json else _free_name()
    check_output("output", page, "a web page", ".html")
    check_output("csv", csv, "CSV", ".csv")
    files = [path.resolve() for path in (page, csv, plot, plot_costs) if path]
    if len(set(files)) < len(files):
        raise Refusal("--output, --csv, --plot and --plot-costs need a file each", kind="conflict")
    model, notes = options.read_with_notes()
    fit = ef.read_fit(options.model) if options.model else None
    if fit and fit.model != model:
        raise Refusal(
            f"{options.model} holds a fit, whose epidemics would no longer match the counts under "
            "another model",
            "Leave out the flags that change it, or give them to `epifootprint fit`",
            kind="conflict",
        )
    named = ef.read_policies(policies, model)
    each = runs or (len(fit.members) if fit else RUNS)
    with display.progress("Simulating", each * (len(named) + 1)) as advance:
        comparison = ef.compare(
            fit or model,
            named,
            runs=runs,
            sample=sample,
            drift=drift,
            **run.given,
            **{name: value for name, value in vars(question).items() if value is not None},
            progress=advance,
        )

    if json:
        _print_json(
            comparison, {"population": comparison.population, "runs": each, "seed": run.seed}
        )
    else:
        _print_results(comparison)
    for warning in comparison.warnings:
        display.warn(warning)
    if csv:
        with new_file(csv) as file:
            file.write(as_csv(comparison.quantiles))
    if plot:
        pictures.save(comparison.plot_curves(), plot)
    if plot_costs:
        pictures.save(comparison.plot_costs(), plot_costs)
    if page:
        text = comparison.to_html([*notes, f"Policies: {policies.name}. Seed: {run.seed}."])
        with new_file(page) as file:
            file.write(text.encode(errors="replace"))
        display.note(f"Open {page} for the pictures and the details.")


def _print_results(comparison: "Comparison") -> None:
    from ..presenting.terminal import account_of

    above, table, below = account_of(comparison)
    display.print_paragraph(above)
    display.print_table(("Policy", *table), table.itertuples())
    for paragraph in below:
        display.print_paragraph(paragraph)


def _free_name() -> Path:
    names = chain(["comparison.html"], (f"comparison-{number}.html" for number in count(2)))
    return Path(next(name for name in names if not os.path.lexists(name)))


def _print_json(comparison: "Comparison", settings: dict[str, Any]) -> None:
    phases = comparison.phases.set_index("policy")
    settings |= comparison._simulated.settings | {"baseline": comparison.baseline}
    if comparison.fit:
        day_zero = comparison.fit.reporting.day_zero
        settings["day_zero"] = day_zero if isinstance(day_zero, int) else str(day_zero)
        settings |= {name: getattr(comparison, name) for name in ("label", "stay", "capacity")}
    policies = [
        {
            **row,
            "measures": [asdict(each) for each in comparison.measures(row["policy"])],
            "cautions": comparison.cautions[row["policy"]],
            "phases": phases.loc[[row["policy"]]].to_dict("records"),
        }
        for row in comparison.summary.reset_index().to_dict("records")
    ]
    display.print_json(
        {**settings, "policies": policies, "warnings": list(map(with_flags, comparison.warnings))}
    )
