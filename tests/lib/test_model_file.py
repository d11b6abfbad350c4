import dataclasses
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.core.notes import Note
from epifootprint.reading.model_file import read_saved
from support import strategies
from support.article import DATA, scenario
from support.messages import kinds, refused

STORED = (DATA / "model_v1.yaml").read_text(encoding="utf-8")
MODEL = ef.Model(
    households={1: 3, 2: 3, 4: 4},
    workplaces={1: 2, 10: 1, 40: 1},
    schools={20: 1, 30: 1},
    lambda_h=0.125,
    lambda_w=2e-5,
    lambda_s=0.004,
    beta_g=0.09,
    gamma=0.2,
    mu=0.5,
    period_shape=2,
    infection_exponent=0.9,
    pupil_share=0.2,
    no_place_share=0.3,
    household_dilution=0.5,
    immune_share=0.1,
)


@pytest.fixture
def edited(tmp_path):
    def read(old, new):
        assert old in STORED
        (tmp_path / "m.yaml").write_text(STORED.replace(old, new, 1), encoding="utf-8")
        return ef.read_model(tmp_path / "m.yaml")

    return read


def test_version_1_opens_whole():
    notes = ["households: made up, for a test.", "schools: Écoles, made up too."]
    assert read_saved(DATA / "model_v1.yaml") == (MODEL, notes, None)


def test_notes_are_saved_as_their_words(tmp_path):
    note = Note("assumed", "a guess.")
    for name, notes in {"one.yaml": note, "list.yaml": [note]}.items():
        ef.write_model(MODEL, tmp_path / name, notes)
        again = read_saved(tmp_path / name).notes
        assert (again, kinds(again)) == ([note], ["saved"])


def test_every_field_of_a_model_is_written(tmp_path):
    ef.write_model(MODEL, tmp_path / "m.yaml")
    text = (tmp_path / "m.yaml").read_text()
    assert all(f"\n{field.name}:" in text for field in dataclasses.fields(ef.Model))


@given(
    strategies.sizes(2000),
    st.floats(0, 1e12),
    st.lists(st.text("aé中 \n\t#:-'\"{[&*!%1e.\\\x1b", max_size=150), max_size=3),
)
def test_a_model_comes_back_to_the_last_digit(sizes, rate, notes):
    model = scenario(6, workplaces=sizes, lambda_w=rate)
    with tempfile.TemporaryDirectory() as folder:
        ef.write_model(model, Path(folder, "m.yaml"), notes)
        assert read_saved(Path(folder, "m.yaml")) == (model, notes, None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_on_windows_opens(tmp_path, encoding):
    (tmp_path / "m.yaml").write_bytes(STORED.replace("\n", "\r\n").encode(encoding))
    assert ef.read_model(tmp_path / "m.yaml") == MODEL


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.0e-05", "2e-5"),
        ("gamma: 0.2", "gamma: 1/5"),
        ("gamma: 0.2", "gamma: 0,2"),
        ("immune_share: 0.1", "immune_share: 10 %"),
        ("  20: 0.5\n  30: 0.5", "  '20': 1 200\n  030: 1200"),
        ("- 'households: made up, for a test.'", "- households: made up"),
    ],
)
def test_edits_that_mean_the_same(edited, old, new):
    assert edited(old, new) == MODEL


@pytest.mark.parametrize("nothing", ["", "null", "None", "~", "inf"])
def test_the_latent_period_can_be_removed(edited, nothing):
    assert edited("mu: 0.5", f"mu: {nothing}").mu is None


@pytest.mark.parametrize(
    ("old", "new", "kind", "named"),
    [
        ("gamma: 0.2", "gamma: 0.2\ngamma: 1", "repeated", ["line 9", "gamma"]),
        ("gamma: 0.2", "gamma:", "missing", ["gamma"]),
        ("gamma: 0.2", "gamma: fast", "invalid", ["gamma: 'fast'"]),
        ("gamma: 0.2", "gamma = 1", "unreadable", ["`gamma: 0.2`"]),
        ("gamma: 0.2", "gamma: yes", "invalid", ["gamma: 'yes'"]),
        ("gamma: 0.2", "gamma: [1, 2]", "invalid", ["gamma: "]),
        ("gamma: 0.2", "gamma: 1,200", "ambiguous", ["gamma: '1,200'", 1.2, 1200]),
        ("immune_share: 0.1", "immune_share: 10", "invalid", ["immune_share", " 1,", " 10"]),
        ("lambda_s:", "# lambda_s:", "missing", ["lambda_s"]),
        ("beta_g:", "# beta_g:", "missing", ["beta_g"]),
        ("format_version: 1", "", "missing", ["format_version"]),
        ("format_version: 1", "format_version: 4\nages: 4", "unreadable", ["format_version", " 4"]),
        ("  30: 0.5", "\t30: 0.5", "unreadable", ["line 33"]),
        ("  30: 0.5", "  '20 ': 0.5", "repeated", ["schools: size 20"]),
        ("  30: 0.5", "  30: 50%", "conflict", ["schools: ", "%"]),
        ("  30: 0.5", "  30-39: 0.5", "invalid", ["schools: '30-39'"]),
        ("  30: 0.5", "  30:", "invalid", ["schools: ", "size 30"]),
        ("  20: 0.5\n  30: 0.5", "  schools.csv", "invalid", ["schools: ", "'schools.csv'"]),
        (STORED, "", "unsuitable", []),
    ],
    ids=lambda text: str(text)[:20],
)
def test_a_slip_is_refused_with_the_file_and_the_key(edited, old, new, kind, named):
    with refused(kind, "m.yaml: ", *named):
        edited(old, new)


@pytest.mark.parametrize(
    ("old", "new", "key", "offered"),
    [
        ("gamma:", "gama:", "'gama'", ["gamma"]),
        ("lambda_h:", "Lambda-H:", "'Lambda-H'", ["lambda_h"]),
        ("  30: 0.5", "30: 0.5", ": 30", []),  # a size that lost its indent
    ],
)
def test_an_unknown_key_is_offered_only_the_nearest(edited, old, new, key, offered):
    with refused("unknown", "m.yaml: ", key) as raised:
        edited(old, new)
    assert [name for name in vars(MODEL) if name in raised.value.remedy] == offered


def test_a_name_that_no_file_can_have_is_refused():
    with refused("invalid", "path", repr("m\0.yaml")):
        ef.write_model(MODEL, "m\0.yaml")


def test_a_file_is_never_overwritten(tmp_path):
    (tmp_path / "m.yaml").write_text("mine")
    with refused("unwritable", "m.yaml"):
        ef.write_model(MODEL, tmp_path / "m.yaml")
    assert (tmp_path / "m.yaml").read_text() == "mine"
