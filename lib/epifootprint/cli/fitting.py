"""`epifootprint fit`."""

import math
import textwrap
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from . import display, pictures
from .analysis import WORDS, note_immunity
from .calibration import Output, calibrated, is_saturated, outside_fractions
from .evidence import CaseOptions, HomeOptions, Homes
from .model_options import RATES, Setting, SettingOptions
from .options import Json, check_output, option

if TYPE_CHECKING:
    from epifootprint import Model

    from ..fitting.growth import GrowthFit
    from ..fitting.households import HouseholdFit
    from ..fitting.outlook import Outlook

Estimates = dict[str, tuple[float, ...]]  # each with the two ends of its interval

_ASSUMED = "Assumed, since the data cannot tell"
_WORDS = WORDS | {
    "lambda_h": "Rate in households λ_H",
    "escape": "Chance of escaping outside infection",
    "household_attack_rate": "Household attack rate",
}
_SHORT_WORDS = {"r_0": "R_0", "final_size": "Final size", "vaccination_threshold": "Immunity"}
_LEFT_OUT = (
    "The intervals carry the error of the growth rate and of the household data, and no other. "
    "They leave out the fractions at work and at school, the latent and infectious periods, the "
    "sizes, changes in testing or behaviour, and all that the model lacks, such as ages and "
    "places. The final size is that of an epidemic which nobody reacts to: it is not a forecast."
)


def fit(
    cases: Annotated[Path, typer.Argument(metavar="CASES", help="Daily or weekly counts.")],
    case_options: CaseOptions,
    home_options: HomeOptions,
    options: SettingOptions,
    work_fraction: Annotated[
        float | None,
        option(
            _ASSUMED,
            "Of infections outside the home, those at work. Default: half the share who work.",
            "SHARE",
        ),
    ] = None,
    school_fraction: Annotated[
        float | None, option(_ASSUMED, "Those at school. Default: half the pupils' share.", "SHARE")
    ] = None,
    output: Output = None,
    plot: Annotated[Path | None, pictures.flag("each fit")] = None,
    json: Json = False,
) -> None:
    """Fit a model to case counts and a household study, and say how sure its answers are.

    With the cases alone, it fits their growth rate. Rates are per day.

    Example: epifootprint fit cases.csv --household-study study.csv --gamma 1/5 --output m.yaml
    """
    check_output("output", output, "YAML", ".yaml", ".yml")
    homes = None
    sweep: dict[float, Outlook] = {}
    values: dict[str, Any] = {}
    growth, notes = case_options.fit(cases)
    estimates: Estimates = {
        "growth_rate": (growth.growth_rate, *growth.interval),
        "doubling_time": (growth.doubling_time, *growth.doubling_interval),
    }
    given = {"work_fraction": work_fraction, "school_fraction": school_fraction}
    given = {name: value for name, value in given.items() if value is not None}
    if home_options.given or given or output or options != SettingOptions():
        setting, table_notes, saved = _setting(options)
        homes = home_options.fit(setting, saved)
        _check_decline(growth, setting)
        fractions = _usual_fractions(setting, saved) | given
        with display.progress("Fitting"):
            model, answers, sweep = _models(growth, homes, setting | fractions)
        note_immunity(model)
        estimates |= _household_estimates(homes) | answers
        values = {name: getattr(model, name) for name in RATES} | fractions
        values["sweep"] = [{"work_fraction": x, **_nested(each)} for x, each in sweep.items()]
        values["left_out"] = _LEFT_OUT
        if output is not None:
            origin = [_origin(growth, cases, homes, fractions), *notes, *homes.notes]
            ef.write_model(model, output, [*table_notes, *(f"rates: {line}" for line in origin)])
    study = homes.study if homes else None
    if json:
        values |= _nested({name: each[0] for name, each in estimates.items()})
        values["intervals"] = _nested({name: each[1:] for name, each in estimates.items()})
        if study:
            values["households"] = study.counts.to_dict("records")
        display.print_json(values)
    else:
        _print_estimates(estimates)
        if study:
            _print_households(study)
        if sweep:
            _print_answers(model, estimates, sweep, values["work_fraction"])
    if plot is not None:
        from ..presenting.plots.fits import plot_fits

        pictures.save(plot_fits(growth, study, sweep, values.get("work_fraction")), plot)


def _setting(options: SettingOptions) -> Setting:
    setting, notes, saved = options.setting()
    if "gamma" not in setting:
        raise ValueError(
            "--gamma is missing, and the data cannot tell it. It is one over the days for which a "
            "case is infectious, such as 1/5. Add --mu for a latent period"
        )
    if setting.get("infection_exponent", 1) != 1:
        raise ValueError("a fit needs linear rates: give --infection-exponent 1")
    for name, period in (("gamma", "an infectious"), ("mu", "a latent")):
        if (rate := setting.get(name) or 0) > 1:
            display.note(
                f"Warning: --{name} {rate:g} is {period} period of {24 / rate:.3g} hours. "
                f"For {rate:g} days, give --{name} 1/{rate:g}."
            )
    return Setting(setting, notes, saved)


def _check_decline(growth: "GrowthFit", setting: dict[str, Any]) -> None:
    from ..core.theory.structures import slowest_stage

    fastest = slowest_stage(ef.Model(**setting, lambda_h=0, lambda_w=0, beta_g=0))
    if growth.growth_rate <= -fastest:
        raise ValueError(
            f"the cases fall at the rate {-growth.growth_rate:.3g} a day, and with these periods "
            f"they would fall at {fastest:.3g} even if they infected nobody. Choose another window "
            "with --first and --last, or shorter periods with --gamma and --mu"
        )


def _usual_fractions(setting: dict[str, Any], saved: "Model | None") -> dict[str, Any]:
    """A saved model's. Otherwise, whoever has a daytime place meets half of their risk there."""
    from ..core.model import worker_share

    population = ef.Model(**setting, lambda_h=0, lambda_w=0, beta_g=0)
    fractions = {
        "work_fraction": worker_share(population) / 2,
        "school_fraction": population.pupil_share / 2,
    }
    if saved is not None and bool(saved.schools) == bool(population.schools):
        kept = outside_fractions(saved)
        fractions = {name: usual and kept[name] for name, usual in fractions.items()}
    return {name: round(value, 9) for name, value in fractions.items()}


def _models(
    growth: "GrowthFit", homes: Homes, arguments: dict[str, Any]
) -> tuple["Model", Estimates, dict[float, "Outlook"]]:
    """The fitted model, its answers with their intervals, and its answers by fraction at work."""
    from ..fitting.outlook import along, intervals, outlook

    def model_at(growth_error: float = 0, home_error: float = 0, **changes: Any) -> "Model":
        targets = {
            "growth_rate": along(growth.growth_rate, growth.interval, growth_error),
            homes.target: homes.at(home_error),
        }
        return calibrated(**arguments | targets | changes)

    try:
        model = model_at()
    except ValueError as error:
        raise ValueError(str(error).replace(", or ask for the nearest fit (nearest)", "")) from None

    strained = []

    def nearest_at(growth_error: float, home_error: float) -> "Model":
        try:
            nearest = model_at(growth_error, home_error, nearest=True)
        except ValueError:
            if along(growth.growth_rate, growth.interval, growth_error) > 0:
                raise
            # Cases cannot fall so fast, even if they infect nobody.
            nearest = replace(model, lambda_h=0, lambda_w=0, lambda_s=0, beta_g=0)
        strained.append(is_saturated(nearest))
        return nearest

    ends = intervals(nearest_at)
    if any(strained):
        display.note("Warning: at the ends of the intervals, some structures are infected whole.")
    answers: Estimates = {name: (value, *ends[name]) for name, value in outlook(model).items()}

    sweep = {}
    most = round(1 - arguments["school_fraction"], 9)
    for fraction in sorted({arguments["work_fraction"], most, *(n / 10 for n in range(11))}):
        with suppress(ValueError):  # more than workplaces can account for
            sweep[fraction] = outlook(model_at(work_fraction=fraction))
    return model, answers, sweep


def _household_estimates(homes: Homes) -> Estimates:
    from ..fitting.profiles import Z

    if homes.study is None:
        return {homes.target: tuple(map(homes.at, (0, -Z, Z)))}
    return {
        "lambda_h": (homes.study.lambda_h, *homes.study.lambda_h_interval),
        "escape": (homes.study.escape, *homes.study.escape_interval),
    }


def _origin(growth: "GrowthFit", cases: Path, homes: Homes, fractions: dict[str, Any]) -> str:
    from ..fitting.case_counts import shown

    low, high = growth.interval
    days = growth.table.index
    assumed = " and ".join(f"{name} = {value:.4g}" for name, value in fractions.items())
    return (
        f"per day, fitted to growth_rate = {growth.growth_rate:.4g} ({low:.4g} to {high:.4g}) in "
        f"{cases} from {shown(days[0])} to {shown(days[-1])}, and {homes.target} = "
        f"{homes.at(0):.4g}. {assumed} are assumed."
    )


def _nested(values: dict[str, Any]) -> dict[str, Any]:
    """With the teleworking thresholds under one key, as `analyse` has them."""
    from ..core.teleworking import STRATEGIES

    thresholds = {name: values[name] for name in STRATEGIES if name in values}
    others = {name: value for name, value in values.items() if name not in thresholds}
    return others | ({"thresholds": thresholds} if thresholds else {})


def _shown(name: str, value: float) -> str:
    if value == math.inf:
        return {"doubling_time": "never", "lambda_h": "no bound"}.get(name, "not enough")
    return "no method" if math.isnan(value) else f"{value:.3g}"


def _print_estimates(estimates: Estimates) -> None:
    rows = [
        (_WORDS.get(name, f"Teleworking needed, {name}"), *(_shown(name, x) for x in each))
        for name, each in estimates.items()
    ]
    display.print_table(("Quantity, with time in days", "Estimate", "95 % from", "to"), rows)


def _print_households(study: "HouseholdFit") -> None:
    counts = study.counts[study.counts[["observed", "fitted"]].max(axis=1) >= 0.05]
    cells = counts["observed"].astype(str) + counts["fitted"].map(" ({:.1f})".format)
    table = counts.assign(cell=cells).pivot(index="size", columns="infected", values="cell")
    print("Households observed (and fitted), by the number infected:")
    display.print_table(("Size", *map(str, table)), table.fillna("").itertuples())


def _print_answers(
    model: "Model", estimates: Estimates, sweep: dict[float, "Outlook"], assumed: float
) -> None:
    if estimates["final_size"][1] == 0:
        _print_paragraph(
            "Where cases do not grow, no teleworking is needed: "
            f"{ef.teleworking_rate(model.workplaces):.3g} is the share who already work alone."
        )
    if len(sweep) > 1:
        _print_sweep(sweep, assumed)
    _print_paragraph(_LEFT_OUT)


def _print_sweep(sweep: dict[float, "Outlook"], assumed: float) -> None:
    _print_paragraph(
        "The data cannot tell what fraction of the infections outside the home happen at work. "
        f"It is assumed to be {assumed:.3g} (--work-fraction). Each fraction below fits as well, "
        "and gives these answers. The last four are the immunity and the teleworking needed."
    )
    titles = [_SHORT_WORDS.get(name, name.title()) for name in sweep[assumed]]
    rows = [
        (f"{fraction:.3g}{' *' * (fraction == assumed)}", *map(_shown, each, each.values()))
        for fraction, each in sweep.items()
    ]
    display.print_table(("At work", *titles), rows)


def _print_paragraph(text: str) -> None:
    print(textwrap.fill(text, 80, break_on_hyphens=False), end="\n\n")
