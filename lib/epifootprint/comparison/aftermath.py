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
from ..projection.curves import OUTBREAK, active_at_end, population_of

_PEOPLE, _FIRST_CASES = 200_000, 100  # of the run that stands in where there is no method
_NEGLIGIBLE = 0.005  # of the population
_BRANCH = math.exp(-1) - 1e-16  # where Lambert's W ends


def still_to_come(
    models: Sequence[Model],
    policies: Sequence[Sequence[Measure]],
    runs: pd.DataFrame,
    curves: pd.DataFrame,
) -> pd.Series:
    """By run, in people. Each run has its own model, and its own values of the policy's measures.

    Only immunity and the measures without an end are taken to last. One that has not begun counts
    if the disease has died out before its date. If it may begin while an epidemic goes on, the
    answer depends on when, and is NaN.
    """
    population = population_of(curves)
    active = active_at_end(curves).to_numpy() / population
    susceptible = curves.groupby("run")["susceptible"].last().to_numpy() / population
    ratio, earliest = np.empty(len(runs)), np.full(len(runs), math.inf)
    began = runs.filter(regex="^start_").notna().to_numpy()
    for run, (model, measures) in enumerate(zip(models, policies, strict=True)):
        lasting = []
        for measure, has_begun in zip(measures, began[run], strict=True):
            left = what_lasts(measure)
            if has_begun or not (active[run] or measure.trigger):
                lasting.append(left)
                susceptible[run] *= 1 if has_begun else 1 - measure.vaccinate
            elif active[run] and left != Measure():
                earliest[run] = min(earliest[run], measure.trigger or 0)
        ratio[run] = _uniform_ratio(model, *lasting)
    product = np.minimum(ratio * susceptible * np.exp(-ratio * (active + susceptible)), _BRANCH)
    to_come = (susceptible + lambertw(-product).real / ratio).clip(0)
    reached = runs["final_size"] / population + to_come > earliest
    return pd.Series(np.round(to_come * population), runs.index).mask(
        reached & (to_come > _NEGLIGIBLE)
    )


def what_lasts(measure: Measure) -> Measure:
    return measure if math.isinf(end_of(measure, 0.0)) else Measure(vaccinate=measure.vaccinate)


@lru_cache(maxsize=1024)
def _uniform_ratio(model: Model, *measures: Measure) -> float:
    """R: how many one case would infect if everybody were susceptible, and mixed uniformly."""
    model = model_under(model, measures)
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
