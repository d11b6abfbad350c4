"""The README's fit of the example's cases."""

from functools import cache

import epifootprint as ef

from .article import ROOT

FOLDER = ROOT / "config/example"
SIZES = ef.REFERENCE_HOUSEHOLDS, ef.REFERENCE_WORKPLACES
DISEASE = {"gamma": 1 / 4, "mu": 1 / 2, "household_attack_rate": 0.2}
PLACING = {"population": 1_000_000, "reported_share": (0.3, 0.5), "report_delay": (4, 6)}


@cache
def example_fit(**changes):
    schools = {"schools": ef.read_sizes(FOLDER / "classes.csv"), "pupil_share": 0.2}
    return ef.fit_model(FOLDER / "cases.csv", *SIZES, **DISEASE | schools | PLACING | changes)
