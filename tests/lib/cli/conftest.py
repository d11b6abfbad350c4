import json
import re
import shlex

import pytest

from epifootprint.cli import main


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(line, code=0):
        with pytest.raises(SystemExit) as ending:
            main(shlex.split(line))
        out, err = capsys.readouterr()
        err = re.sub("^Compiling .*\n", "", err, flags=re.MULTILINE)  # in whichever test is first
        assert ending.value.code == code, err
        run.notes = err
        return err if code else json.loads(out) if "--json" in line else out

    return run
