"""The processes that run jobs. Each takes one after another, so that imports are paid once."""

import atexit
import os
import pickle
import subprocess
import sys
from contextlib import suppress

from study.paths import SCRIPTS

from .job import Job

_idle: list[subprocess.Popen[bytes]] = []


def run(job: Job) -> str | None:
    """Have a worker carry out the job, and return what went wrong, if anything."""
    worker = _take(job)
    assert worker.stdin and worker.stdout
    try:
        worker.stdin.write(pickle.dumps(job))
        worker.stdin.flush()
        failure: str | None = pickle.load(worker.stdout)
    except (EOFError, BrokenPipeError):
        return "the job was interrupted or ran out of memory. Run the workflow again to resume"
    _idle.append(worker)
    return failure


def _take(job: Job) -> subprocess.Popen[bytes]:
    with suppress(IndexError):  # from an empty list, which another thread may just have emptied
        while (worker := _idle.pop()).poll() is not None:
            pass
        return worker
    variables = {
        # A job has one core, and sums in a fixed order give the same bytes everywhere.
        **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")},
        # A user's own matplotlib settings, or a notebook's, must not reach the figures.
        "MPLCONFIGDIR": str(job.results.absolute() / "work/cache/matplotlib"),
        "MPLBACKEND": "agg",
        # glibc keeps this much freed memory, so each simulation need not fault its arrays in anew.
        "MALLOC_TOP_PAD_": str(64 * 2**20),
    }
    return subprocess.Popen(
        [sys.executable, SCRIPTS / "worker.py"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | variables,
    )


@atexit.register
def dismiss() -> None:
    while _idle:
        _idle.pop().communicate()
