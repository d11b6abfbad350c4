"""Running Snakemake as a user would, in a folder of the test's own."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from .article import ROOT

SCENARIOS = "scenario,lambda_h,lambda_w,beta_g,shown_in\nfast,2,0.02,1.5,X5\nslow,0.6,0.01,0.7\n"
LAUNCHER = "epifootprint.cli.snakemake"
RAW_RUNS = "results/runs/sir_A.csv"
TINY = {
    "population": 2000,
    "replicates": 4,
    "scenarios": "scenarios.csv",
    "variants": ["sir"],
    "sets": ["A"],
    "set_a": {"means": [5, 20], "variances": 2},
    "teleworking_rates": 3,
    "trajectories": 2,
}


@dataclass
class Workspace:
    """A folder with a tiny study in it, run by the Snakefile in `root`."""

    folder: Path
    root: Path = ROOT
    variables: dict = field(default_factory=dict)
    module: str = "snakemake"  # or LAUNCHER, as `./run snakemake` does
    python: str | Path = sys.executable

    def __post_init__(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        self.write("scenarios.csv", SCENARIOS)
        self.configure()

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name=RAW_RUNS):
        return (self.folder / name).read_bytes()

    def configure(self, **changes):
        self.write("study.yaml", yaml.safe_dump(TINY | changes))

    def start(self, *arguments, **options):
        snakemake = [self.python, "-m", self.module, "--configfile", "study.yaml"]
        snakemake += ["--max-jobs-per-timespan", "100/1s"]  # for which a run waits at its end
        return subprocess.Popen(
            [*snakemake, "--cores", "2", "--snakefile", self.root / "Snakefile", *arguments],
            cwd=self.folder,
            env=os.environ | self.variables,
            text=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options,
        )

    def run(self, *arguments, fails=False, **options):
        """Run to the end, and return all that was printed."""
        with self.start(*arguments, **options) as process:
            output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def refusal_of_a_job(self, *arguments):
        """Run until a job refuses. Its log has the traceback, and the user only its message."""
        output = self.run(*arguments, fails=True)
        logs = "".join(path.read_text() for path in self.folder.glob("results/**/logs/**/*.log"))
        (message,) = set(re.findall(r"\.Refusal: (.*)", logs))
        assert message in output and "Traceback" not in output, output
        return message

    def pending(self, *arguments):
        """The messages of the jobs that a run would start."""
        return jobs_in(self.run("--dry-run", *arguments))


def copy_of_the_checkout(root):
    """A workspace whose code can be edited."""
    for name in ("lib", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", root)
    return Workspace(root, root, {"PYTHONPATH": str(root / "lib")})


def add_a_comment(path):
    path.write_text(path.read_text() + "# edited\n")


def jobs_in(output):
    return re.findall(r"^Job \d+: (.*)", output, re.MULTILINE)


def simulations(jobs):
    return sorted(job for job in jobs if job.startswith("Simulating"))
