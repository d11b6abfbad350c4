"""The infections that are still to come when a run ends, once the disease has come back.

A run may end at the horizon, or by dying out among people who could still sustain an epidemic.
Let the share s be susceptible, and a exposed or infectious. If people mix uniformly, the share
s′ = s·exp(−R·(a + s − s′)) is never infected. R is chosen so that an epidemic from the very start
has the model's exact final size. The estimate is thus exact before an epidemic and after a whole
one, and interpolates between the two.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import lambertw

from ..core.measures import Measure, end_of, model_under
from ..core.model import Model, value_or_nan
from ..core.simulation.runs import simulate
from ..exact.outbreak_size import final_size
from ..exact.ranks import basic_reproduction_number
from .curves import OUTBREAK, population_of

_PEOPLE, _FIRST_CASES = 200_000, 100  # of the run that stands in where there is no method


def still_to_come(
    models: Sequence[Model], measures: Sequence[Measure], runs: pd.DataFrame, curves: pd.DataFrame
) -> pd.Series:
    """By run, each with its own model, in people. Only measures without an end still hold."""
    population, last = population_of(curves), curves.groupby("run").last()
    susceptible = last["susceptible"] / population
    active = (last["exposed"] + last["infectious"]) / population
    for number, measure in enumerate(measures, start=1):  # vaccinations that are yet to begin
        susceptible *= 1 - measure.vaccinate * runs[f"start_{number}"].isna()
    lasting = [
        each if math.isinf(end_of(each, 0.0)) else Measure(vaccinate=each.vaccinate)
        for each in measures
    ]
    under = {model: model_under(model, lasting) for model in set(models)}
    ratio = np.array([_uniform_ratio(under[model]) for model in models])
    product = ratio * susceptible * np.exp(-ratio * (active + susceptible))
    escaping = -lambertw(-np.minimum(product.to_numpy(), math.exp(-1) - 1e-16)).real / ratio
    return (susceptible - escaping).clip(0) * population


@lru_cache(maxsize=1024)
def _uniform_ratio(model: Model) -> float:
    """R: how many one case would infect if everybody were susceptible, and mixed uniformly."""
    susceptible, size = 1 - model.immune_share, value_or_nan(final_size, model)
    if math.isnan(size):
        size = (
            simulate(model, _PEOPLE, initial_infected=_FIRST_CASES)["final_size"].item() / _PEOPLE
        )
        size *= size > OUTBREAK
    if size > 0:
        return -math.log(max(1 - size / susceptible, 1e-12)) / size
    return (
        max(float(np.fmin(value_or_nan(basic_reproduction_number, model), 1)), 1e-6) / susceptible
    )
