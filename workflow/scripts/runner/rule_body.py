"""The body of every rule, which hands what the rule declares to a worker."""

from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from snakemake.exceptions import WorkflowError

from . import workers
from .job import Job
from .plan import Plan


def run_stage(plan: Plan, input: Any, output: Any, params: Any, wildcards: Any, log: Any) -> None:
    """Run the module of stages/ that `params.stage` names."""
    if "fingerprint" not in params.keys():  # noqa: SIM118, since these are a list
        raise TypeError("give the rule's parameters to `named`, so that any change reruns the job")
    job = Job(
        plan.code.stages[params.stage],
        _paths(input),
        _paths(output),
        SimpleNamespace(**dict(params.items())),
        SimpleNamespace(**dict(wildcards.items())),
        Path(str(log[0])),
        # Unlike the config's results_dir, this has the prefix that a `module` may be given.
        results=Path(f"./{log[0]}".rpartition("/logs/")[0].removeprefix("./")),
    )
    with suppress(OSError):  # on a full disk, the job itself fails and says so
        plan.marker.sign(job.results)
    if failure := workers.run(job):
        raise WorkflowError(f"{failure.rstrip('.')}.")


def _paths(files: Any) -> SimpleNamespace:
    return SimpleNamespace(
        **{
            name: Path(str(each)) if isinstance(each, str) else [Path(str(x)) for x in each]
            for name, each in files.items()
        }
    )
