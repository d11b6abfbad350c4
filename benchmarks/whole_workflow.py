"""The workflow from a cold start: its time, and the share of it that is not the simulator."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml

from timing import Rows, seconds

_ROOT = Path(__file__).resolve().parents[1]


def _snakemake(folder: Path, *arguments: str) -> float:
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(_ROOT / "Snakefile")]
    command += ["--cores", "2", *arguments]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    return seconds(
        lambda: subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True),
        time.perf_counter,
    )


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cluster_planning() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        overlay = str(_ROOT / "config/cluster.yaml")
        taken = _snakemake(Path(folder), "--dry-run", "--configfile", overlay)
    yield "Planning `config/cluster.yaml`", f"{taken:.0f} s"


def _other_costs(jobs: pd.DataFrame, cpu: float) -> dict[str, float]:
    """The CPU seconds outside the simulator, in parts that add up."""
    by_rule = jobs.groupby("rule")["cpu_seconds"].sum()
    simulator, loading = jobs[["simulator_seconds", "loading_seconds"]].sum()
    named = {"exact values": "exact", "figures": "figure", "claims": "claims"}
    return {
        "compiling or loading the simulator, in batches": loading,
        "the batches' seeds and files": by_rule["simulate"] - simulator - loading,
        **{part: by_rule[rule] for part, rule in named.items()},
        "the other jobs": by_rule.drop(["simulate", *named.values()]).sum(),
        "Snakemake's own process": cpu - by_rule.sum(),
    }


def _beside(taken: float, simulator: float) -> str:
    return f"{taken:.0f} CPU-s, or {100 * taken / simulator:.0f} % of the simulator's"


def full_study() -> Rows:
    with tempfile.TemporaryDirectory() as name:
        folder, before = Path(name), _children_cpu()
        wall = _snakemake(folder)
        cpu, idle = _children_cpu() - before, _snakemake(folder)
        logs = folder / "results/logs"
        jobs = pd.DataFrame(
            {
                "job": path.relative_to(logs).with_suffix("").as_posix(),
                **yaml.safe_load(path.read_text()),
            }
            for path in logs.rglob("*.log")
        )
    jobs["rule"] = jobs["job"].str.split("/").str[0]
    simulator = jobs["simulator_seconds"].sum()
    ours = jobs.loc[jobs["job"].str.contains("figure[/_]X"), "cpu_seconds"].sum()
    ours += jobs["exact_outcome_seconds"].sum()
    yield "The whole article on two cores, compilation included", f"{wall / 60:.1f} min"
    yield "Use of the two cores", f"{50 * cpu / wall:.0f} %"
    yield "The simulator: all calls of `simulate` in batches", f"{simulator / 60:.1f} CPU-min"
    yield "All that is not the simulator", _beside(cpu - simulator, simulator)
    for part, taken in _other_costs(jobs, cpu).items():
        yield f"– {part}", _beside(taken, simulator)
    yield "What figures X1 to X4 add", f"{100 * ours / (cpu - ours):.0f} %"
    yield "With nothing to do", f"{idle:.1f} s"
    for rule, own in jobs.groupby("rule"):
        if own["cpu_seconds"].sum() > 2:
            yield (
                f"Rule `{rule}`, run {len(own)}×",
                f"{own['cpu_seconds'].sum():.0f} CPU-s in all; the largest takes "
                f"{own['seconds'].max():.0f} s and {own['peak_mb'].max():.0f} MB",
            )
