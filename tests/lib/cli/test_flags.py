"""What all subcommands share: saved models, numbers as people type them, and tables."""

import re
import shlex
from dataclasses import replace
from functools import partial

import pytest

import epifootprint as ef
from epifootprint.cli import app
from support.article import DATA, scenario
from support.messages import assert_names, noted, refused

read_count = partial(ef.read_number, whole=True)
JOBS = shlex.quote(str(DATA / "size_tables/vaucluse_jobs.csv"))
CLASSES = "--schools classes.csv --pupil-share 20% --lambda-s 0.03"


@pytest.fixture(autouse=True)
def classes(tmp_path):
    (tmp_path / "classes.csv").write_text("size,classes\n20,3\n30,1\n")


def simulated(command, flags):
    return command(f"simulate {flags} --population 500 --initial-infected 20 --json")["runs"]


def expected(model):
    return ef.simulate(model, 500, initial_infected=20).to_dict("records")


def test_a_calibrated_model_is_saved_with_the_notes_on_its_tables(command):
    line = f"calibrate --scenario 6 --workplaces {JOBS} --workplace-max-size 50 --output m.yaml"
    calibrated, notes = command(f"{line} --json"), command.notes
    assert "Total" in notes
    assert command("analyse --model m.yaml --json") == calibrated
    on_tables = [note for note in notes.splitlines() if "--growth-rate" not in note]
    assert command.notes.splitlines()[: len(on_tables)] == on_tables
    with refused("unwritable", "--output m.yaml"):
        command.refusing(line)
    command("telework --model m.yaml --workplaces classes.csv")
    assert "Total" not in command.notes


def test_flags_override_a_saved_model(command):
    plain = scenario(6, gamma=0.8, mu=2)
    ef.write_model(plain, "plain.yaml")
    assert simulated(command, "--model plain.yaml") == expected(plain)
    assert simulated(command, "--model plain.yaml --gamma 1 --mu inf") == expected(scenario(6))
    full = replace(plain, schools={20: 3, 30: 1}, pupil_share=0.2, lambda_s=0.03, immune_share=0.1)
    assert simulated(command, f"--model plain.yaml {CLASSES} --immune-share .1") == expected(full)
    ef.write_model(full, "full.yaml")
    undone = "--model full.yaml --pupil-share 0 --immune-share 0"
    assert simulated(command, undone) == expected(plain)


@pytest.mark.parametrize(
    ("flags", "kind", "named"),
    [
        ("--model absent.yaml", "unreadable", ["absent.yaml"]),
        ("--model classes.csv", "unsuitable", ["classes.csv"]),
        ("--scenario 1 --schools classes.csv", "missing", ["Error: --schools", "--pupil-share"]),
        ("--scenario 1 --pupil-share 0.2", "missing", ["Error: --pupil-share", "--schools"]),
        ("--scenario 1 --lambda-s 0.2", "missing", ["Error: --lambda-s", "--schools"]),
        (
            "--scenario 1 --schools classes.csv --pupil-share 0.2",
            "missing",
            ["Error: --lambda-s", "calibrate"],
        ),
        (f"--scenario 1 {CLASSES} --no-place-share 0.9", "conflict", ["no_place_share", 1.1]),
    ],
)
def test_half_a_model_is_refused(command, flags, kind, named):
    with refused(kind):
        command.refusing(f"analyse {flags}")
    assert_names(command.notes[command.notes.index("Error: ") :], *named)


def test_huge_workplaces_get_a_warning_with_the_remedy(command, tmp_path):
    (tmp_path / "firms.csv").write_text("size,firms\n10,30\n1999,1\n")
    command("telework --workplaces firms.csv --rate 0.5")
    noted(command.warnings, "assumed", "1,999", "--workplace-max-size 50")


@pytest.mark.parametrize("text", ["0.4", ".4", "0,4", "40%", "40 %", "4e-1", "2/5", " 0.40 "])
def test_spellings_of_a_number(text):
    assert ef.read_number(text) == 0.4


@pytest.mark.parametrize(
    "text", ["100000", "100,000", "100 000", "100_000", "1e5", "1.0E+5", "100k", "0.1M", "1,00,000"]
)
def test_spellings_of_a_count(text):
    assert read_count(text) == 100_000


@pytest.mark.parametrize(
    ("read", "text", "kind"),
    [
        (ef.read_number, "1,500", "ambiguous"),
        (read_count, "100.000", "ambiguous"),
        *((ef.read_number, text, "invalid") for text in ("", "1/0", "1/2/3", "0.4.1", "40%%")),
        *((read_count, text, "invalid") for text in ("", "k", "1.5", "100%", "inf", "1e999")),
    ],
)
def test_a_number_in_doubt_is_refused(read, text, kind):
    with refused(kind, repr(text)):
        read(text)


def test_every_flag_reads_its_number_as_typed(command):
    flags = [
        (each.callback.__name__, name.replace("_", "-"))
        for each in app.registered_commands
        for name, annotation in each.callback.__annotations__.items()
        if re.match(r"typing.Annotated\[(int|float)\b", str(annotation))
    ]
    assert ("sizes", "max-size") in flags
    # Flags that subcommands share are tried once.
    for flag, subcommand in {flag: subcommand for subcommand, flag in flags}.items():
        assert_names(command(f"{subcommand} --{flag} x", code=2), f"--{flag}", "'x'")
        assert isinstance(command.cause.__context__, ef.Refusal), flag


def test_a_flag_for_a_count_asks_for_a_whole_number(command):
    with refused("invalid", "'many'") as as_a_count:
        read_count("many")
    assert_names(command("simulate --scenario 1 --runs many", code=2), "--runs", as_a_count.value)


def test_a_percentage_is_a_share(command):
    assert command("telework --rate 40% --json") == command("telework --rate 0.4 --json")


def test_a_table_breaks_no_cell_however_narrow_the_terminal(command, monkeypatch):
    line = "simulate --scenario 1 --population 2e4 --initial-infected 50 --runs 3"
    wide = command(line)
    for columns in (80, 40):
        monkeypatch.setenv("COLUMNS", str(columns))
        narrow = command(line)
        cells = [set(re.split(r"\s{2,}|\n|─+", text)) for text in (wide, narrow)]
        assert cells[0] == cells[1]
        assert max(len(row) for row in narrow.splitlines() if "infect" not in row) <= columns


def test_initial_cases_are_no_outbreak(command):
    rates = "--lambda-h 0 --lambda-w 0 --beta-g 0"
    printed = command(f"simulate {rates} --population 1000 --initial-infected 100")
    assert re.search(r"\n0\D+1\D+3 %", printed)


def test_the_notes_say_what_flags_changed_in_a_saved_model(command):
    command("calibrate --scenario 6 --output m.yaml")
    command("simulate --model m.yaml --population 10 --gamma 1")
    unchanged = command.notes
    assert "gamma" not in unchanged
    command("simulate --model m.yaml --population 10 --gamma 2 --immune-share 10%")
    assert re.fullmatch(r".*: gamma, immune_share\.\n", command.notes.removeprefix(unchanged))


def test_a_new_share_at_home_keeps_the_fractions_outside(command):
    before = command("analyse --scenario 6 --json")
    after = command("calibrate --scenario 6 --p-h 20% --json")
    assert after["p_h"] == pytest.approx(0.2)
    assert after["p_w"] / after["p_g"] == pytest.approx(before["p_w"] / before["p_g"])
    assert re.search(r": --growth-rate \S+ --work-fraction \S+\n", command.notes)


def test_an_r_0_among_immune_people_is_called_effective(command):
    command("calibrate --scenario 6 --r-0 2")
    assert "immune" not in command.notes
    command("calibrate --scenario 6 --r-0 1.2 --immune-share 30%")
    noted(command.warnings, "assumed", "R_0", "--immune-share")
    assert re.search("30 %.*R_0.*R_I", command.notes)


def test_r_0_under_sublinear_rates_names_the_targets_that_work(command):
    with refused("conflict", options=["growth_rate", "doubling_time", "r_i"]):
        command.refusing("calibrate --scenario 6 --r-0 2 --infection-exponent .5")
    assert_names(command.notes, "--r-0", "--r-i")


def test_teleworking_is_moot_where_nobody_works(command):
    (sentence,) = command("telework --scenario 1 --no-place-share 1").strip().splitlines()
    assert "R_I" not in sentence  # as it is in every answer for a model with workers
