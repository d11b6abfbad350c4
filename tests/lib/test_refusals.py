"""A refusal holds its cause and its options as data, which each front end words."""

import ast
import json
import pickle
from copy import deepcopy
from functools import cache
from string import Formatter
from typing import get_args

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.cli.options import refusal_with_flags
from epifootprint.core.model import NoMethodError
from epifootprint.core.notes import Note
from epifootprint.core.refusals import Fault, Message, Option, naming, options_in, renamed, renaming
from support.article import ROOT
from support.messages import assert_names, refused


def copied(value):
    return pickle.loads(pickle.dumps(value))


@cache
def calls_and_raises():
    return [
        (path.relative_to(ROOT).as_posix(), node)
        for folder in ("lib", "workflow/scripts")
        for path in sorted((ROOT / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call | ast.Raise)
    ]


def in_source(kind):
    """Each call, or each `raise`, in the library and the workflow, after its file."""
    return [(path, node) for path, node in calls_and_raises() if isinstance(node, kind)]


def test_a_refusal_tells_a_program_what_to_ask_for(tmp_path):
    (tmp_path / "sizes.csv").write_text("size,firms,jobs\n1,5,5\n2,4,8\n")
    with refused("ambiguous", Option("column")) as raised:
        ef.read_sizes(tmp_path / "sizes.csv")
    assert raised.value.options == ("column",)
    assert [list(each.hints) for each in raised.value.questions] == [["firms", "jobs"]]
    assert_names(raised.value.remedy, "'firms'", "'jobs'")
    assert "--column" in refusal_with_flags(raised.value)


@given(st.text() | st.sampled_from(["{where}", "{", "the option where", "seed must be"]))
def test_users_text_is_never_taken_for_an_option(text):
    with pytest.raises(ef.Refusal) as raised, renamed({"where": "study_where"}), naming(text):
        raise ef.Refusal(Message("no row has {}", text), Message("Check {where}."))
    refusal = copied(raised.value)
    assert refusal.options == ("study_where",)
    assert refusal_with_flags(refusal) == f"{text}: no row has {text}. Check --study-where."


def test_a_key_of_a_file_is_not_worded_as_a_flag():
    with pytest.raises(ef.Refusal) as as_argument:
        ef.scenario(1, gamma=-1)
    with pytest.raises(ef.Refusal) as in_file, naming("flu.yaml"):
        ef.scenario(1, gamma=-1)
    assert refusal_with_flags(as_argument.value).startswith("--gamma ")
    assert refusal_with_flags(in_file.value).startswith("flu.yaml: gamma ")


def test_a_bad_argument_is_a_refusal_and_still_a_value_error():
    with refused("invalid", "end", "start", 5, 1) as raised:
        ef.Measure(start=5, end=1)
    assert isinstance(raised.value, ValueError)


def test_a_refusal_can_be_made_without_a_kind():
    refusal = ef.Refusal("a", "b", {})
    assert (refusal.cause, refusal.remedy, refusal.example, refusal.options) == ("a", "b", {}, ())
    assert (str(refusal), refusal.args, refusal.kind) == ("a. b", ("a", "b", {}), "invalid")


@pytest.mark.parametrize("kind", get_args(Fault))
def test_the_kind_survives_renaming_naming_and_pickling(kind):
    with refused(kind, "a.csv", options=["new"]) as raised, naming("a.csv"), renamed({"x": "new"}):
        raise ef.Refusal("a", "b", {"x": 1}, kind=kind)
    copy = copied(raised.value)
    assert (copy.kind, copy.example, str(copy)) == (kind, {"new": 1}, str(raised.value))


def test_a_value_error_from_elsewhere_is_not_made_a_refusal():
    bug = ValueError("a bug")
    with pytest.raises(ValueError) as raised, naming("a.csv"), renamed({}):
        raise bug
    assert raised.value is bug


def test_having_no_method_is_a_refusal_that_survives_pickling():
    with refused("no_method") as raised:
        ef.large_population_limit(ef.scenario(1, period_shape=2))
    copy = copied(raised.value)
    assert (type(copy), copy.kind, str(copy)) == (NoMethodError, "no_method", str(raised.value))


def test_a_note_keeps_its_kind_and_its_options():
    note = Note("left_out", Message("row {}: use {where}.", "{3}"))
    reworded = note.about("a.csv").worded(renaming({"where": "study_where"}))
    for each, text, option in (
        (note, "row {3}: use the option where.", "where"),
        (reworded, "a.csv: row {3}: use the option study_where.", "study_where"),
    ):
        for same in (each, copied(each), deepcopy(each)):
            assert (type(same), same.kind, same) == (Note, "left_out", text)
            assert options_in(same) == [option]


def test_every_refusal_in_the_source_is_given_its_kind():
    calls = [
        (f"{path}:{call.lineno}", [keyword.arg for keyword in call.keywords])
        for path, call in in_source(ast.Call)
        if ast.unparse(call.func).rpartition(".")[2] == "Refusal"
    ]
    assert len(calls) > 100
    assert [place for place, keywords in calls if "kind" not in keywords] == []


def test_no_plain_value_error_can_reach_a_user():
    """Those that there are do not leave their modules: they are for pydantic, or are caught."""
    made = [path for path, call in in_source(ast.Call) if ast.unparse(call.func) == "ValueError"]
    bare = [
        path for path, node in in_source(ast.Raise) if ast.unparse(node.exc or node) == "ValueError"
    ]
    assert made + bare == [
        *["lib/epifootprint/projection/ensemble.py"] * 2,
        "lib/epifootprint/reading/spelling/dates.py",
    ]


def test_each_template_has_a_value_for_each_of_its_places():
    checked = 0
    for path in (ROOT / "lib").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(call, ast.Call) and ast.unparse(call.func) == "Message":
                template, *values = call.args
                assert not isinstance(template, ast.JoinedStr), f"{path}:{call.lineno}"
                starred = any(isinstance(value, ast.Starred) for value in values)
                if isinstance(template, ast.Constant) and not starred:
                    places = [name for _, name, _, _ in Formatter().parse(template.value)]
                    assert places.count("") == len(values), f"{path}:{call.lineno}"
                    checked += 1
    assert checked > 50


@pytest.mark.parametrize("dump", [yaml.safe_dump, yaml.dump, json.dumps])
def test_notes_are_saved_as_plain_text(dump):
    notes = list(ef.read_size_table(ROOT / "config/example/jobs.csv").notes)
    assert notes and dump(notes) == dump([str(note) for note in notes])
