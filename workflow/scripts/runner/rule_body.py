"""The body of every rule, which hands what the rule declares to a worker."""

from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from snakemake.exceptions import WorkflowError

from . import workers
from .job import Job
from .plan import Plan

# Snakemake does not notice a change to a parameter of any other type, such as a dataclass.
_NOTICED = str | int | float | tuple | list | dict | None


def run_stage(plan: Plan, input: Any, output: Any, params: Any, wildcards: Any, log: Any) -> None:
    """Run the module of stages/ that `params.stage` names."""
    for name, value in params.items():
        if not isinstance(value, _NOTICED):
            raise TypeError(f"make the parameter {name} a tuple, so that its changes rerun the job")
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
