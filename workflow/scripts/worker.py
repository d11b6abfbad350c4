"""A worker: it reads pickled jobs, runs each one's stage, and answers with None or a message."""

import contextlib
import errno
import gc
import importlib
import os
import pickle
import resource
import signal
import sys
import time
import traceback
from typing import BinaryIO

from epifootprint import Refusal
from runner.job import Job


def serve(jobs: BinaryIO, answers: BinaryIO) -> None:
    cpu_so_far = 0.0  # the first job is charged with the start of the process
    while True:
        answers.write(pickle.dumps(_attempt(pickle.load(jobs), cpu_so_far)))
        answers.flush()
        cpu_so_far = time.process_time()
        gc.collect()
        gc.freeze()  # what outlives a job is mostly imports, which need not be searched again


def _attempt(job: Job, cpu_so_far: float) -> str | None:
    start = time.perf_counter()
    try:
        if changed := job.stage.changed():
            message = (
                f"{', '.join(changed)} changed after this run was planned. "
                "Run the workflow again: finished jobs that the change does not affect are kept"
            )
            job.log.write_text(f"{message}.\n", encoding="utf-8")
            return message
        importlib.import_module(f"stages.{job.stage.name}").run(job)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        usage = {
            "seconds": time.perf_counter() - start,
            "cpu_seconds": time.process_time() - cpu_so_far,
            "peak_mb": peak / (1e6 if sys.platform == "darwin" else 1e3),
        } | job.measured
        job.log.write_text("".join(f"{key}: {value:.2f}\n" for key, value in usage.items()))
    except Exception as error:
        with contextlib.suppress(OSError):
            job.log.write_text(traceback.format_exc(), encoding="utf-8")
        return _message(error)
    return None


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"no room to write {error.filename or 'the results'} ({error.strerror}). "
            "Free some space and run the workflow again: finished jobs are kept"
        )
    if isinstance(error, MemoryError):
        return "the job ran out of memory. Lower the population or the cores, or give it more"
    if isinstance(error, Refusal | OSError):
        return str(error)
    return f"{error!r}. The job's log has the traceback"


if __name__ == "__main__":
    # Collecting garbage during the imports would add much to the time of a short job.
    gc.set_threshold(200_000)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Snakemake is gone, and nobody reads the answer
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a stage prints must not pass for an answer
    with contextlib.suppress(EOFError, KeyboardInterrupt):
        serve(sys.stdin.buffer, channel)
