"""What the Snakefile calls, and all that reaches into Snakemake's own objects."""

import hashlib
import os
import pickle
import sys
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError

from store.files import atomic
from study.definition import load_study
from study.study import Study

from . import records, workers
from .code import Code
from .job import Job
from .typed import as_typed

# By the variable that tells jobs on a cluster where to find it: a study and its code, pickled.
_plans: dict[str, bytes] = {}


def open_study(config: Mapping[str, Any], workflow: Any) -> tuple[Study, Code]:
    """The study of the config, or for a job on a cluster, the one that was planned.

    Such a job reads the Snakefile again, by when the user's tables may have been edited.
    """
    variable = f"EPIFOOTPRINT_PLAN_{workflow.modifier.namespace or ''}"
    if not workflow.is_main_process and variable in os.environ:
        return pickle.loads(Path(os.environ[variable]).read_bytes())
    try:
        planned = load_study(as_typed(config, workflow.config_settings)), Code()
    except ValueError as error:
        _stop(f"Bad config: {str(error).rstrip('.')}.")
    if workflow.is_main_process:
        print(*planned[0].notes, sep="\n", file=sys.stderr)
        _plans[variable] = pickle.dumps(planned)
        digest = hashlib.sha256(_plans[variable]).hexdigest()[:12]
        os.environ[variable] = f".snakemake/plans/{digest}.pickle"
        workflow.register_envvars(variable)
        if workflow.modifier.is_main_snakefile():
            # Jobs need neither. The files may change, and --config would pass through a shell.
            workflow.config_settings.configfiles = []
            workflow.config_settings.config_args = []
    return planned


def execute(input: Any, output: Any, params: Any, wildcards: Any, log: Any) -> None:
    """The body of every rule: run `params.stage` on what the rule declares."""
    if failure := workers.run(_job(input, output, params, wildcards, log)):
        raise WorkflowError(f"{failure.rstrip('.')}.")


def _job(input: Any, output: Any, params: Any, wildcards: Any, log: Any) -> Job:
    def paths(files: Any) -> SimpleNamespace:
        return SimpleNamespace(
            **{
                name: Path(str(each)) if isinstance(each, str) else [Path(str(x)) for x in each]
                for name, each in files.items()
            }
        )

    return Job(
        paths(input),
        paths(output),
        SimpleNamespace(**dict(params.items())),
        SimpleNamespace(**dict(sorted(wildcards.items()))),
        Path(str(log[0])),
        # Unlike the config's results_dir, this has the prefix that a `module` may be given.
        results=Path(f"./{log[0]}".rpartition("/logs/")[0].removeprefix("./")),
    )


async def _update_needrun(dag: Any, *arguments: Any, **options: Any) -> None:
    """Before Snakemake decides what to run, force each job whose files lack the right record.

    It has no hook for this, and any other way to make a job run would write during a dry run.
    """
    workflow = dag.workflow
    if workflow.is_main_process:
        for job in filter(_is_ours, dag.jobs):
            declared = _job(job.input, job.output, job.params, job.wildcards, job.log)
            if not records.is_current(declared):
                dag.forcefiles.update(job.output)
        if workflow.executor_plugin and not workflow.dryrun:
            _save_plans()
            _lift_rate_limit(workflow.scheduling_settings)
            # Our bodies only wait for a worker, and need no Snakemake process of their own.
            if all(_is_ours(job) for job in dag.jobs if job.is_run):
                workflow.execution_settings.use_threads = True
    await _snakemakes_update_needrun(dag, *arguments, **options)


_snakemakes_update_needrun, DAG.update_needrun = DAG.update_needrun, _update_needrun


def _is_ours(job: Any) -> bool:
    return job.is_run and job.rule.run_func.__globals__.get("execute") is execute


def _save_plans() -> None:
    while _plans:
        variable, plan = _plans.popitem()
        try:
            with atomic(Path(os.environ[variable])) as partial:
                partial.write_bytes(plan)
        except OSError as error:
            _stop(f"Cannot write the plan: {error}. Free some space.")


def _lift_rate_limit(settings: Any) -> None:
    """Drop the default limit of 100 jobs a second, which we never reach.

    Under any limit, each finished job leaves a timer that wakes the scheduler every second for
    good, and each waking evaluates the parameters of all waiting jobs again.
    """
    limit = settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        settings.max_jobs_per_timespan = None


def _stop(message: str) -> NoReturn:
    """End Snakemake with the message alone. An exception would come wrapped in a traceback."""
    print(message, file=sys.stderr, flush=True)
    os._exit(2)
