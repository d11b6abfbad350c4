"""What the article prints, and whether a study is the article's."""

import math
from functools import cache
from typing import TYPE_CHECKING, Any

import yaml

import epifootprint as ef

from .paths import ROOT
from .scenarios import Scenario
from .sets import set_count

if TYPE_CHECKING:
    from .study import Study

# The reduced model is said to stay this close to simulation, as a share of the population.
REDUCTION_BOUND = 0.05


@cache
def published() -> dict[str, Any]:
    """config/published.yaml, with each scenario's row as a dictionary, and our λ_W in it."""
    values: dict[str, Any] = yaml.safe_load((ROOT / "config/published.yaml").read_bytes())
    for name, row in values["scenarios"].items():
        values["scenarios"][name] = dict(zip(values["scenario_columns"], row, strict=True))
        values["scenarios"][name]["recovered_lambda_w"] = ef.scenario(name).lambda_w
    return values


def same_sizes(first: ef.Sizes, second: ef.Sizes) -> bool:
    return first.keys() == second.keys() and all(math.isclose(first[k], second[k]) for k in first)


def has_reference_sizes(households: ef.Sizes, workplaces: ef.Sizes) -> bool:
    return same_sizes(households, ef.REFERENCE_HOUSEHOLDS) and same_sizes(
        workplaces, ef.REFERENCE_WORKPLACES
    )


def reconstruction_note(workplaces: ef.Sizes) -> str:
    """What must be said wherever these workplaces appear, which is nothing for a user's own."""
    if not same_sizes(workplaces, ef.REFERENCE_WORKPLACES):
        return ""
    return (
        "The reference workplaces are a reconstruction fitted to the article's mean and variance, "
        "not INSEE's figures."
    )


def published_row(scenario: Scenario) -> dict[str, float]:
    """The scenario's row of table B1, which is empty unless its name and rates are there."""
    row = published()["scenarios"].get(scenario.name, {})
    rates = [row.get(key) for key in ("lambda_h", "recovered_lambda_w", "beta_g")]
    same = [scenario.lambda_h, scenario.lambda_w, scenario.beta_g, scenario.gamma] == [*rates, 1]
    return row if same else {}


def other_inputs(study: "Study") -> list[str]:
    """How the study's inputs differ from the article's. Its claims then do not apply."""
    article, reasons = published(), []
    if not has_reference_sizes(study.households, study.workplaces):
        reasons.append("the household or workplace sizes are not the article's")
    names = [each.name for each in study.scenarios]
    if names != list(article["scenarios"]) or not all(map(published_row, study.scenarios)):
        reasons.append("the scenarios are not the article's")
    elif any(study.shown_in[figure] != names for figure, names in article["shown_in"].items()):
        reasons.append("the figures show other scenarios than the article's")
    if set(study.settings.variants) != set(article["variants"]):
        reasons.append("the variants are not the article's")
    if study.settings.sets != ["A", "B", "C"]:
        reasons.append("a set of distributions is left out")
    return reasons


def other_scale(study: "Study") -> list[str]:
    """How the study's scale differs from the article's. Its claims are then not judged."""
    article = published()
    reasons = [
        f"{key} is {getattr(study.settings, key):,}, not {value:,}"
        for key, value in article["scale"].items()
        if getattr(study.settings, key) != value
    ]
    for name in study.settings.sets:
        recipe, printed = study.recipe(name), article["distributions"][name]
        span = {
            "count": set_count(recipe),
            "mean": [min(recipe["means"]), max(recipe["means"])],
            "variance": recipe["variance_range"],
            "max_size": recipe["max_size"],
        }
        if span != printed:
            reasons.append(f"set {name} is not as in table 2")
    return reasons
