import pytest
import yaml

from epifootprint.cli.launch import with_clean_configs
from epifootprint.reading.config_file import read_config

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


def test_a_repeated_flag_loses_no_value_and_dots_reach_into_maps():
    typed = "-C seed=1 -n --config=set_a.means=[3,5] set_a.variances=2 -c1"
    assert with_clean_configs(typed.split()) == [
        *("-C", "seed=1", 'set_a={"means": ["3", "5"]}', 'set_a={"variances": "2"}', "-n", "-c1")
    ]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("--configfile a.yaml figures", "figures: .*no such file.* put it before --configfile"),
        ("--configfile a.yaml runs.csv", "runs.csv: .*no keys.* put it before --configfile"),
        ("--configfile a.yaml manifest.json", "manifest.json .* put it before --configfile"),
        ("--configfile a.yaml b.yaml", "b.yaml: there is no such file. Check the path.$"),
        ("--config seed=1 figures", "not 'figures'.* put it before --config,"),
        ("--config 2x=1", "unknown key '2x'"),
        ("--config results_dir=#1", "Put it in a config file"),
    ],
)
def test_a_misplaced_target_or_a_bad_entry_gets_its_remedy(tmp_path, monkeypatch, typed, message):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.yaml": "seed: 1", "runs.csv": "a,b", "manifest.json": "{}"}.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=message):
        with_clean_configs(typed.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("set_a:\n\tvariances: 3\n", "line 2 is not valid YAML"),
        ("seed: 1\npopulation: 5\nseed: 2\n", "line 3 gives seed a second time"),
        ("- sir\n", "the file has no keys"),
        ("population=5\n", "the file has no keys"),
        ("\0\1\2", "cannot be decoded"),
    ],
)
def test_a_bad_config_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(ValueError, match=f"mine.yaml: .*{message}"):
        read_config(tmp_path / "mine.yaml")
