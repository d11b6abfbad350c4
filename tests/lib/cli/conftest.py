import json
import re
import shlex
from unittest.mock import patch

import pytest

from epifootprint.cli import display, main


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs a line. Then `.notes` is its standard error, and `.warnings` those that it printed.

    `with refused(…): command.refusing(line)` asserts on the refusal that ends a line, and
    `.notes` then holds the message as it was printed.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(line, code=0):
        with (
            patch.object(display, "warn", wraps=display.warn) as warn,
            pytest.raises(SystemExit) as ending,
        ):
            main(shlex.split(line))
        out, err = capsys.readouterr()
        err = re.sub("^Compiling .*\n", "", err, flags=re.MULTILINE)  # in whichever test is first
        assert ending.value.code == code, err
        run.notes, run.warnings = err, [call.args[0] for call in warn.call_args_list]
        run.cause = ending.value.__context__
        return err if code else json.loads(out) if "--json" in line else out

    def refusing(line):
        run(line, code=2)
        raise run.cause

    run.refusing = refusing
    return run
