import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import epifootprint as ef
from support import textbook
from support.article import AWKWARD
from support.messages import kinds, refused
from support.sampling import TOLERANCE

# Influenza in Tecumseh (Monto and others), as tabulated by Addy, Longini and Haber (1991).
TECUMSEH = {
    1: [110, 23],
    2: [149, 27, 13],
    3: [72, 23, 6, 7],
    4: [60, 20, 16, 8, 2],
    5: [13, 9, 5, 2, 1, 1],
}


def test_tecumseh():
    fixed = ef.fit_households(TECUMSEH, gamma=1 / 4.1, period_shape=1e9)
    assert round(fixed.lambda_h, 4) == 0.0423  # Ball, Mollison and Scalia-Tomba (1997)
    assert (fixed.lambda_h, fixed.escape) == pytest.approx((0.04234, 0.86775), abs=5e-6)
    fit = ef.fit_households(TECUMSEH)
    assert (fit.lambda_h, fit.escape) == pytest.approx((0.19103, 0.86687), abs=5e-6)
    assert fit.counts["observed"].tolist() == [n for row in TECUMSEH.values() for n in row]
    assert fit.notes == ()


def test_a_file_with_a_row_per_household_gives_the_same_fit(tmp_path):
    homes = [f"{k},{n}" for k, row in TECUMSEH.items() for n in np.repeat(range(k + 1), row)]
    (tmp_path / "study.csv").write_text("\n".join(["size,infected", *homes]))
    fit = ef.fit_households(tmp_path / "study.csv", size_column="size")
    assert fit.lambda_h_interval == ef.fit_households(TECUMSEH).lambda_h_interval


def test_the_intervals_end_where_the_profile_deviance_is_1_96_squared():
    def deviance(rate, escape):
        laws = {k: textbook.household_final_sizes(k, 0, rate, 1, escape) for k in TECUMSEH}
        return -2 * sum(np.dot(row, np.log(laws[k])) for k, row in TECUMSEH.items())

    fit = pickle.loads(pickle.dumps(ef.fit_households(TECUMSEH)))
    least = deviance(fit.lambda_h, fit.escape)
    ends = [(lambda q, end=end: deviance(end, q)) for end in fit.lambda_h_interval]
    ends += [(lambda rate, end=end: deviance(rate, end)) for end in fit.escape_interval]
    ends.append(lambda q: deviance(fit.lambda_h_at(-1), q))
    found = [minimize_scalar(end, bounds=(0.05, 0.95)).fun - least for end in ends]
    assert found == pytest.approx([3.8415] * 4 + [1], abs=1e-3)
    assert fit.lambda_h_at(-1) < fit.lambda_h_at(0) == fit.lambda_h < fit.lambda_h_at(1)


@pytest.mark.slow
@pytest.mark.parametrize("design", ["cohort", "index"])
def test_the_exact_law_of_households_of_30_gives_its_parameters_back(design):
    first, table = int(design == "index"), {}
    for size in (2, 30):
        rate = Fraction(3, 2) / (size - 1)
        law = textbook.household_final_sizes(size - first, first, rate, 2, Fraction(19, 20))
        table[size] = [round(chance * 10**8) for chance in law]
    fit = ef.fit_households(table, 0.2, period_shape=2, household_dilution=1, design=design)
    assert (fit.lambda_h, fit.escape) == pytest.approx((0.3, 0.95), rel=1e-5)
    assert fit.counts["fitted"].tolist() == pytest.approx(fit.counts["observed"].tolist(), rel=1e-3)


def _simulated(rng, size, households, first_cases, rate, shape, escape):
    """The counts of a study, from who would infect whom, person by person."""
    periods = rng.gamma(shape, 1 / shape, (households, size, 1))
    contact = rng.exponential(1 / rate, (households, size, size)) < periods
    infected = (rng.random((households, size)) > escape) | (np.arange(size) < first_cases)
    for _ in range(size):
        infected |= (infected[:, :, None] & contact).any(axis=1)
    return np.bincount(infected.sum(axis=1), minlength=size + 1)[first_cases:]


@pytest.mark.slow
def test_intervals_cover_the_truth_in_95_percent_of_studies():
    rng, covered, errors = np.random.default_rng(1), [], []
    for design, shape in [("cohort", 1), ("index", 3)] * 100:
        first = int(design == "index")
        table = {k: _simulated(rng, k, 200, first, 0.25, shape, 0.85) for k in (2, 3, 5)}
        fit = ef.fit_households(table, period_shape=shape, design=design)
        intervals = {0.25: fit.lambda_h_interval, 0.85: fit.escape_interval}
        covered.append([low < truth < high for truth, (low, high) in intervals.items()])
        errors.append(fit.lambda_h / 0.25 - 1)
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / 200))
    assert abs(np.mean(errors)) < TOLERANCE * np.std(errors) / math.sqrt(200)


@pytest.mark.slow
def test_estimates_on_a_bound():
    apart = ef.fit_households({3: [20, 9, 0, 0]})
    assert apart.lambda_h == apart.lambda_h_interval[0] == 0 < apart.lambda_h_interval[1]
    assert apart.escape == pytest.approx(78 / 87)

    whole = ef.fit_households({3: [20, 0, 0, 9]}, gamma=0.5)
    assert (whole.lambda_h, whole.lambda_h_at(3), whole.lambda_h_interval[1]) == (
        5e5,
        5e5,
        math.inf,
    )
    assert kinds(whole.notes) == ["unidentified"]

    nobody = ef.fit_households({3: [30, 0, 0]}, design="index")
    assert (nobody.lambda_h, nobody.escape, nobody.escape_interval[1]) == (0, 1, 1)


def test_pairs_with_an_index_case_give_the_odds_of_infection():
    fit = ef.fit_households({2: [30, 10]}, design="index")
    assert (fit.lambda_h, fit.escape) == pytest.approx((1 / 3, 1))
    assert kinds(fit.notes) == ["assumed"]
    assert ef.fit_households({2: [30, 10]}, design="index", escape=0.9).lambda_h == pytest.approx(
        0.2, rel=1e-5
    )


def test_a_study_of_the_other_design_is_a_poor_fit():
    without_spared_homes = {size: [0, *row[1:]] for size, row in TECUMSEH.items()}
    assert kinds(ef.fit_households(without_spared_homes).notes) == ["misfit"]


@pytest.mark.parametrize(
    ("table", "options", "kind", "named"),
    [
        ([1, 2], {}, "invalid", ["table", [1, 2]]),
        ({2: [5, 3]}, {}, "invalid", ["size 2", " 3 ", [5, 3], "design"]),
        ({2: 5}, {}, "invalid", ["size 2", " 3 ", 5, "design"]),
        (TECUMSEH, {"design": "index"}, "invalid", ["size 1", [110, 23], "design"]),
        ({2: [5, -1, 3]}, {}, "invalid", ["size 2", -1, "1,000,000,000"]),
        ({2: [0.5, 0.3, 0.2]}, {}, "invalid", ["size 2", 0.5, "1,000,000,000"]),
        ({101: [1] * 102}, {}, "invalid", [100, 101]),
        (TECUMSEH, {"design": "survey"}, "invalid", ["design", "'survey'"]),
        (TECUMSEH, {"gamma": 0}, "invalid", ["gamma"]),
        (TECUMSEH, {"escape": 0}, "invalid", ["escape"]),
        (TECUMSEH, {"sheet": 1}, "conflict", ["sheet"]),
    ],
)
def test_bad_studies_are_refused(table, options, kind, named):
    with refused(kind, *named):
        ef.fit_households(table, **options)


@pytest.mark.parametrize(
    "table", [{}, {1: [5, 3], 2: [0, 0, 0]}, {2: [10, 0, 0]}, {2: [0, 0, 10]}], ids=str
)
def test_a_study_that_says_nothing_of_households_is_refused(table):
    with refused("too_little", "lambda_h"):
        ef.fit_households(table)


def test_several_primary_cases_against_the_triangular_system():
    keys = [(3, 1), (4, 1), (4, 2), (5, 3)]
    laws = {(k, n): textbook.household_final_sizes(k - n, n, 0.3, 1, 0.9) for k, n in keys}
    table = {key: [round(1e7 * chance) for chance in law] for key, law in laws.items()}
    fit = ef.fit_households(table, design="index")
    assert (fit.lambda_h, fit.escape) == pytest.approx((0.3, 0.9), abs=1e-4)


def test_a_column_of_primary_cases_is_asked_about_and_then_counts():
    path = AWKWARD / "households_two_primaries.csv"
    options = {"design": "index", "infected_column": "secondary_cases"}
    with refused("ambiguous", "'primary_cases'", options=["primary_column"]):
        ef.fit_households(path, **options)
    fit = ef.fit_households(path, primary_column="primary_cases", **options)
    assert fit.lambda_h == pytest.approx(0.096, abs=1e-3)
