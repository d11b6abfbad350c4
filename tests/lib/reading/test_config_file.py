import re

import pytest
import yaml

from epifootprint.cli.launch import with_clean_configs
from epifootprint.reading.config_file import read_config
from support.messages import refused

TEXT = "# été\nresults_dir: résultats\nseed: 010\nset_a:\n  variances: 3\n"
VALUES = {"results_dir": "résultats", "seed": "010", "set_a": {"variances": 3}}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_snakemake_gets_a_clean_copy_of_a_config_in_any_encoding(tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text(TEXT.replace(": r", ":\xa0r"), encoding, newline="\r\n")
    (tmp_path / "empty.yaml").touch()
    *before, first, second, after = with_clean_configs(
        ["all", "--configfile=a.yaml", "empty.yaml", "-n"]
    )
    assert (before, after) == (["all", "--configfile"], "-n")
    assert [yaml.safe_load((tmp_path / copy).read_bytes()) for copy in (first, second)] == [
        VALUES,
        {},
    ]


def test_a_value_that_yaml_would_alter_stays_text(tmp_path):
    (tmp_path / "a.yaml").write_text("a: [2026_12_19, 2026-12-19, 1.10, 1:30, no, 0.5, -3, true]")
    texts = ["2026_12_19", "2026-12-19", "1.10", "1:30", "no"]
    assert read_config(tmp_path / "a.yaml") == {"a": [*texts, 0.5, -3, True]}


def test_a_value_that_does_not_suit_its_tag_stays_text(tmp_path):
    (tmp_path / "a.yaml").write_text("a: [!!bool x, !!timestamp x, !!int x, !!int '']")
    assert read_config(tmp_path / "a.yaml") == {"a": ["x", "x", "x", ""]}


def test_a_repeated_flag_loses_no_value_and_dots_reach_into_maps():
    typed = "-C seed=1 -n --config=set_a.means=[3,5] set_a.variances=2 -c1"
    assert with_clean_configs(typed.split()) == [
        *("-C", "seed=1", 'set_a={"means": ["3", "5"]}', 'set_a={"variances": "2"}', "-n", "-c1")
    ]


@pytest.mark.parametrize(
    ("typed", "kind", "named", "flags"),
    [
        ("--configfile a.yaml figures", "unreadable", "figures: ", ["--configfile"]),
        ("--configfile a.yaml runs.csv", "unsuitable", "runs.csv: ", ["--configfile"]),
        ("--configfile a.yaml manifest.json", "invalid", "manifest.json", ["--configfile"]),
        ("--configfile a.yaml b.yaml", "unreadable", "b.yaml: ", []),
        ("--config seed=1 figures", "invalid", "'figures'", ["--config"]),
        ("--config 2x=1", "unknown", "'2x'", []),
        ("--config results_dir=#1", "invalid", "'results_dir=#1'", []),
    ],
)
def test_a_misplaced_target_or_a_bad_entry_gets_its_remedy(
    tmp_path, monkeypatch, typed, kind, named, flags
):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.yaml": "seed: 1", "runs.csv": "a,b", "manifest.json": "{}"}.items():
        (tmp_path / name).write_text(text)
    with refused(kind, named) as raised:
        with_clean_configs(typed.split())
    assert re.findall(r"--\w+", raised.value.remedy) == flags  # that a target must come before


@pytest.mark.parametrize(
    ("text", "kind", "named"),
    [
        ("set_a:\n\tvariances: 3\n", "unreadable", ["line 2"]),
        ("seed: 1\npopulation: 5\nseed: 2\n", "repeated", ["line 3", "seed"]),
        ("- sir\n", "unsuitable", []),
        ("population=5\n", "unsuitable", []),
        ("\0\1\2", "unreadable", ["UTF-8"]),
        ("a: 1\nb: !!map x", "unreadable", ["line 2"]),
        ('a: 1\nb: "\\U00110000"', "unreadable", ["line 2"]),
        ('a: 1\nb: "\\UFFFFFFFF"', "unreadable", ["line 2"]),
        pytest.param("a: " + "{a: " * 1000, "too_large", [], id="nested"),
    ],
)
def test_a_bad_config_is_named_with_its_line(tmp_path, text, kind, named):
    (tmp_path / "mine.yaml").write_text(text)
    with refused(kind, "mine.yaml: ", *named):
        read_config(tmp_path / "mine.yaml")
