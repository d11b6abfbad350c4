import math
import re
import shlex
import sys

import numpy as np
import pandas as pd
import pytest

import epifootprint as ef
from epifootprint.cli.analysis import WORDS
from epifootprint.cli.reproduce import snakemake_arguments
from support.article import ALONE, DATA, ROOT, scenario
from support.messages import assert_names, refused, warned

JOBS = shlex.quote(str(DATA / "size_tables/vaucluse_jobs.csv"))
COMMANDS = ("sizes", "analyse", "simulate", "calibrate", "fit", "telework", "compare", "reproduce")


@pytest.mark.parametrize("name", COMMANDS)
def test_each_subcommand_has_help_with_an_example(command, name):
    assert f"Example: epifootprint {name}" in command(f"{name} --help")


def test_version(command):
    assert command("--version") == f"epifootprint {ef.__version__}\n"


def test_sizes(command):
    found = command(f"sizes {JOBS} --max-size 50 --json")
    assert (found["mean"], found["variance"]) == pytest.approx((9.826243, 215.755168), abs=1e-6)
    assert found["counts"] == "people"
    assert re.search(r"10 à 19 salariés +10 +19 .*Total", command(f"sizes {JOBS}"), re.S)


def test_a_header_that_looks_like_markup_stays_text(command, tmp_path):
    (tmp_path / "a.csv").write_text("size,[bold]n[/x] :smile:\n1,5\n2,5\n")
    assert "[bold]n[/x] :smile:" in command("sizes a.csv")


def test_analyse_gives_the_librarys_values(command):
    found = command(
        f"analyse --scenario 6 --beta-g 0.5 --workplaces {JOBS} --workplace-max-size 50 --json"
    )
    with warned("assumed", "100 salariés ou plus"):
        model = scenario(6, beta_g=0.5, workplaces=ef.read_sizes(shlex.split(JOBS)[0], max_size=50))
    assert found["r_i"] == ef.reproduction_number(model).r_i
    assert found["growth_rate"] == ef.growth_rate(model)
    assert found["final_size"] == ef.final_size(model)
    assert found["thresholds"]["cap"] == ef.teleworking_threshold(model, "cap")


def said_of_teleworking(printed):
    """The one line that stands in place of the table of thresholds."""
    assert "sublinear" not in printed
    (line,) = re.findall(".*teleworking.*", printed)
    return line


def test_analyse_says_what_has_no_answer(command):
    unstoppable, stopped = command("analyse --scenario 1"), command("analyse --scenario 3")
    all_at_home = f"{ef.reproduction_number(scenario(1, workplaces=ALONE)).r_i:.4g}"
    assert all_at_home in said_of_teleworking(unstoppable)
    assert "R_I" in said_of_teleworking(stopped)
    assert set(re.findall(r"\d+", said_of_teleworking(stopped))) == {"1"}
    assert re.search(f"{WORDS['doubling_time']} +never", stopped)
    assert command("analyse --scenario 3 --json")["doubling_time"] is None


def test_analyse_gives_what_is_beyond_the_article(command, tmp_path):
    (tmp_path / "small.csv").write_text("size,n\n5,3\n10,1\n")
    flags = "--workplaces small.csv --schools small.csv --pupil-share 0.2 --lambda-s 0.2 --mu 2"
    line = f"analyse --scenario 1 {flags} --immune-share 10%"
    found = command(f"{line} --json")
    sizes = {"workplaces": {5: 3, 10: 1}, "schools": {5: 3, 10: 1}}
    model = scenario(1, **sizes, pupil_share=0.2, lambda_s=0.2, mu=2, immune_share=0.1)
    assert found["r_0"] == ef.basic_reproduction_number(model)
    assert found["outbreak_probability"] == ef.outbreak_probability(model)
    assert found["vaccination_threshold"] == ef.vaccination_threshold(model)
    assert found["doubling_time"] == math.log(2) / ef.growth_rate(model)
    assert found["peak_size"] == ef.large_population_limit(model, 1e-6).peak_size
    work, school = ef.daytime_shares(model)
    assert found["daytime_shares"] == {"workplace": work, "school": school}
    assert re.search(rf"Workplace +School.*{work:.5g} +{school:.5g}", command(line), re.S)


def test_a_quantity_past_its_limit_does_not_stop_the_others(command, tmp_path):
    (tmp_path / "firms.csv").write_text("size,firms\n10,30\n160,1\n")
    line = "analyse --scenario 1 --mu 2 --workplaces firms.csv"
    found = command(f"{line} --json")
    assert (found["peak_size"], found["final_size"] > 0) == (None, True)
    with refused("no_method", 150) as reason:
        ef.large_population_limit(scenario(1, mu=2, workplaces={10: 30, 160: 1}))
    assert str(reason.value) in command.notes
    assert re.search(f"{re.escape(WORDS['peak_size'])} .*simulate", command(line))


def test_the_quick_answers_are_out_before_the_slow_one_starts(command, monkeypatch):
    def interrupted(*_):
        raise ef.Refusal(f"so far: {sys.stdout.getvalue()}")

    monkeypatch.setattr(ef, "large_population_limit", interrupted)
    assert re.search("so far.*R_0.*Final size.*cap", command("analyse --scenario 6", code=2), re.S)


def test_simulate(command, tmp_path):
    line = "simulate --scenario 1 --population 2e3 --runs 6 --seed 4 --threads 2"
    expected = ef.simulate(scenario(1), 2000, 6, 4)
    assert command(f"{line} --json")["runs"] == expected.to_dict("records")
    outbreaks = (expected.final_size - 1 > 60).sum()
    assert re.search(rf"\n{outbreaks}\D+6\D+3 %\D+2,000", command(f"{line} --output runs.csv"))
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "runs.csv", index_col=0), expected)
    with refused("unwritable", "--output runs.csv"):
        command.refusing(f"{line} --output runs.csv")


def test_calibrate_prints_flags_that_give_the_target(command):
    printed = command("calibrate --growth-rate 0.1 --gamma 0.2 --p-g 0.3 --p-h 0.4 --p-w 0.3")
    flags = printed.splitlines()[0].removeprefix("Rates:")
    assert command(f"analyse {flags} --json")["growth_rate"] == pytest.approx(0.1, rel=1e-4)
    assert command("calibrate --scenario 6 --json")["lambda_h"] == pytest.approx(0.653)
    assert command("calibrate --r-i 3 --p-g .2 --p-h .7 --p-w .1 --nearest --json")["p_h"] < 0.4


def test_calibrate_takes_what_people_know_and_keeps_a_saved_models_other_targets(command):
    known = "--r-0 2 --gamma 1/5 --household-attack-rate 30% --work-fraction 0.4"
    first = command(f"calibrate {known} --output m.yaml --json")
    assert first["r_0"] == pytest.approx(2)
    assert ef.household_attack_rate(ef.read_model("m.yaml")) == pytest.approx(0.3)
    again = command("calibrate --model m.yaml --doubling-time 10 --json")
    assert (again["doubling_time"], again["gamma"]) == pytest.approx((10, 0.2))
    assert again["p_h"] == pytest.approx(first["p_h"])
    again = command("calibrate --model m.yaml --lambda-h 0.05 --json")
    assert again["growth_rate"] == pytest.approx(first["growth_rate"])
    assert again["p_w"] / (1 - again["p_h"]) == pytest.approx(0.4)


def test_telework(command):
    assert command("telework --scenario 1 --json")["cap"] == {"threshold": None}
    found = command("telework --scenario 6 --strategy cap --rate 0.7 --json")
    assert found["r_i"] < 1
    assert found["mean"] == command("telework --strategy cap --rate 0.7 --json")["mean"]
    assert re.search(r"sublinear +0\.49889", command("telework --scenario 6 --rate 0.4"))


@pytest.mark.parametrize(
    ("line", "kind", "named"),
    [
        ("sizes absent.csv", "unreadable", ["absent.csv"]),
        ("analyse", "missing", ["Error: --lambda-h"]),
        ("analyse --scenario 12", "invalid", ["--scenario", 11, 12]),
        ("analyse --scenario 1 --lambda-w nan", "invalid", ["--lambda-w", "nan"]),
        ("analyse --scenario 1 --gamma -1", "invalid", ["--gamma", -1.0]),
        ("analyse --scenario 1 --workplace-max-size 9", "missing", ["--workplaces"]),
        (
            "analyse --scenario 1 --period-shape 2 --infection-exponent .5",
            "no_method",
            ["simulate"],
        ),
        ("simulate --scenario 1 --population 1e12", "invalid", ["--population", 10**12]),
        (
            "simulate --scenario 1 --output absent/runs.csv",
            "unwritable",
            ["--output absent/runs.csv"],
        ),
        ("simulate --scenario 1 --output runs.xlsx", "invalid", ["--output runs.xlsx", ".csv"]),
        (
            "calibrate --r-i 3",
            "missing",
            ["--p-g", "--p-h", "--p-w", "--lambda-h", "--work-fraction"],
        ),
        (
            "calibrate --r-i 3 --p-g .2 --p-h .7 --p-w .1",
            "out_of_reach",
            ["p_h = 0.3", "--nearest"],
        ),
        ("telework --scenario 6 --strategy all", "invalid", ["--strategy", "'all'", "'cap'"]),
        ("telework --scenario 6 --rate 40", "invalid", ["--rate", 40]),
    ],
)
def test_bad_input_gets_a_message_and_exit_code_2(command, line, kind, named):
    with refused(kind):
        command.refusing(line)
    assert_names(command.notes[command.notes.index("Error: ") :], *named)


def test_a_bug_is_not_shown_as_the_users_mistake(command, monkeypatch, capsys):
    monkeypatch.setattr(ef, "run_epidemics", lambda *_, **__: np.ones(2) + np.ones(3))
    with pytest.raises(ValueError) as raised:
        command("simulate --scenario 1")
    assert not isinstance(raised.value, ef.Refusal)
    assert "Error" not in capsys.readouterr().err


def test_reproduce_lays_the_users_config_over_the_quick_one(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    quick, snakefile = str(ROOT / "config/quick.yaml"), ["--snakefile", str(ROOT / "Snakefile")]
    assert snakemake_arguments(["tables"], True) == [
        *("--configfile", quick, "--cores", "all", *snakefile, "tables")
    ]
    assert snakemake_arguments(["-c1", "--configfile=mine.yaml"], True) == [
        *(*snakefile, "-c1", "--configfile", quick, "mine.yaml")
    ]
    assert snakemake_arguments(["--profile", "workflow/profiles/slurm"], False) == [
        *(*snakefile, "--profile", str(ROOT / "workflow/profiles/slurm"))
    ]
