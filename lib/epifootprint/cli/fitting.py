"""`epifootprint fit`."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from ..core.notes import Note
from ..core.refusals import Refusal
from ..reading.phrases import with_flags
from . import display, pictures
from .analysis import WORDS, note_immunity
from .calibration import Output
from .evidence import AssumedOptions, CaseOptions, HomeOptions
from .model_options import RATES, SettingOptions
from .options import Json, check_output, option

if TYPE_CHECKING:
    import pandas as pd

    from epifootprint import Ensemble, GrowthFit, HouseholdFit, Model, ModelFit

_WORDS = WORDS | {
    "halving_time": "Halving time",
    "lambda_h": "Rate in households λ_H",
    "escape": "Chance of escaping outside infection",
    "household_attack_rate": "Household attack rate",
    "infected_share": "Share infected so far",
}
_SHORT_WORDS = {"r_0": "R_0", "final_size": "Final size", "vaccination_threshold": "Immunity"}
_CARRIED = (
    "The intervals include the uncertainty of the growth rate and of the household data only. "
    "They leave out errors in the fractions at work and at school, "
)
_SPANNED = (
    "The intervals hold 95 % of the plausible epidemics. They include the uncertainty of the "
    "counts, of the household data and of each range that you gave. They leave out errors in "
)
_LEFT_OUT = (
    "the latent and infectious periods and the sizes. They also leave out changes in testing{}, "
    "and all that the model lacks, such as age and geography. The final size is that of an "
    "epidemic to which nobody reacts, so it is not a forecast."
)
_TWO_NUMBERS = (
    "R_t is the reproduction number on the last day that the counts show, and includes the "
    "immunity from infection. R_0 leaves out that immunity, also under a measure."
)


def fit(
    cases: Annotated[
        Path, typer.Argument(metavar="CASES", help="Counts by date, or a list of cases.")
    ],
    case_options: CaseOptions,
    home_options: HomeOptions,
    options: SettingOptions,
    assumed: AssumedOptions,
    output: Output = None,
    plot: Annotated[Path | None, pictures.flag("each fit")] = None,
    csv: Annotated[
        Path | None,
        option("Output", "With --population: save R_t and the infections by date as CSV.", "FILE"),
    ] = None,
    json: Json = False,
) -> None:
    """Fit a model to case counts and household data, with 95 % intervals.

    With the cases alone, it fits their growth rate. With --population, it follows the epidemic
    through any series of counts, and `compare` can continue it. Rates are per day.

    Example: epifootprint fit cases.csv --household-study study.csv --gamma 1/5 --output m.yaml
    """
    from ..fitting.growth.rate import is_exponential
    from ..fitting.model_fit import as_table, growth_estimates

    check_output("output", output, "YAML", ".yaml", ".yml")
    check_output("csv", csv, "CSV", ".csv")
    files = [path.resolve() for path in (output, csv, plot) if path]
    if len(set(files)) < len(files):
        raise Refusal("--output, --csv and --plot need a file each", kind="conflict")
    given = home_options.given | assumed.given
    follows = bool(given.keys() & {"population", "past_measures"})
    if (csv or given.keys() & {"members", "seed"}) and not follows:
        raise Refusal(
            "--members, --seed and --csv go with --population",
            "Add it, or leave them out",
            kind="conflict",
        )
    found, growth, printed = None, None, list[Note]()
    with _printing_warnings():
        if follows:
            given |= case_options.keywords()
        else:
            growth = _fit_growth(cases, case_options, plot)
            printed = [line.about("cases") for line in growth.notes]
            for line in printed:
                display.note(with_flags(line))
        if given or output or options != SettingOptions():
            found, size_notes = _fit_model(growth or cases, options, given, home_options)
    if found:
        for line in found.notes:
            if line not in printed and line.kind != "origin":  # which the estimates show
                display.note(with_flags(line))
        note_immunity(found.model)
    if found and output:
        doubts = [f"Warning: {with_flags(line)}" for line in found.warnings if not found.ensemble]
        rows = f", where {' and '.join(case_options.where)}" if case_options.where else ""
        origin = [f"per day, from {cases}{rows}.", *map(with_flags, found.notes), *doubts]
        ef.write_model(_to_save(found), output, [*size_notes, *(f"rates: {x}" for x in origin)])
    if csv and found and found.course is not None:
        from ..presenting.page import as_csv
        from ..reading.new_files import new_file

        with new_file(csv) as file:
            file.write(as_csv(found.course.reset_index()))
    estimates = found.estimates if found else as_table(growth_estimates(growth))  # type: ignore[arg-type]
    if json:
        display.print_json(_as_json(estimates, found))
    else:
        _print_estimates(estimates, found)
        if found:
            _print_answers(found)
    if plot and found:
        pictures.save(found.plot(), plot)
    elif plot and growth and case_options.whole and not is_exponential(growth):
        pictures.save(case_options.plot_stretches(cases), plot)
    elif plot and growth:
        from ..presenting.plots.fits import plot_fits

        pictures.save(plot_fits(growth), plot)


def _fit_growth(cases: Path, options: CaseOptions, plot: Path | None) -> "GrowthFit":
    try:
        return ef.fit_growth(cases, **options.keywords())
    except ef.Refusal as error:
        # There are more counts than a fit takes. A file too large to read is refused again.
        if plot and options.whole and error.kind == "too_large":
            pictures.save(options.plot_stretches(cases), plot)
            display.note(f"{plot} shows the stretches to choose from.")
        raise


def _to_save(found: "ModelFit") -> "Model | Ensemble":
    if found.ensemble is None:
        return found.model
    warned = (Note(line.kind, with_flags(line)) for line in found.warnings)
    return replace(found.ensemble, warnings=tuple(warned))


@contextmanager
def _printing_warnings() -> Iterator[None]:
    def show(warning: Warning, *_: Any) -> None:
        display.warn(warning.args[0])

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _fit_model(
    cases: "GrowthFit | Path", options: SettingOptions, given: dict[str, Any], homes: HomeOptions
) -> tuple["ModelFit", list[Note]]:
    """The fit, and the notes on its sizes. A saved model gives what the flags do not."""
    from ..exact.kept_targets import kept_fractions
    from ..fitting.model_fit import MEMBERS

    setting, notes, saved = options.setting()
    if "gamma" not in setting:
        raise Refusal(
            "--gamma is missing, and the data cannot tell it",
            "It is one over the days for which a case is infectious, such as 1/5. "
            "Add --mu for a latent period",
            kind="missing",
        )
    if saved is not None:
        if not homes.given:
            setting["lambda_h"] = saved.lambda_h
        given = kept_fractions(saved, setting) | given
    members = given.get("members", MEMBERS) if "population" in given else None
    with display.progress("Fitting", members) as advance:
        return ef.fit_model(cases, **setting, **given, progress=advance), notes


def _as_json(estimates: "pd.DataFrame", found: "ModelFit | None") -> dict[str, Any]:
    values: dict[str, Any] = {}
    if found:
        values = {name: getattr(found.model, name) for name in RATES} | found.fractions
        values["sweep"] = list(
            map(_nested, found.by_work_fraction.reset_index().to_dict("records"))
        )
        values["left_out"] = _left_out(found)
    if found and found.ensemble:
        values["r_t_on"] = _day_of_r_t(found.ensemble)
    values |= _nested(estimates["estimate"].to_dict())
    values["intervals"] = _nested(estimates[["low", "high"]].T.to_dict("list"))
    if found and found.household_study:
        values["households"] = found.household_study.counts.to_dict("records")
    return values


def _nested(values: dict[str, Any]) -> dict[str, Any]:
    """With the teleworking thresholds under one key, as `analyse` has them."""
    from ..core.teleworking import STRATEGIES

    thresholds = {name: values[name] for name in STRATEGIES if name in values}
    others = {name: value for name, value in values.items() if name not in thresholds}
    return others | ({"thresholds": thresholds} if thresholds else {})


def _shown(name: str, value: float) -> str:
    if value == math.inf:
        return {"doubling_time": "never", "halving_time": "never", "lambda_h": "no bound"}.get(
            name, "not enough"
        )
    return "no method" if math.isnan(value) else f"{value:.3g}"


def _day_of_r_t(ensemble: "Ensemble") -> str:
    from ..fitting.counts.dates import shown
    from ..projection.ensemble import last_seen

    return shown(last_seen(ensemble))


def _title(quantity: str, found: "ModelFit | None") -> str:
    if quantity == "r_t" and found and found.ensemble:
        return f"R_t on {_day_of_r_t(found.ensemble)}"
    name, of_a_measure, measure = quantity.partition(": ")
    if of_a_measure:
        return f"R_0 under {measure}" if name == "r_0" else f"{name} under {measure}"
    return _WORDS.get(name, f"Teleworking needed, {name}")


def _print_estimates(estimates: "pd.DataFrame", found: "ModelFit | None") -> None:
    falling = estimates.loc["growth_rate", "estimate"] < 0
    estimates = estimates.drop("doubling_time" if falling else "halving_time")
    rows = [
        (_title(name, found), *(_shown(name, x) for x in each))
        for name, *each in estimates.itertuples()
    ]
    display.print_table(("Quantity (time in days)", "Estimate", "95 % low", "95 % high"), rows)


def _print_households(study: "HouseholdFit") -> None:
    counts = study.counts[study.counts[["observed", "fitted"]].max(axis=1) >= 0.05]
    cells = counts["observed"].astype(str) + counts["fitted"].map(" ({:.1f})".format)
    table = counts.assign(cell=cells).pivot(index="size", columns="infected", values="cell")
    print("Households observed (and fitted), by the number infected:")
    display.print_table(("Size", *map(str, table)), table.fillna("").itertuples())


def _print_answers(found: "ModelFit") -> None:
    if found.ensemble:
        display.print_paragraph(_TWO_NUMBERS)
    if found.household_study:
        _print_households(found.household_study)
    if found.estimates.loc["final_size", "low"] == 0:
        alone = ef.teleworking_rate(found.model.workplaces)
        display.print_paragraph(
            "Where cases do not grow, no teleworking is needed: "
            f"{alone:.3g} is the share who already work alone."
        )
    if len(found.by_work_fraction) > 1:
        _print_sweep(found.by_work_fraction, found.fractions["work_fraction"])
    display.print_paragraph(_left_out(found))


def _left_out(found: "ModelFit") -> str:
    if found.ensemble:
        return _SPANNED + _LEFT_OUT.format("")
    return _CARRIED + _LEFT_OUT.format(" or behaviour")


def _print_sweep(sweep: "pd.DataFrame", assumed: float) -> None:
    display.print_paragraph(
        "The data cannot tell what fraction of the infections outside the home happen at work. "
        f"It is assumed to be {assumed:.3g} (--work-fraction), marked * below. The other fractions "
        "fit equally well. The last four columns say what would prevent outbreaks: the share of "
        "people who must be immune, or the share of workers who must work alone under each "
        "teleworking strategy."
    )
    titles = [_SHORT_WORDS.get(name, name.title()) for name in sweep]
    rows = [
        (f"{fraction:.3g}{' *' * (fraction == assumed)}", *map(_shown, sweep, each))
        for fraction, *each in sweep.itertuples()
    ]
    display.print_table(("At work", *titles), rows)
