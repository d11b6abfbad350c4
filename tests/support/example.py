"""The manual's fits of the examples."""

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


COVID = {
    **{"mu": 1 / 3, "gamma": 1 / 4, "household_attack_rate": 0.25, "no_place_share": 0.4},
    **{"schools": {25: 1}, "pupil_share": 0.2, "school_fraction": 0.15},
    **{"work_fraction": (0.15, 0.4), "reported_share": (0.02, 0.04), "report_delay": (8, 15)},
}


@cache
def france(**changes):
    arguments = COVID | {"population": 65e6, "past_measures": FOLDER / "france/past.csv"} | changes
    return ef.fit_model(FOLDER / "france/admissions.csv", *SIZES, **arguments)


@cache
def england(**changes):
    arguments = COVID | {"population": 56.5e6} | changes
    return ef.fit_model(FOLDER / "england/admissions.csv", *SIZES, **arguments)
