"""`epifootprint telework`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import epifootprint as ef

from . import display, pictures
from .analysis import headline, print_reasons, print_thresholds
from .model_options import ModelOptions
from .options import Json, option

if TYPE_CHECKING:
    from epifootprint import Model, Sizes


def telework(
    options: ModelOptions,
    strategy: Annotated[
        str | None, option("Policy", "linear, sublinear or cap. Default: all three.", "NAME")
    ] = None,
    rate: Annotated[
        float | None, option("Policy", "The share of workers who work alone.", "SHARE")
    ] = None,
    plot: Annotated[Path | None, pictures.flag("R_I and the final size by rate")] = None,
    json: Json = False,
) -> None:
    """Find the teleworking that stops an epidemic, or the effect of a given rate.

    Example: epifootprint telework --scenario 6 --rate 0.4
    """
    from ..core.teleworking import STRATEGIES

    strategies = STRATEGIES if strategy is None else (strategy,)
    # The workplaces that a rate leaves can be described without any disease.
    model = options.read() if options.has_rates or rate is None or plot else None
    workplaces = options.setting().fields["workplaces"] if model is None else model.workplaces
    reasons: list[str] = []
    with display.progress("Computing"):
        found = {name: _policy(model, workplaces, name, rate, reasons) for name in strategies}
    print_reasons(reasons)
    if plot and model:
        pictures.save(ef.plot_teleworking(model, strategy, rate), plot)
    if json:
        display.print_json(found if strategy is None else {"strategy": strategy, **found[strategy]})
        return
    if model is not None:
        print_thresholds(model, {name: values["threshold"] for name, values in found.items()})
    if rate is not None:
        titles = {"mean": "Mean size", "variance": "Variance"}
        if model is not None:
            titles |= {
                "r_i": "R_I",
                "r_0": "R_0",
                "growth_rate": "Growth rate",
                "final_size": "Final size",
            }
        rows = [
            (name, *("–" if values[key] is None else values[key] for key in titles))
            for name, values in found.items()
        ]
        display.print_table((f"At a rate of {rate:g}", *titles.values()), rows)


def _policy(
    model: "Model | None",
    workplaces: "Sizes",
    strategy: str,
    rate: float | None,
    reasons: list[str],
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if model is not None:
        values["threshold"] = ef.teleworking_threshold(model, strategy)
    if rate is not None:
        law = ef.telework(workplaces, strategy, rate)
        values |= {"rate": rate, "mean": law.mean, "variance": law.variance, "sizes": dict(law)}
        if model is not None:
            values |= headline(replace(model, workplaces=law), reasons)
    return values
