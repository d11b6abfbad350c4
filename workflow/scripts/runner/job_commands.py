"""The shell commands by which Snakemake starts jobs, on a cluster or without threads.

It quotes their arguments as Python would, so a text that has an apostrophe ends up between double
quotes, where a shell still runs `$(…)`. It does not quote the interpreter's path at all.
"""

import re
import sys
from pathlib import Path
from typing import Any

from .plan import stop

_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`\\]')
_ACTIVE_WITHOUT_QUOTES = re.compile(r"""[\s'"$`\\;&|<>()]""")


def check_job_commands(workflow: Any, results: Path) -> None:
    """Stop the run if a shell would misread them. Snakemake must have chosen its executor."""
    only_looks = workflow.executor_plugin is None or workflow.dryrun or workflow.touch
    if only_looks or not workflow.is_main_process:
        return
    on_cluster = workflow.non_local_exec
    if workflow.execution_settings.use_threads and not on_cluster:
        return
    for entry in filter(_is_misquoted, workflow.config_settings.config_args):
        raise stop(
            f"Bad config: Snakemake cannot pass {entry} on to its jobs, because of the quotes in "
            "it. Put this key in a config file."
        )
    if on_cluster and _is_misquoted(str(results)):
        raise stop(
            f"Bad config: Snakemake cannot pass the results_dir {results} on to a cluster's jobs, "
            "because of the quotes in it. Choose a folder without an apostrophe."
        )
    if found := _ACTIVE_WITHOUT_QUOTES.search(sys.executable):
        remedy = "Move" if on_cluster else "Add --force-use-threads, or move"
        raise stop(
            f"Snakemake cannot start jobs with {sys.executable}, because of the {found[0]!r} in "
            f"this path. {remedy} the environment to a path without it."
        )


def _is_misquoted(text: str) -> bool:
    return "'" in text and bool(_ACTIVE_IN_DOUBLE_QUOTES.search(text))
