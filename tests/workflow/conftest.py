import shutil

import pytest

from support.workflow import RAW_RUNS, Workspace


@pytest.fixture(scope="session")
def _simulated_once(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("simulated"))
    workspace.run(RAW_RUNS)
    return workspace.folder


@pytest.fixture
def simulated(_simulated_once, tmp_path):
    """A workspace in `tmp_path` in which the raw runs are made, with Snakemake's records."""
    workspace = Workspace(tmp_path)
    shutil.copytree(_simulated_once, tmp_path, dirs_exist_ok=True)
    return workspace
