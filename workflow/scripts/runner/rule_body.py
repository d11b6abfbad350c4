"""The body of every rule, which hands what the rule declares to a worker."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

from snakemake.exceptions import WorkflowError

from . import workers
from .code import Code
from .job import Job

# Snakemake does not notice a change to a parameter of any other type, such as a dataclass.
_NOTICED = str | int | float | tuple | list | dict | None


def run_stage(code: Code, input: Any, output: Any, params: Any, wildcards: Any, log: Any) -> None:
    """Run the module of stages/ that `params.stage` names."""
    for name, value in params.items():
        if not isinstance(value, _NOTICED):
            raise TypeError(f"make the parameter {name} a tuple, so that its changes rerun the job")
    job = Job(
        code.stages[params.stage],
        _paths(input),
        _paths(output),
        SimpleNamespace(**dict(params.items())),
        SimpleNamespace(**dict(wildcards.items())),
        Path(str(log[0])),
        # Unlike the config's results_dir, this has the prefix that a `module` may be given.
        results=Path(f"./{log[0]}".rpartition("/logs/")[0].removeprefix("./")),
    )
    if failure := workers.run(job):
        raise WorkflowError(f"{failure.rstrip('.')}.")


def _paths(files: Any) -> SimpleNamespace:
    return SimpleNamespace(
        **{
            name: Path(str(each)) if isinstance(each, str) else [Path(str(x)) for x in each]
            for name, each in files.items()
        }
    )
