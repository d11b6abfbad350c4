"""`epifootprint calibrate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import epifootprint as ef

from . import display
from .analysis import show_analysis
from .bundle import article_model
from .model_options import DISEASE, RATES, SettingOptions
from .options import Json, check_output, flag, option


def calibrate(
    options: SettingOptions,
    growth_rate: Annotated[float | None, option("Targets", "The growth rate r.", "RATE")] = None,
    r_i: Annotated[float | None, option("Targets", "R_I, instead of r.", "NUMBER")] = None,
    p_g: Annotated[float | None, option("Targets", "In the general population.", "SHARE")] = None,
    p_h: Annotated[float | None, option("Targets", "In households.", "SHARE")] = None,
    p_w: Annotated[float | None, option("Targets", "In workplaces.", "SHARE")] = None,
    shares: Annotated[
        str,
        option("Targets", "generation (the article's shares) or observed (during growth).", "KIND"),
    ] = "generation",
    scenario: Annotated[
        str | None, option("Targets", "Start from the targets of the article's scenario.", "N")
    ] = None,
    nearest: Annotated[
        bool, typer.Option("--nearest", help="Accept the nearest fit if a share is out of reach.")
    ] = False,
    output: Annotated[Path | None, option("Model", "Save it in a new YAML file.", "FILE")] = None,
    json: Json = False,
) -> None:
    """Find the rates that give a growth rate or R_I, and shares by layer.

    Example: epifootprint calibrate --growth-rate 0.1 --gamma 0.2 --p-g 0.3 --p-h 0.4 --p-w 0.3
    """
    from ..theory.calibration import SATURATING_RATE

    check_output("output", output, "YAML", ".yaml", ".yml")
    fields, notes, _ = options.setting()
    targets: dict[str, Any] = {"p_g": p_g, "p_h": p_h, "p_w": p_w}
    if scenario is not None:
        article = article_model(scenario)
        theirs = (
            ef.observed_shares(article)
            if shares == "observed"
            else ef.reproduction_number(article)[1:]
        )
        for name, share in zip(targets, theirs, strict=True):
            targets[name] = share if targets[name] is None else targets[name]
        if growth_rate is None and r_i is None:
            growth_rate = ef.growth_rate(article) * fields.get("gamma", 1)
    if None in targets.values() or (growth_rate is None) == (r_i is None):
        raise ValueError("give --p-g, --p-h and --p-w, and exactly one of --growth-rate and --r-i")
    arguments: dict[str, Any] = {name: value for name, value in fields.items() if value} | targets
    with display.progress("Calibrating"):
        model = ef.calibrate(
            **arguments, growth_rate=growth_rate, r_i=r_i, shares=shares, nearest=nearest
        )
    if SATURATING_RATE * model.gamma in (model.lambda_h, model.lambda_w):
        display.note(
            "The shares are out of reach, and those below are the nearest. A rate of a million "
            "times γ stands for a structure that is infected whole, at once."
        )
    if output is not None:
        ef.write_model(model, output, notes)
    if not json:
        # With the disease, so that the line describes the whole model when it is pasted.
        names = [name for name in RATES if name != "lambda_s" or model.schools]
        names += [name for name in DISEASE if getattr(model, name) != getattr(ef.Model, name)]
        flags = (f"{flag(name)} {getattr(model, name):.6g}" for name in names)
        print("Rates:", *flags, end="\n\n")
    show_analysis(model, json)
