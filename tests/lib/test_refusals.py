"""A refusal holds its cause and its options as data, which each front end words."""

import ast
import pickle
from string import Formatter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.cli.options import refusal_with_flags
from epifootprint.core.refusals import Message, naming, renamed
from support.article import ROOT


def test_a_refusal_tells_a_program_what_to_ask_for(tmp_path):
    (tmp_path / "sizes.csv").write_text("size,firms,jobs\n1,5,5\n2,4,8\n")
    with pytest.raises(ef.Refusal) as raised:
        ef.read_sizes(tmp_path / "sizes.csv")
    assert raised.value.options == ("column",)
    assert raised.value.cause.endswith("several columns of weights: 'firms' and 'jobs'")
    assert "the option column" in str(raised.value)
    assert "--column" in refusal_with_flags(raised.value)


@given(st.text() | st.sampled_from(["{where}", "{", "the option where", "seed must be"]))
def test_users_text_is_never_taken_for_an_option(text):
    with pytest.raises(ef.Refusal) as raised, renamed({"where": "study_where"}), naming(text):
        raise ef.Refusal(Message("no row has {}", text), Message("Check {where}."))
    refusal = pickle.loads(pickle.dumps(raised.value))
    assert refusal.options == ("study_where",)
    assert refusal_with_flags(refusal) == f"{text}: no row has {text}. Check --study-where."


def test_a_key_of_a_file_is_not_worded_as_a_flag():
    with pytest.raises(ef.Refusal) as as_argument:
        ef.scenario(1, gamma=-1)
    with pytest.raises(ef.Refusal) as in_file, naming("flu.yaml"):
        ef.scenario(1, gamma=-1)
    assert refusal_with_flags(as_argument.value).startswith("--gamma must be")
    assert refusal_with_flags(in_file.value).startswith("flu.yaml: gamma must be")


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
