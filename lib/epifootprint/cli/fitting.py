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
from . import display, pictures
from .analysis import WORDS, note_immunity
from .calibration import Output
from .evidence import AssumedOptions, CaseOptions, HomeOptions
from .model_options import RATES, SettingOptions
from .options import Json, check_output, with_flags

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
    "the latent and infectious periods and the sizes. They also leave out changes in testing or "
    "behaviour, and all that the model lacks, such as age and geography. The final size is that of "
    "an epidemic to which nobody reacts, so it is not a forecast."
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
    json: Json = False,
) -> None:
    """Fit a model to case counts and household data, with 95 % intervals.

    With the cases alone, it fits their growth rate. With --population, it also finds how far the
    epidemic has come, and `compare` can continue it. Rates are per day.

    Example: epifootprint fit cases.csv --household-study study.csv --gamma 1/5 --output m.yaml
    """
    from ..fitting.growth import is_exponential
    from ..fitting.model_fit import as_table, growth_estimates

    check_output("output", output, "YAML", ".yaml", ".yml")
    given = home_options.given | assumed.given
    if given.keys() & {"members", "seed"} and not given.keys() & {"population", "past_measures"}:
        raise Refusal(
            "--members and --seed go with --population",
            "Add it, or leave them out",
            kind="conflict",
        )
    found, no_window = None, case_options.first is None and case_options.last is None
    with _printing_warnings():
        try:
            # With past measures, `fit_model` repeats those of these warnings that apply.
            with warnings.catch_warnings(action="ignore" if assumed.past_measures else None):
                growth = case_options.fit(cases)
        except ef.Refusal as error:
            # There are more counts than a fit takes. A file too large to read is refused again.
            if plot and no_window and error.kind == "too_large":
                pictures.save(case_options.plot_stretches(cases), plot)
                display.note(f"{plot} shows the stretches to choose from.")
            raise
        printed = [line.about("cases") for line in growth.notes]
        for line in printed:
            display.note(with_flags(line))
        if given or output or options != SettingOptions():
            found, size_notes = _fit_model(growth, options, given)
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
    estimates = found.estimates if found else as_table(growth_estimates(growth))
    if json:
        display.print_json(_as_json(estimates, found))
    else:
        _print_estimates(estimates)
        if found:
            _print_answers(found)
    if plot and no_window and not found and not is_exponential(growth):
        pictures.save(case_options.plot_stretches(cases), plot)
    elif plot:
        from ..presenting.plots.fits import plot_fits

        pictures.save(found.plot() if found else plot_fits(growth), plot)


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
    growth: "GrowthFit", options: SettingOptions, given: dict[str, Any]
) -> tuple["ModelFit", list[Note]]:
    """The fit, and the notes on its sizes. A saved model gives what the flags do not."""
    from ..exact.kept_targets import kept_fractions
    from ..fitting.smoother import APPROACH, ROUNDS

    setting, notes, saved = options.setting()
    if "gamma" not in setting:
        raise Refusal(
            "--gamma is missing, and the data cannot tell it",
            "It is one over the days for which a case is infectious, such as 1/5. "
            "Add --mu for a latent period",
            kind="missing",
        )
    if saved is not None:
        if given.keys() <= vars(AssumedOptions()).keys():
            setting["lambda_h"] = saved.lambda_h
        given = kept_fractions(saved, setting) | given
    rounds = ROUNDS + 1 + len(APPROACH)  # at most
    with display.progress("Fitting", rounds if "population" in given else None) as advance:
        return ef.fit_model(growth, **setting, **given, progress=advance), notes


def _as_json(estimates: "pd.DataFrame", found: "ModelFit | None") -> dict[str, Any]:
    values: dict[str, Any] = {}
    if found:
        values = {name: getattr(found.model, name) for name in RATES} | found.fractions
        values["sweep"] = list(
            map(_nested, found.by_work_fraction.reset_index().to_dict("records"))
        )
        values["left_out"] = _left_out(found)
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


def _title(quantity: str) -> str:
    name, of_a_measure, measure = quantity.partition(": ")
    if of_a_measure:
        return f"R_0 under {measure}" if name == "r_0" else f"{name} under {measure}"
    return _WORDS.get(name, f"Teleworking needed, {name}")


def _print_estimates(estimates: "pd.DataFrame") -> None:
    falling = estimates.loc["growth_rate", "estimate"] < 0
    estimates = estimates.drop("doubling_time" if falling else "halving_time")
    rows = [
        (_title(name), *(_shown(name, x) for x in each)) for name, *each in estimates.itertuples()
    ]
    display.print_table(("Quantity (time in days)", "Estimate", "95 % low", "95 % high"), rows)


def _print_households(study: "HouseholdFit") -> None:
    counts = study.counts[study.counts[["observed", "fitted"]].max(axis=1) >= 0.05]
    cells = counts["observed"].astype(str) + counts["fitted"].map(" ({:.1f})".format)
    table = counts.assign(cell=cells).pivot(index="size", columns="infected", values="cell")
    print("Households observed (and fitted), by the number infected:")
    display.print_table(("Size", *map(str, table)), table.fillna("").itertuples())


def _print_answers(found: "ModelFit") -> None:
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
    return (_SPANNED if found.ensemble else _CARRIED) + _LEFT_OUT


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
