"""`fit_model`, which `epifootprint fit` prints."""

import json
from dataclasses import replace

import pytest

import epifootprint as ef
from epifootprint.cli import main
from support.article import REFERENCE, ROOT
from support.messages import kinds, noted, refused

CASES, STUDY = (ROOT / "config/example" / name for name in ("cases.csv", "household_study.csv"))


def fitted(**options):
    return ef.fit_model(CASES, **REFERENCE, gamma=0.25, **options)


def test_the_model_meets_the_estimates():
    fit = fitted(household_attack_rate=(0.15, 0.25), work_fraction=0.3, mu=0.5)
    estimates = fit.estimates["estimate"]
    assert list(fit.estimates) == ["estimate", "low", "high"]
    assert fit.estimates.loc["household_attack_rate"].tolist() == pytest.approx([0.2, 0.15, 0.25])
    assert ef.growth_rate(fit.model) == pytest.approx(ef.fit_growth(CASES).growth_rate)
    assert ef.household_attack_rate(fit.model) == pytest.approx(0.2)
    assert ef.basic_reproduction_number(fit.model) == pytest.approx(estimates["r_0"])
    assert fit.by_work_fraction.loc[0.3, "cap"] == pytest.approx(estimates["cap"])
    assert [axes.get_title()[:5] for axes in fit.plot().axes] == ["Cases", "What "]


@pytest.mark.slow
def test_the_command_prints_what_the_library_gives(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["fit", str(CASES), "--gamma", "1/4", "--household-study", str(STUDY), "--json"])
    printed, fit = json.loads(capsys.readouterr().out), fitted(household_study=STUDY)
    assert printed["beta_g"] == fit.model.beta_g
    for name in ("growth_rate", "lambda_h", "r_0", "final_size"):
        assert [printed[name], *printed["intervals"][name]] == fit.estimates.loc[name].tolist()


@pytest.mark.parametrize(
    ("options", "kind", "named"),
    [
        ({}, "missing", ["household_study", "household_attack_rate"]),
        (
            {"household_attack_rate": 0.2, "lambda_h": 0.1},
            "conflict",
            ["household_attack_rate", "lambda_h"],
        ),
        ({"household_attack_rate": (0.3, 0.2)}, "invalid", ["household_attack_rate", 0.3, 0.2]),
        ({"lambda_h": "high"}, "invalid", ["lambda_h", "'high'"]),
        ({"household_study": STUDY, "study_sheet": 2}, "conflict", ["study_sheet"]),
        ({"household_attack_rate": 0.2, "lambda_w": 0.1}, "unknown", ["lambda_w"]),
        ({"household_attack_rate": 0.2, "pupils": 0.1}, "unknown", ["pupils"]),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(options, kind, named):
    with refused(kind, *named):
        fitted(**options)


def test_a_target_out_of_reach_is_refused_without_the_options_of_calibrate():
    with refused("out_of_reach", "household_attack_rate", 0.9, options=()):
        fitted(household_attack_rate=0.9, immune_share=0.5)


def test_a_growth_fit_made_by_hand_keeps_its_plain_lines():
    growth = replace(ef.fit_growth(CASES), warnings=("my doubt",), notes=("my note",))
    fit = ef.fit_model(growth, **REFERENCE, gamma=0.25, lambda_h=0.05)
    assert fit.warnings == ("my doubt",)
    assert kinds(fit.notes) == ["saved", "assumed", "origin"]
    noted(fit.notes, "saved", "my note")
