"""`epifootprint analyse`, and the answers that `calibrate` and `telework` print too."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import epifootprint as ef

from . import display
from .model_options import DISEASE, POPULATION, RATES, ModelOptions
from .options import Json

if TYPE_CHECKING:
    from epifootprint import Model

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


def analyse(options: ModelOptions, json: Json = False) -> None:
    """Compute R_I, the growth rate, the final size and the teleworking needed.

    Example: epifootprint analyse --scenario 6 --workplaces jobs.csv
    """
    show_analysis(options.read(), json)


def headline(model: "Model") -> dict[str, Any]:
    return {
        **ef.reproduction_number(model)._asdict(),
        "growth_rate": ef.growth_rate(model),
        "final_size": _if_method(lambda: ef.final_size(model)),
    }


def show_analysis(model: "Model", json: bool) -> None:
    from ..teleworking import STRATEGIES
    from ..theory.growth import shares_at
    from ..theory.reduction import uniform_epidemic

    with display.progress("Computing"):
        values = {name: getattr(model, name) for name in (*RATES, *DISEASE, *POPULATION)}
        values |= headline(model)
        spreads = values["r_i"] > 1
        reduced = uniform_epidemic(values["growth_rate"], model.gamma, model.mu, _FEW)
        values |= {
            "peak_size": _if_method(lambda: ef.large_population_limit(model, _FEW).peak_size)
            if spreads
            else 0.0,
            "reduced_final_size": reduced.final_size if spreads else 0.0,
            "reduced_peak_size": reduced.peak_size if spreads else 0.0,
            "observed_shares": shares_at(model, values["growth_rate"])._asdict(),
            "thresholds": {name: ef.teleworking_threshold(model, name) for name in STRATEGIES},
        }
    if json:
        display.print_json(values)
        return
    rows = [(words, or_words(values[key])) for key, words in _WORDS.items()]
    display.print_table(("Quantity", "Value"), rows)
    display.print_table(
        ("Share of infections", "General", "Household", "Workplace"),
        [
            ("Per generation (p_G, p_H, p_W)", values["p_g"], values["p_h"], values["p_w"]),
            ("Observed during growth", *values["observed_shares"].values()),
        ],
    )
    print_thresholds(model, values["thresholds"])


def print_thresholds(model: "Model", thresholds: dict[str, float | None]) -> None:
    if ef.reproduction_number(model).r_i <= 1:
        print("R_I is at most 1 without any teleworking policy.\n")
    elif None in thresholds.values():
        floor = ef.reproduction_number(replace(model, workplaces=ef.Sizes({1: 1}))).r_i
        print(f"No teleworking rate brings R_I to 1: it is {floor:.4g} with everybody at home.\n")
    else:
        display.print_table(
            ("Strategy", "Teleworking rate that brings R_I to 1"), thresholds.items()
        )


def _if_method(compute: Callable[[], float]) -> float | None:
    from ..model import NoMethodError

    try:
        return compute()
    except NoMethodError:
        return None


def or_words(value: float | None) -> float | str:
    return _NO_METHOD if value is None else value
