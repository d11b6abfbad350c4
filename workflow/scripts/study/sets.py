"""The sets of workplace distributions on which epidemics are run."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import epifootprint as ef

from .seeds import seed_for

TELEWORK = "telework"
SIMULATED_STRATEGIES = ("linear", "sublinear")

# A recipe is plain data: a set's name, and what its builder below needs.
Recipe = Mapping[str, Any]


def set_count(recipe: Recipe) -> int:
    if recipe["name"] == TELEWORK:
        return len(SIMULATED_STRATEGIES) * recipe["rates"]
    return len(recipe["means"]) * recipe["variances"]


def build_set(recipe: Recipe) -> dict[str, ef.Sizes]:
    """The distributions by name: `A-001`…, or `linear-001`… in order of teleworking rate."""
    if recipe["name"] == TELEWORK:
        workplaces = ef.Sizes(dict(recipe["workplaces"]))
        rates = np.linspace(ef.teleworking_rate(workplaces), 1, recipe["rates"])
        return {
            f"{strategy}-{number:03}": ef.telework(workplaces, strategy, rate)
            for strategy in SIMULATED_STRATEGIES
            for number, rate in enumerate(rates, start=1)
        }
    names = (f"{recipe['name']}-{number + 1:03}" for number in range(set_count(recipe)))
    return {
        name: ef.random_sizes(mean, variance, recipe["max_size"], seed_for(recipe["seed"], name))
        for name, (mean, variance) in zip(names, _moments(recipe), strict=True)
    }


def check_set(recipe: Recipe) -> None:
    """Build each mean's two extremes, so that a set that cannot exist stops before any job."""
    low, high = recipe["variance_range"]
    if not 0 < low <= high:
        raise ef.Refusal(
            f"variance_range must rise from above 0, not {[low, high]}", kind="invalid"
        )
    if recipe["name"] != "A" and len(recipe["means"]) > 1:
        raise ef.Refusal(f"means must hold one mean, not {recipe['means']}", kind="invalid")
    for mean in recipe["means"]:
        if not 1 < mean < recipe["max_size"]:
            raise ef.Refusal(
                f"means must lie between 1 and set_max_size ({recipe['max_size']}), not {mean:g}",
                kind="invalid",
            )
    for mean, variance in _moments({**recipe, "variances": 2}):
        try:
            ef.random_sizes(mean, variance, recipe["max_size"])
        except ef.Refusal as error:
            raise ef.Refusal(
                f"variance_range {[low, high]} does not suit these means and set_max_size, so "
                f"change it: the {error}",
                kind="out_of_reach",
            ) from None


def _moments(recipe: Recipe) -> list[tuple[float, float]]:
    """Each mean takes the same even fractions of the largest variance that it allows."""
    largest = [(mean - 1) * (recipe["max_size"] - mean) for mean in recipe["means"]]
    low, high = recipe["variance_range"]
    fractions = np.linspace(low / min(largest), high / max(largest), recipe["variances"])
    return [
        (mean, fraction * most)
        for mean, most in zip(recipe["means"], largest, strict=True)
        for fraction in fractions.tolist()
    ]
