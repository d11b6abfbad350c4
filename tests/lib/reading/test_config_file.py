import pytest
import yaml

from epifootprint.cli.launch import with_clean_configs
from epifootprint.reading.config_file import read_config

TEXT = "# été\nresults_dir: résultats\nseed: 010\nset_a:\n  variances: 3\n"
VALUES = {"results_dir": "résultats", "seed": 10, "set_a": {"variances": 3}}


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
