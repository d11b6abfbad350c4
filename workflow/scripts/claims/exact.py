"""The exact peak and final sizes that claims are judged on."""

import numpy as np
import pandas as pd

import epifootprint as ef
from store.results import Results
from study.variants import parse_variant

OUTCOMES = {"peak_size": "peak size", "final_size": "final size"}
METHOD_ERROR = 1e-5  # of the large-population limit, and so the most of any exact size


def limit_outcomes(model: ef.Model) -> dict[str, float]:
    """The peak and final size of the epidemic that grows from a few cases."""
    if ef.reproduction_number(model).r_i <= 1:
        return dict.fromkeys(OUTCOMES, 0.0)
    course = ef.large_population_limit(model, 1e-6)
    return {outcome: getattr(course, outcome) for outcome in OUTCOMES}


def with_outcomes(
    results: Results, variant: str, set_name: str, rows: pd.DataFrame, limit: pd.Series
) -> pd.DataFrame:
    """Add `peak_size` and `final_size` to rows that name a scenario and a distribution.

    The limit costs fifty times as much as the final size under linear rates, so it is followed
    only in the rows where `limit` is true. What only it can give is blank in the others.
    """
    workplaces, disease, outcomes = results.workplaces_of(set_name), parse_variant(variant), []
    for name, distribution, follow in zip(
        rows["scenario"], rows["distribution"], limit, strict=True
    ):
        model = results.scenario(name).model(results.households, workplaces[distribution], disease)
        values = limit_outcomes(model) if follow else dict.fromkeys(OUTCOMES, np.nan)
        if disease.infection_exponent == 1:
            values["final_size"] = ef.final_size(model)
        outcomes.append(values)
    return rows.join(pd.DataFrame(outcomes, rows.index))
