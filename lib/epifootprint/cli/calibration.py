"""`epifootprint calibrate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import epifootprint as ef

from ..core.notes import Note
from . import display
from .analysis import show_analysis
from .model_options import DISEASE, POPULATION, RATES, SettingOptions
from .options import Json, check_output, flag, option

_SPEED, _PLACES = (
    "How fast cases grow: give one of these",
    "Where infections happen: give three shares, or one household target and fractions",
)

Output = Annotated[Path | None, option("Model", "Save the model in a new YAML file.", "FILE")]


def _share(help_text: str) -> Any:
    return option(_PLACES, help_text, "SHARE")


@dataclass(frozen=True)
class Targets:
    """Keywords of the library's `calibrate`."""

    growth_rate: Annotated[float | None, option(_SPEED, "The growth rate r.", "RATE")] = None
    doubling_time: Annotated[
        float | None, option(_SPEED, "The time in which cases double.", "TIME")
    ] = None
    r_0: Annotated[
        float | None,
        option(_SPEED, "The basic reproduction number, as most papers report it.", "NUMBER"),
    ] = None
    r_i: Annotated[
        float | None,
        option(_SPEED, "The article's reproduction number R_I, which is not R_0.", "NUMBER"),
    ] = None
    p_g: Annotated[
        float | None, _share("The share of infections that happen in the general population.")
    ] = None
    p_h: Annotated[float | None, _share("The share of infections that happen in households.")] = (
        None
    )
    p_w: Annotated[
        float | None, _share("The share of infections that happen in workplaces and schools.")
    ] = None
    lambda_h: Annotated[
        float | None, option(_PLACES, "The rate at which a case infects each housemate.", "RATE")
    ] = None
    household_attack_rate: Annotated[
        float | None, _share("The share of a first case's housemates who are infected in the end.")
    ] = None
    work_fraction: Annotated[
        float | None, _share("The fraction at work of the infections outside the home.")
    ] = None
    school_fraction: Annotated[
        float | None, _share("The fraction at school of the infections outside the home.")
    ] = None


def calibrate(
    targets: Targets,
    options: SettingOptions,
    shares: Annotated[
        str,
        option(
            _PLACES,
            "generation (as in the article), or observed (as counted while cases grow).",
            "KIND",
        ),
    ] = "generation",
    scenario: Annotated[
        str | None, option("Model", "Start from the targets of the article's scenario.", "N")
    ] = None,
    nearest: Annotated[
        bool, typer.Option("--nearest", help="Accept the nearest fit if a share is out of reach.")
    ] = False,
    output: Output = None,
    json: Json = False,
) -> None:
    """Find the transmission rates from how fast cases grow and where infections happen.

    Example: epifootprint calibrate --r-0 2 --household-attack-rate 30% --work-fraction 40%
    """
    from ..exact.calibration import is_saturated
    from ..exact.kept_targets import kept_targets

    check_output("output", output, "YAML", ".yaml", ".yml")
    setting, notes, start = options.setting()
    given = {name: value for name, value in vars(targets).items() if value is not None}
    if scenario is not None:
        start = ef.scenario(scenario)
    with display.progress("Calibrating"):
        if start is not None:
            # The article counts time in infectious periods.
            unit = 1.0 if scenario is None else setting.get("gamma", 1.0)
            kept = kept_targets(start, given, shares, unit, bool(setting.get("schools")))
            if flags := [f"{flag(name)} {kept[name]:.4g}" for name in kept if name not in given]:
                display.note(f"Targets kept from the starting model: {' '.join(flags)}")
            given = kept | given
        model = ef.calibrate(**setting, **given, shares=shares, nearest=nearest)
    if model.immune_share and given.keys() & {"r_0", "r_i"}:
        text = (
            "the target is met among people of whom some are immune. For a published R_0, "
            "calibrate without --immune-share, and give that flag to the commands that follow."
        )
        display.warn(Note("assumed", text))
    if is_saturated(model):
        display.note(
            "The shares are out of reach, and those below are the nearest. A rate of a million "
            "times γ stands for a structure that is infected whole, at once."
        )
    if output is not None:
        asked = ", ".join(f"{name} = {value:.6g}" for name, value in given.items())
        how = "the nearest to" if is_saturated(model) else "calibrated to"
        ef.write_model(model, output, [*notes, f"rates: {how} {asked} ({shares} shares)."])
    if not json:
        # With the disease, so that the line gives all but the sizes when it is pasted.
        names = [name for name in RATES if name != "lambda_s" or model.schools]
        names += [
            name
            for name in (*DISEASE, *POPULATION)
            if getattr(model, name) != getattr(ef.Model, name)
        ]
        print("Rates:", *(f"{flag(name)} {getattr(model, name):.6g}" for name in names), end="\n\n")
    show_analysis(model, json)
