"""The reduced model's errors on set A: against exact values wherever there are any."""

from functools import lru_cache

import pandas as pd

from store.results import Results
from study.variants import parse_variant

from .exact import OUTCOMES, with_outcomes


@lru_cache(maxsize=8)  # the variants of one study
def reduction_errors(results: Results, variant: str) -> pd.DataFrame:
    """A row per outcome and outbreak, with its `value`, the `reduced` one and their `error`.

    Where `exact` is true, an outbreak is a distribution whose exact final size is above the
    threshold. Elsewhere it is a run. That is so for peaks under a Gamma period, which have no
    limit, and after a latent period, where the limit takes seconds for each distribution.
    """
    disease, tables = parse_variant(variant), []
    cases = _exact_outcomes(results, variant)
    for outcome in OUTCOMES:
        exact = outcome == "final_size" or (disease.mu is None and disease.period_shape == 1)
        rows = cases if exact else results.plotted_runs(variant, "A")
        rows = rows[rows["final_size"] > results.outbreak_threshold].dropna(subset=outcome)
        value, reduced = rows[outcome], rows[f"reduced_{outcome}"]
        tables.append(
            rows[["scenario", "distribution", "p_g"]].assign(
                outcome=outcome, exact=exact, value=value, reduced=reduced, error=reduced - value
            )
        )
    return pd.concat(tables, ignore_index=True)


def _exact_outcomes(results: Results, variant: str) -> pd.DataFrame:
    rows, sir, disease = (
        results.exact(variant, "A"),
        results.exact("sir", "A"),
        parse_variant(variant),
    )
    if disease.infection_exponent == 1 and disease.period_shape == 1:
        # A latent period leaves the final size as it is.
        peak = sir["exact_peak_size"] if disease.mu is None else None
        return rows.assign(final_size=sir["exact_final_size"], peak_size=peak)
    # The limit covers exponential periods, and is followed where it is for SIR.
    limit = sir["exact_peak_size"].notna() & (disease.period_shape == 1)
    return with_outcomes(results, variant, "A", rows, limit)
