"""Running Snakemake as a user would, in a folder of the test's own."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from .article import ROOT

SCENARIOS = "scenario,lambda_h,lambda_w,beta_g\nfast,2,0.02,1.5\nslow,0.6,0.01,0.7\n"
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
        snakemake = [sys.executable, "-m", "snakemake", "--configfile", "study.yaml"]
        return subprocess.Popen(
            [*snakemake, "--cores", "2", "--snakefile", self.root / "Snakefile", *arguments],
            cwd=self.folder,
            env=os.environ | self.variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, fails=False, **options):
        """Run to the end, and return all that was printed."""
        with self.start(*arguments, **options) as process:
            output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def pending(self, *arguments):
        """The messages of the jobs that a run would start."""
        return jobs_in(self.run("--dry-run", *arguments))


def jobs_in(output):
    return re.findall(r"^Job \d+: (.*)", output, re.MULTILINE)


def simulations(jobs):
    return sorted(job for job in jobs if job.startswith("Simulating"))
