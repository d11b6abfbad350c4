"""`epifootprint analyse`, `calibrate` and `telework`: answers that need no simulation."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epifootprint as ef

from . import display
from .bundle import article_rates
from .options import DiseaseOptions, Json, RateOptions, SizeOptions, option, with_groups

if TYPE_CHECKING:
    from epifootprint import Model, Sizes

_RATES = ("lambda_h", "lambda_w", "beta_g")
_STRATEGIES = ("linear", "sublinear", "cap")
_WORDS = {
    "r_i": "Reproduction number R_I",
    "growth_rate": "Growth rate r",
    "final_size": "Final size of a major outbreak (share)",
    "peak_size": "Peak size in a large population (share)",
    "reduced_final_size": "Final size in the reduced model",
    "reduced_peak_size": "Peak size in the reduced model",
}
_NO_METHOD = "no exact method: use simulate"
_FEW = 1e-6  # the share infectious at first, when the peak should not depend on it


@with_groups
def analyse(
    rates: RateOptions, disease: DiseaseOptions, sizes: SizeOptions, json: Json = False
) -> None:
    """Compute R_I, the growth rate, the final size and the teleworking needed.

    Example: epifootprint analyse --scenario 6 --workplaces jobs.csv
    """
    _show_analysis(rates.model(sizes, disease), json)


@with_groups
def calibrate(
    disease: DiseaseOptions,
    sizes: SizeOptions,
    growth_rate: Annotated[float | None, option("Targets", "The growth rate r.", "RATE")] = None,
    r_i: Annotated[float | None, option("Targets", "R_I, instead of r.", "NUMBER")] = None,
    p_g: Annotated[float | None, option("Targets", "In the general population.", "SHARE")] = None,
    p_h: Annotated[float | None, option("Targets", "In households.", "SHARE")] = None,
    p_w: Annotated[float | None, option("Targets", "In workplaces.", "SHARE")] = None,
    shares: Annotated[
        str, option("Targets", "generation (the article's shares) or observed (during growth).", "KIND")
    ] = "generation",
    scenario: Annotated[
        str | None, option("Targets", "Start from the targets of the article's scenario.", "N")
    ] = None,
    nearest: Annotated[
        bool, typer.Option("--nearest", help="Accept the nearest fit if a share is out of reach.")
    ] = False,
    json: Json = False,
) -> None:
    """Find the rates that give a growth rate or R_I, and shares by layer.

    Example: epifootprint calibrate --growth-rate 0.1 --gamma 0.2 --p-g 0.3 --p-h 0.4 --p-w 0.3
    """
    targets: dict[str, Any] = {"p_g": p_g, "p_h": p_h, "p_w": p_w}
    if scenario is not None:
        article = ef.Model(
            households=ef.REFERENCE_HOUSEHOLDS,
            workplaces=ef.REFERENCE_WORKPLACES,
            **article_rates(scenario),
        )
        theirs = ef.observed_shares(article) if shares == "observed" else ef.reproduction_number(article)[1:]
        for name, share in zip(targets, theirs, strict=True):
            targets[name] = share if targets[name] is None else targets[name]
        if growth_rate is None and r_i is None:
            growth_rate = ef.growth_rate(article) * disease.gamma
    if None in targets.values() or (growth_rate is None) == (r_i is None):
        raise ValueError("give --p-g, --p-h and --p-w, and exactly one of --growth-rate and --r-i")
    arguments: dict[str, Any] = sizes.read() | targets | vars(disease)
    with display.progress("Calibrating"):
        model = ef.calibrate(
            **arguments, growth_rate=growth_rate, r_i=r_i, shares=shares, nearest=nearest
        )
    if not json:
        flags = (f"--{name.replace('_', '-')} {getattr(model, name):.6g}" for name in _RATES)
        print("Rates:", *flags, end="\n\n")
    _show_analysis(model, json)


@with_groups
def telework(
    rates: RateOptions,
    disease: DiseaseOptions,
    sizes: SizeOptions,
    strategy: Annotated[
        str | None, option("Policy", "linear, sublinear or cap. Default: all three.", "NAME")
    ] = None,
    rate: Annotated[
        float | None, option("Policy", "The share of people who work alone, up to 1.", "SHARE")
    ] = None,
    json: Json = False,
) -> None:
    """Find the teleworking that stops an epidemic, or the effect of a given rate.

    Example: epifootprint telework --scenario 6 --rate 0.4
    """
    strategies = _STRATEGIES if strategy is None else (strategy,)
    # The workplaces that a rate leaves can be described without any disease.
    model = None if rates == RateOptions() and rate is not None else rates.model(sizes, disease)
    workplaces = sizes.read()["workplaces"] if model is None else model.workplaces
    with display.progress("Computing"):
        found = {name: _policy(model, workplaces, name, rate) for name in strategies}
    if json:
        display.print_json(found if strategy is None else {"strategy": strategy, **found[strategy]})
        return
    if model is not None:
        _print_thresholds(model, {name: values["threshold"] for name, values in found.items()})
    if rate is not None:
        titles = {"mean": "Mean size", "variance": "Variance"}
        if model is not None:
            titles |= {"r_i": "R_I", "growth_rate": "Growth rate", "final_size": "Final size"}
        rows = [(name, *(_or_words(values[key]) for key in titles)) for name, values in found.items()]
        display.print_table((f"At a rate of {rate:g}", *titles.values()), rows)


def _policy(
    model: "Model | None", workplaces: "Sizes", strategy: str, rate: float | None
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if model is not None:
        values["threshold"] = ef.teleworking_threshold(model, strategy)
    if rate is not None:
        law = ef.telework(workplaces, strategy, rate)
        values |= {"rate": rate, "mean": law.mean, "variance": law.variance, "sizes": dict(law)}
        if model is not None:
            values |= _headline(replace(model, workplaces=law))
    return values


def _headline(model: "Model") -> dict[str, Any]:
    return {
        **ef.reproduction_number(model)._asdict(),
        "growth_rate": ef.growth_rate(model),
        "final_size": _if_method(lambda: ef.final_size(model)),
    }


def _show_analysis(model: "Model", json: bool) -> None:
    with display.progress("Computing"):
        values = {name: getattr(model, name) for name in (*_RATES, *vars(DiseaseOptions()))}
        values |= _headline(model)
        spreads, reduced = values["r_i"] > 1, ef.reduced_epidemic(model, _FEW)
        values |= {
            "peak_size": _if_method(lambda: ef.large_population_limit(model, _FEW).peak_size)
            if spreads
            else 0.0,
            "reduced_final_size": reduced.final_size if spreads else 0.0,
            "reduced_peak_size": reduced.peak_size if spreads else 0.0,
            "observed_shares": ef.observed_shares(model)._asdict(),
            "thresholds": {name: ef.teleworking_threshold(model, name) for name in _STRATEGIES},
        }
    if json:
        display.print_json(values)
        return
    rows = [(words, _or_words(values[key])) for key, words in _WORDS.items()]
    display.print_table(("Quantity", "Value"), rows)
    display.print_table(
        ("Share of infections", "General", "Household", "Workplace"),
        [
            ("Per generation (p_G, p_H, p_W)", values["p_g"], values["p_h"], values["p_w"]),
            ("Observed during growth", *values["observed_shares"].values()),
        ],
    )
    _print_thresholds(model, values["thresholds"])


def _print_thresholds(model: "Model", thresholds: dict[str, float | None]) -> None:
    if ef.reproduction_number(model).r_i <= 1:
        print("R_I is at most 1 without any teleworking policy.\n")
    elif None in thresholds.values():
        floor = ef.reproduction_number(replace(model, workplaces=ef.Sizes({1: 1}))).r_i
        print(f"No teleworking rate brings R_I to 1: it is {floor:.4g} with everybody at home.\n")
    else:
        display.print_table(("Strategy", "Teleworking rate that brings R_I to 1"), thresholds.items())


def _if_method(compute: Callable[[], float]) -> float | None:
    from ..model import NoMethodError

    try:
        return compute()
    except NoMethodError:
        return None


def _or_words(value: float | None) -> float | str:
    return _NO_METHOD if value is None else value
