"""The pins, `run`, the manual's coverage, and the package as installed outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from typing import get_args

import pytest
import typer
import yaml
from packaging.requirements import Requirement
from packaging.version import Version

import epifootprint as ef
from epifootprint.cli import app
from epifootprint.core.notes import Topic
from epifootprint.core.refusals import Fault
from study.settings import Settings
from support.article import ROOT
from support.manual import PAGES
from support.workflow import RAW_RUNS, Workspace

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_is_in_step():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [each.replace("snakemake>", "snakemake-minimal>") for each in PROJECT["dependencies"]]
    assert conda[:-2] == [f"python{PROJECT['requires-python']}", *wanted]
    assert PROJECT["version"] == ef.__version__


def _pins(name):
    lines = (ROOT / name).read_text().lower().splitlines()
    return dict(
        re.fullmatch(r"([\w.-]+)==([\w.]+)", line).groups() for line in lines if line[0] != "#"
    )


def test_the_pins_are_plain_and_meet_the_requirements():
    pins = _pins("requirements.txt")
    for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]:
        requirement = Requirement(text)
        assert pins[requirement.name] in requirement.specifier


def test_each_lower_bound_is_the_version_that_ci_tests():
    pins = _pins("requirements.txt") | _pins("requirements-oldest.txt")
    for name, bound in (text.split(",")[0].split(">=") for text in PROJECT["dependencies"]):
        assert Version(pins[name]) == Version(bound), name


def test_the_manual_covers_the_public_interface():
    commands = typer.main.get_command(app).commands.values()
    flags = {
        flag
        for each in commands
        for option in each.params
        for flag in option.opts
        if flag[0] == "-"
    }
    for page, names in (
        ("docs/library.md", [*ef.__all__, *get_args(Fault), *get_args(Topic)]),
        ("docs/command.md", flags),
        ("config/README.md", Settings.model_fields),
    ):
        text = (ROOT / page).read_text()
        assert [name for name in names if not re.search(rf"`{name}(?![\w-])", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_manuals_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles
            ]


def _call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it stands, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    ignore = shutil.ignore_patterns("__pycache__")
    for name in ("lib", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignore)
    for name in ("Snakefile", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-C", folder)
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=Snapshot"]):
        _call(*git, *step)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_runs_its_workflow(repository, tmp_path, source):
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
    offline = ("--no-deps", "--no-build-isolation", "--no-index")
    wanted = repository if source == "wheel" else f"git+{repository.as_uri()}"
    _call(*pip, "wheel", *offline, "--wheel-dir", tmp_path, wanted)

    # A new environment, in an awkward place, that borrows the dependencies of this one.
    environment = tmp_path / "mon env été"
    venv.create(environment)
    (packages,) = environment.glob("lib/*/site-packages")
    _call(
        *pip,
        "--python",
        environment / "bin/python",
        "install",
        *offline,
        "--no-compile",
        *tmp_path.glob("*.whl"),
    )
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    # A file in the way of each cache makes the installation read-only even for root.
    installed = packages / "epifootprint"
    for folder in [installed, *(path for path in installed.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()
    before = sorted(installed.rglob("*"))
    variables = {
        key: value for key, value in os.environ.items() if not key.startswith(("XDG", "NUMBA"))
    }

    work = Workspace(tmp_path / "work").folder
    targets = ["results/quick/tables/1_household_sizes.csv"]
    if source == "wheel":
        targets += [
            RAW_RUNS.replace("results", "results/quick"),
            "results/quick/figures/2-2_teleworking_strategies.png",
        ]
    command = (
        environment / "bin/epifootprint",
        "reproduce",
        *targets,
        "--quick",
        "--configfile",
        "study.yaml",
    )
    printed = _call(*command, cwd=work, env=variables | {"HOME": "/dev/null"})
    assert all((work / target).stat().st_size for target in targets)
    assert f"{installed}/bundled/profiles/default" in printed  # and not the checkout's
    assert sorted(installed.rglob("*")) == before
