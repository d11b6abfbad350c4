import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.reading.model_file import read_saved
from epifootprint.reading.phrases import with_flags
from support.article import REFERENCE, ROOT
from support.messages import assert_names, kinds, refused

DISEASE = "cases.csv --gamma 1/4"


@pytest.fixture(autouse=True)
def files(tmp_path):
    counts = np.random.default_rng(0).poisson(30 * np.exp(0.08 * np.arange(28)))
    dates = pd.date_range("2026-03-02", periods=28, name="date")
    pd.Series(counts, dates, name="cases").to_csv(tmp_path / "cases.csv")
    pd.Series(counts[::-1], dates, name="cases").to_csv(tmp_path / "falling.csv")
    (tmp_path / "study.csv").write_bytes((ROOT / "config/example/household_study.csv").read_bytes())


def ends_with(printed, paragraph):
    return printed.split()[-len(paragraph.split()) :] == paragraph.split()


def test_cases_alone_give_their_growth(command, tmp_path):
    found = command("fit cases.csv --first 2026-03-09 --plot fit.svg --json")
    expected = ef.fit_growth("cases.csv", "2026-03-09")
    assert found["growth_rate"] == expected.growth_rate
    assert found["intervals"]["doubling_time"] == list(expected.doubling_interval)
    assert "Exponential trend" in (tmp_path / "fit.svg").read_text()


def test_a_study_gives_a_saved_model_that_meets_both_fits(command):
    line = f"fit {DISEASE} --household-study study.csv --work-fraction 60%"
    found = command(f"{line} --output m.yaml --plot fit.png --json")
    model = ef.read_model("m.yaml")
    assert ef.growth_rate(model) == pytest.approx(ef.fit_growth("cases.csv").growth_rate)
    assert model.lambda_h == pytest.approx(0.19103 / 4, rel=1e-3)  # Tecumseh
    analysed = command("analyse --model m.yaml --json")
    assert_names(command.notes, "rates: ", "cases.csv", "work_fraction = 0.6")
    assert found["thresholds"] == analysed["thresholds"]
    for name in ("r_0", "final_size", "vaccination_threshold"):
        low, high = found["intervals"][name]
        assert low < found[name] == analysed[name] < high
    sweep = {row["work_fraction"]: row["thresholds"]["cap"] for row in found["sweep"]}
    assert sweep[0] is None
    assert sweep[0.8] < sweep[0.6] == found["thresholds"]["cap"]


@pytest.mark.slow
def test_the_error_of_an_attack_rate_widens_the_intervals(command):
    line = f"fit {DISEASE} --household-attack-rate 30%"
    out = command(line)
    assert_names(out, "--work-fraction", "0.5 *")
    assert_names(command.notes, "--attack-rate-low", "--attack-rate-high")
    assert ends_with(out, command(f"{line} --json")["left_out"])
    exact, unsure = (
        command(f"{line} {more} --json")["intervals"]["thresholds"]["cap"]
        for more in ("", "--attack-rate-low 10% --attack-rate-high 50%")
    )
    assert unsure[0] < exact[0] < exact[1] < unsure[1]
    # Against a fine search of the ellipse that the two intervals span.
    low, high = ef.fit_growth("cases.csv").interval
    thresholds = []
    for angle in np.linspace(0, 2 * np.pi, 60):
        model = ef.calibrate(
            ef.REFERENCE_HOUSEHOLDS,
            ef.REFERENCE_WORKPLACES,
            growth_rate=(high + low + (high - low) * np.cos(angle)) / 2,
            household_attack_rate=0.3 + 0.2 * np.sin(angle),
            work_fraction=0.5,
            gamma=0.25,
        )
        thresholds.append(ef.teleworking_threshold(model, "cap"))
    assert unsure == pytest.approx([min(thresholds), max(thresholds)], abs=5e-4)


@pytest.mark.slow
def test_a_saved_model_keeps_all_but_its_growth_rate(command, tmp_path):
    setting = "--gamma 0.25 --mu 0.5 --immune-share 10% --no-place-share 20% --workplaces jobs.csv"
    (tmp_path / "jobs.csv").write_text("size,firms\n1,3\n8,2\n")
    command(f"calibrate --r-0 3 --lambda-h 0.1 --work-fraction 0.3 {setting} --output m.yaml")
    found = command("fit cases.csv --model m.yaml --output fitted.yaml --json")
    assert (found["lambda_h"], found["work_fraction"]) == (0.1, 0.3)
    saved, fitted = ef.read_model("m.yaml"), ef.read_model("fitted.yaml")
    assert ef.growth_rate(fitted) == pytest.approx(ef.fit_growth("cases.csv").growth_rate)
    assert fitted.beta_g < saved.beta_g
    assert replace(fitted, beta_g=saved.beta_g, lambda_w=saved.lambda_w) == saved


@pytest.mark.slow
def test_with_a_population_it_prints_r_t_and_saves_the_course(command):
    line = "fit falling.csv --gamma 1/4 --household-attack-rate 20% --population 10M --members 20"
    line += " --reported-share 30% --report-delay 6 --first 2026-03-04"
    found = command(f"{line} --csv course.csv --json")
    course = pd.read_csv("course.csv", index_col="date")
    assert (found["r_t_on"], course.index[0]) == ("2026-03-26", "2026-02-26")
    assert course.r_t["2026-03-26"] == pytest.approx(found["r_t"])
    assert found["intervals"]["r_t"][0] < 1 - 0.08 * 4 < found["intervals"]["r_t"][1]
    assert re.search(rf"2026-03-26 +{found['r_t']:.3g} ", command(line))
    assert not command.warnings


def test_counts_that_say_little_give_wide_intervals(command, tmp_path):
    (tmp_path / "few.csv").write_text("day,new cases\n0,10\n7,20\n14,45\n")
    found = command("fit few.csv --gamma 0.2 --household-attack-rate 0.3 --json")["intervals"]
    assert (found["r_0"][0], found["thresholds"]["cap"][1]) == (0, None)


def test_falling_cases_give_a_model_below_the_threshold(command):
    found = command("fit falling.csv --gamma 1/4 --household-attack-rate 0.2 --json")
    assert (found["r_0"] < 1, found["final_size"], found["doubling_time"]) == (True, 0, None)


@pytest.mark.parametrize(
    ("flags", "kind", "named"),
    [
        ("--output m.yaml --gamma 1", "missing", "--household-study --household-attack-rate"),
        ("--household-attack-rate 0.3", "missing", "--gamma"),
        ("--gamma 1 --household-attack-rate 30", "invalid", "--household-attack-rate 30"),
        (
            "--gamma 1 --household-attack-rate 0.3 --household-study study.csv",
            "conflict",
            "--household-attack-rate --household-study",
        ),
        (
            "--gamma 1 --household-attack-rate 0.3 --attack-rate-low 0.2",
            "missing",
            "--attack-rate-low --attack-rate-high",
        ),
        ("--gamma 1 --household-study study.csv --work-fraction 2", "invalid", "--work-fraction 2"),
        (
            "--gamma 1 --household-study study.csv --infection-exponent 0.5",
            "conflict",
            "--infection-exponent",
        ),
        ("--first 03/04/2026", "invalid", "--first '03/04/2026'"),
        ("--plot cases.csv", "invalid", "--plot .png"),
        ("--csv course.csv", "conflict", "--csv --population"),
        ("--csv course.yaml", "invalid", "--csv .csv"),
    ],
)
def test_bad_input_gets_its_remedy(command, flags, kind, named):
    with refused(kind):
        command.refusing(f"fit cases.csv {flags}")
    assert_names(command.notes, *named.split())


@pytest.mark.slow
def test_the_households_are_printed_against_their_fit(command):
    out = command(f"fit {DISEASE} --household-study study.csv")
    fitted = ef.fit_households("study.csv").counts.query("size == 2")["fitted"]
    assert re.search(r"\n2 +149 \({:.1f}\) +27 \({:.1f}\) +13 \({:.1f}\)\n".format(*fitted), out)


def test_falling_cases_need_no_teleworking_and_cannot_outrun_recovery(command):
    line = "fit falling.csv --household-attack-rate 20%"
    # The share who work alone anyway, which the tables have too, is explained in a sentence.
    assert re.search(r"0\.0176\s[a-z]", command(f"{line} --gamma 1/4"))
    with refused("misfit", " 0.05 ", options=["first", "last", "gamma", "mu"]):
        command.refusing(f"{line} --gamma 1/20")


@pytest.mark.slow
def test_the_usual_fraction_at_work_has_one_row(command):
    found = command(f"fit {DISEASE} --household-attack-rate 20% --no-place-share 0.8 --json")
    assert [round(row["work_fraction"], 6) for row in found["sweep"]].count(0.1) == 1


@pytest.mark.slow
def test_where_nobody_works_there_is_no_fraction_at_work_to_vary(command):
    command(f"fit {DISEASE} --household-attack-rate 20% --output m.yaml")
    line = "fit cases.csv --model m.yaml --no-place-share 1"
    out = command(line)
    assert "--work-fraction" not in out
    assert "*" not in out  # which marks the assumed row of a sweep
    assert ends_with(out, command(f"{line} --json")["left_out"])


@pytest.mark.slow
def test_days_given_for_a_rate_get_a_warning(command):
    command("fit cases.csv --household-attack-rate 20% --gamma 5 --mu 1/2")
    assert kinds(command.warnings) == ["assumed"]
    assert_names(command.notes, 4.8, "--gamma 1/5")
    assert "--mu" not in command.notes


def test_each_note_and_warning_is_printed_once_and_the_origin_is_only_saved(command, tmp_path):
    counts = pd.read_csv("cases.csv", index_col="date")["cases"]
    counts.iloc[[9, 19]] = -40, 2000
    counts.to_csv("odd.csv")
    with pytest.warns(UserWarning):
        fit = ef.fit_model("odd.csv", **REFERENCE, gamma=5, household_attack_rate=0.2)
    assert kinds(fit.notes) == ["left_out", "assumed", "origin"]
    assert kinds(fit.warnings) == ["outlier", "assumed"]
    command("fit odd.csv --gamma 5 --household-attack-rate 20% --output m.yaml")
    assert [command.notes.count(with_flags(line)) for line in fit.notes] == [1, 1, 0]
    assert command.warnings == list(fit.warnings)
    assert f"rates: {fit.notes[-1]}" in read_saved(tmp_path / "m.yaml").notes


def test_a_warning_that_explains_a_refusal_comes_before_it(command):
    printed = command("fit cases.csv --gamma 5 --household-attack-rate 30", code=2)
    assert printed.index("--gamma 1/5") < printed.index("Error:")
