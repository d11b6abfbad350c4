"""`epifootprint analyse`, and the answers that `calibrate` and `telework` print too."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import epifootprint as ef

from . import display, pictures
from .model_options import DISEASE, POPULATION, RATES, ModelOptions
from .options import Json

if TYPE_CHECKING:
    from epifootprint import Model

WORDS = {
    "r_i": "Reproduction number R_I",
    "r_0": "Basic reproduction number R_0",
    "outbreak_probability": "Chance that one case starts an outbreak",
    "vaccination_threshold": "Immune share that prevents outbreaks",
    "growth_rate": "Growth rate r",
    "doubling_time": "Doubling time",
    "final_size": "Final size of a major outbreak (share)",
    "reduced_final_size": "Final size in the reduced model",
    "reduced_peak_size": "Peak size in the reduced model",
    "peak_size": "Peak size in a large population (share)",
}
_NO_METHOD = "no exact method: use simulate"


def analyse(
    options: ModelOptions,
    plot: Annotated[Path | None, pictures.flag("the epidemic and its layers")] = None,
    json: Json = False,
) -> None:
    """Compute R_0, R_I, the growth rate, the final size and what would stop the epidemic.

    Example: epifootprint analyse --scenario 6 --workplaces jobs.csv
    """
    model = options.read()
    show_analysis(model, json)
    if plot:
        pictures.save(ef.plot_analysis(model), plot)


def headline(model: "Model", reasons: list[str]) -> dict[str, Any]:
    return {
        **ef.reproduction_number(model)._asdict(),
        "r_0": _if_method(lambda: ef.basic_reproduction_number(model), reasons),
        "growth_rate": _if_method(lambda: ef.growth_rate(model), reasons),
        "final_size": _if_method(lambda: ef.final_size(model), reasons),
    }


def show_analysis(model: "Model", json: bool) -> None:
    """Each answer is printed as soon as it is known, and the slow ones come last."""
    from ..core.teleworking import STRATEGIES
    from ..core.theory.course import FEW
    from ..core.theory.reduction import uniform_epidemic

    note_immunity(model)
    values = {name: getattr(model, name) for name in (*RATES, *DISEASE, *POPULATION)}
    with display.progress(f"Computing: {WORDS['r_i']}"):
        values |= ef.reproduction_number(model)._asdict()
    spreads = values["r_i"] > 1

    def doubling_time() -> float | None:
        r = values["growth_rate"]
        return r if r is None else math.log(2) / r if r > 0 else math.inf

    def reduced(name: str) -> float | None:
        r = values["growth_rate"]
        if r is None or not spreads:
            return None if spreads else 0.0
        return getattr(uniform_epidemic(r, model.gamma, model.mu, FEW, model.immune_share), name)

    _answer(
        values,
        json,
        r_i=lambda: values["r_i"],
        r_0=lambda: ef.basic_reproduction_number(model),
        outbreak_probability=lambda: ef.outbreak_probability(model),
        vaccination_threshold=lambda: ef.vaccination_threshold(model),
        growth_rate=lambda: ef.growth_rate(model),
        doubling_time=doubling_time,
        final_size=lambda: ef.final_size(model),
    )
    with display.progress("Computing the shares and the teleworking thresholds"):
        values |= _shares(model, values["growth_rate"])
        values["thresholds"] = {name: ef.teleworking_threshold(model, name) for name in STRATEGIES}
    if not json:
        _print_shares(values)
        print_thresholds(model, values["thresholds"])
    _answer(
        values,
        json,
        reduced_final_size=lambda: reduced("final_size"),
        reduced_peak_size=lambda: reduced("peak_size"),
        peak_size=lambda: ef.large_population_limit(model, FEW).peak_size if spreads else 0.0,
    )
    if json:
        display.print_json(values)


def note_immunity(model: "Model") -> None:
    if model.immune_share:
        display.note(
            f"Note: with {100 * model.immune_share:.4g} % immune, R_0 and R_I are the effective "
            "numbers at the start, and not those of a population without immunity."
        )


def _answer(values: dict[str, Any], json: bool, **questions: Callable[[], float | None]) -> None:
    """Add each answer to `values`, and print a table of them row by row."""
    reasons: list[str] = []

    def rows() -> Iterator[tuple[str, float | str]]:
        for key, compute in questions.items():
            with display.progress(f"Computing: {WORDS[key]}"):
                values[key] = _if_method(compute, reasons)
            yield WORDS[key], _or_words(values[key])

    if json:
        list(rows())
    else:
        display.print_table(("Quantity", "Value"), rows(), (max(WORDS.values(), key=len), "0" * 10))
    print_reasons(reasons)


def _shares(model: "Model", r: float | None) -> dict[str, Any]:
    from ..core.theory.growth import shares_at

    values = {"observed_shares": None if r is None else shares_at(model, r)._asdict()}
    if model.schools:
        values["daytime_shares"] = ef.daytime_shares(model)._asdict()
        values["observed_daytime_shares"] = (
            None if r is None else ef.daytime_shares(model, "observed")._asdict()
        )
    return values


def _print_shares(values: dict[str, Any]) -> None:
    generation = {"general": values["p_g"], "household": values["p_h"], "workplace": values["p_w"]}
    # With schools, the split takes the place of the share that covers both.
    generation |= values.get("daytime_shares", {})
    rows = [("Per generation (p_G, p_H, p_W)", *generation.values())]
    if observed := values["observed_shares"]:
        observed = observed | values.get("observed_daytime_shares", {})
        rows.append(("Observed during growth", *observed.values()))
    display.print_table(("Share of infections", *map(str.title, generation)), rows)


def print_thresholds(model: "Model", thresholds: dict[str, float | None]) -> None:
    from ..core.model import worker_share

    if not worker_share(model):
        print("Nobody in this model works, so teleworking changes nothing.\n")
    elif ef.reproduction_number(model).r_i <= 1:
        print("R_I is at most 1 without any teleworking policy.\n")
    elif None in thresholds.values():
        floor = ef.reproduction_number(replace(model, workplaces=ef.Sizes({1: 1}))).r_i
        print(
            f"No teleworking rate brings R_I to 1: it is {floor:.4g} with every worker at home.\n"
        )
    else:
        display.print_table(
            ("Strategy", "Teleworking rate that brings R_I to 1"), thresholds.items()
        )


def _if_method(compute: Callable[[], float | None], reasons: list[str]) -> float | None:
    """None for a quantity that is past its limits, whose reason is added to `reasons`."""
    from ..core.model import NoMethodError

    try:
        return compute()
    except NoMethodError as error:
        reasons.append(str(error))
        return None


def print_reasons(reasons: list[str]) -> None:
    for reason in dict.fromkeys(reasons):
        display.note(f"Note: {reason}.")


def _or_words(value: float | None) -> float | str:
    return _NO_METHOD if value is None else "never" if value == math.inf else value
