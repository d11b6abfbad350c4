"""At a terminal the command asks, goes on, and prints the command that needs no question."""

import io
import re
import shlex
import shutil
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import epifootprint as ef
from support.article import AWKWARD
from support.messages import assert_names, refused

HOMES = "geo,year,size,percent\n" + "".join(
    f"{geo},{year},1,{share}\n{geo},{year},2,{100 - share}\n"
    for geo, year, share in [("FR", 2020, 40), ("FR", 2021, 30), ("DE; x", 2020, 20)]
)


@pytest.fixture
def typing(command, monkeypatch):
    """Makes a terminal at which these lines are typed. Returns what is then left to read."""

    def answer(*lines):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            monkeypatch.setattr(stream, "isatty", lambda: True)
        return sys.stdin

    Path("homes.csv").write_text(HOMES)
    return answer


def repeats(command):
    return re.findall(r"^  epifootprint (.*)$", command.notes, flags=re.MULTILINE)


@pytest.mark.parametrize(
    ("lines", "mean"),
    [
        (["FR", "2021"], 1.7),
        (["1", "1"], 1.6),
        (["no such value", "de; X"], 1.8),
        (["--where geo=FR --where year=2020"], 1.6),
    ],
)
def test_the_answers_give_the_reading_and_the_command_repeats_it(command, typing, lines, mean):
    unread = typing(*lines)
    command("sizes homes.csv --output clean.csv")
    assert ef.read_sizes("clean.csv").mean == pytest.approx(mean)
    assert unread.read() == ""
    (again,) = repeats(command)
    first = Path("clean.csv").rename("first.csv")
    command(again)
    assert Path("clean.csv").read_bytes() == first.read_bytes()
    assert repeats(command) == []


def test_an_answer_replaces_a_value_that_the_file_lacks(command, typing):
    typing("FR")
    command("sizes homes.csv --where geo=Fr. --where=year=2020")
    assert shlex.split(*repeats(command))[2:] == ["--where=year=2020", "--where", "geo=FR"]


@pytest.mark.parametrize("lines", [[], [""], ["FR", ""]])
def test_no_answer_is_never_taken_for_a_choice(command, typing, lines):
    typing(*lines)
    with refused("ambiguous", options=["where"]):
        command.refusing("sizes homes.csv --output clean.csv")
    assert not Path("clean.csv").exists()


def test_an_interruption_ends_the_command_quietly(command, typing, monkeypatch):
    monkeypatch.setattr(typing(), "readline", Mock(side_effect=KeyboardInterrupt))
    command("sizes homes.csv", code=130)


def test_json_and_a_pipe_get_a_refusal(command, typing, monkeypatch):
    unread = typing("FR", "2020")
    command("sizes homes.csv --json", code=2)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: False)
    assert_names(command("sizes homes.csv", code=2), "geo=VALUE")
    assert unread.tell() == 0


def test_the_table_of_a_layer_is_settled_on_the_way(command, typing):
    typing("yes", "FR", "2021")
    Path("households_clean.csv").write_text("an earlier one")
    command("telework --scenario 6 --households homes.csv")
    assert ef.read_sizes("households_clean2.csv").mean == pytest.approx(1.7)
    sizes, telework = map(shlex.split, repeats(command))
    assert {"sizes", "homes.csv", "geo=FR", "year=2021", "households_clean2.csv"} <= set(sizes)
    assert telework == ["telework", "--scenario", "6", "--households", "households_clean2.csv"]


def test_a_fit_asks_for_its_column(command, typing):
    shutil.copy(AWKWARD / "cases_local_and_imported.csv", "cases.csv")
    typing("local")
    command("fit cases.csv --no-cumulative")
    (again,) = repeats(command)
    assert again == "fit cases.csv --no-cumulative --column local"
