"""The plan of a run: the study and its code, as they were when Snakemake started.

A job on a cluster reads the Snakefile again, by when the user's tables may have been edited. So
the plan is saved, and a variable of the environment tells jobs where to find it.

This is the only module that looks at Snakemake's `workflow`, and it changes nothing there.
"""

import os
import pickle
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.exceptions import WorkflowError

import epifootprint as ef
from store.files import atomic
from study.definition import load_study
from study.digests import digest
from study.study import Study

from . import workers
from .code import Code
from .trust import FOLDER, Marker
from .typed import as_typed


class Plan(NamedTuple):
    study: Study
    code: Code
    marker: Marker
    variable: str  # of the environment, which holds the path of the saved plan


def open_plan(config: Mapping[str, Any], workflow: Any) -> Plan:
    """Plan the study of the config or, in a job, open the plan that the job belongs to."""
    module = workflow.modifier.namespace or ""
    variable = f"EPIFOOTPRINT_PLAN_{module}"
    if not workflow.is_main_process and variable in os.environ:
        return pickle.loads(Path(os.environ[variable]).read_bytes())
    try:
        study = load_study(as_typed(config, workflow.config_settings))
    except ef.Refusal as error:
        raise _stop(f"Bad config: {str(error).rstrip('.')}.") from None
    plan = Plan(study, Code(), Marker.of(module, study.results, study.as_recorded()), variable)
    if workflow.is_main_process:
        print(*plan.study.notes, sep="\n", file=sys.stderr)
        workers.dismiss()  # those of an earlier run in this program have its folder and its code
        _save(plan)
    return plan


def check_entries(workflow: Any) -> None:
    """Refuse a `--config` entry that Snakemake would hand to its jobs as shell code.

    Where a job is a new process, Snakemake quotes each entry for the shell as Python would.
    """
    if workflow.non_local_exec or not workflow.execution_settings.use_threads:
        for entry in workflow.config_settings.config_args:
            if "'" in entry and re.search(r'["$`\\]', entry):
                raise _stop(
                    f"Bad config: Snakemake cannot pass {entry} on to its jobs, because of the "
                    "quotes in it. Put this key in a config file."
                )


def _save(plan: Plan) -> None:
    content = pickle.dumps(plan)
    path = FOLDER / f"{digest(content)}.pickle"
    try:
        if not path.exists():
            with atomic(path, tidy=False) as partial:
                partial.write_bytes(content)
        plan.marker.refresh()
    except OSError as error:
        raise _stop(f"Cannot write {path} ({error.strerror}). Free some space.") from None
    except ef.Refusal as error:
        raise _stop(f"Cannot plan: {error}.") from None
    os.environ[plan.variable] = str(path)


def _stop(message: str) -> BaseException:
    """What ends the run. Only Snakemake's own command is ended, never a program that calls it."""
    program = Path(sys.argv[0])
    if program.name == "snakemake" or program.match("snakemake/__main__.py"):
        print(message, file=sys.stderr)
        return SystemExit(2)  # an error would be printed with a traceback
    return WorkflowError(message)
