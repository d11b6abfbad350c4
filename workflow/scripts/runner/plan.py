"""The plan of a run: the study and its code, as they were when Snakemake started.

A job on a cluster reads the Snakefile again, by when the user's tables may have been edited. So
the plan is saved, and a variable of the environment tells jobs where to find it.

Only this module and `job_commands` look at Snakemake's `workflow`, and they change nothing there.
"""

import os
import pickle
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
    is_module: bool  # of another workflow


def open_plan(config: Mapping[str, Any], workflow: Any) -> Plan:
    """Plan the study of the config or, in a job, open the plan that the job belongs to."""
    # Modules within modules may have the same name, so all the names count. So may modules that a
    # loop defines, and only the names of their rules tell those apart.
    module = "/".join(each.namespace for each in workflow.modifier_stack if each.namespace)
    variable = f"EPIFOOTPRINT_PLAN_{digest((module, workflow.modifier.modify_rulename('all')))}"
    if not workflow.is_main_process and variable in os.environ:
        return pickle.loads(Path(os.environ[variable]).read_bytes())
    try:
        study = load_study(as_typed(config, workflow.config_settings))
    except ef.Refusal as error:
        raise stop(f"Bad config: {str(error).rstrip('.')}.") from None
    marker = Marker.of(module, study.results, study.as_recorded())
    plan = Plan(study, Code(), marker, variable, is_module=bool(module))
    if workflow.is_main_process:
        print(*plan.study.notes, sep="\n", file=sys.stderr)
        workers.dismiss()  # those of an earlier run in this program have its folder and its code
        _save(plan)
    return plan


def _save(plan: Plan) -> None:
    content = pickle.dumps(plan)
    path = FOLDER / f"{digest(content)}.pickle"
    try:
        if not path.exists():
            with atomic(path, tidy=False) as partial:
                partial.write_bytes(content)
        plan.marker.refresh()
    except OSError as error:
        raise stop(f"Cannot write {path} ({error.strerror}). Free some space.") from None
    except ef.Refusal as error:
        raise stop(f"Cannot plan: {error}.") from None
    os.environ[plan.variable] = str(path)


def stop(message: str) -> BaseException:
    """What ends the run. Only Snakemake's own command is ended, never a program that calls it."""
    program = Path(sys.argv[0])
    if program.name == "snakemake" or program.match("snakemake/__main__.py"):
        print(message, file=sys.stderr)
        return SystemExit(2)  # an error would be printed with a traceback
    return WorkflowError(message)
