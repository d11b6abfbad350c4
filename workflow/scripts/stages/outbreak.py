"""Finds a simulated outbreak that is small enough to draw, for figures 3.1 and 4.1."""

import pandas as pd

import epifootprint as ef
from runner.job import Job
from store.files import write_rows
from study.genealogy import with_genealogy
from study.seeds import seed_for

# Chosen for the picture, whatever the study: small structures, and spread in every layer.
_MODEL = ef.Model(
    households=ef.Sizes({2: 1, 3: 1}),
    workplaces=ef.Sizes({2: 1, 3: 2, 4: 1}),
    lambda_h=0.5,
    lambda_w=0.35,
    beta_g=0.2,
)
_POPULATION, _CASES, _LAST_GENERATION, _TRIES = 2_000, range(13, 16), 3, 100_000


def run(job: Job) -> None:
    for attempt in range(_TRIES):
        trace = ef.trace_epidemic(
            _MODEL, _POPULATION, seed_for(job.params.seed, "outbreak", attempt)
        )
        if trace.trajectory["recovered"].iloc[-1] in _CASES and _is_clear(trace.cases):
            cases = trace.cases.reset_index()
            write_rows(job.output.cases, list(cases), cases.itertuples(index=False))
            return
    raise ef.Refusal(
        "no outbreak of a size to draw was found", "Try another seed", kind="out_of_reach"
    )


def _is_clear(cases: pd.DataFrame) -> bool:
    """Each layer infects, no structure is entered twice, and some infection is indirect."""
    by_layer = cases["layer"].value_counts()
    if min(by_layer.get(layer, 0) for layer in ("general", "household", "workplace")) < 3:
        return False
    for layer in ("household", "workplace"):
        if cases.loc[cases["layer"] != layer, layer].duplicated().any():
            return False
    tree = with_genealogy(cases)
    indirect = (tree["parent"] != tree["infector"]).any()
    return bool(indirect and tree["generation"].max() == _LAST_GENERATION)
