"""Runs one job of the workflow: `job.py RULE --results DIR --log FILE SLICE OUTPUT…`."""

import argparse
import contextlib
import errno
import gc
import importlib
import os
import resource
import sys
import time
import traceback
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("rule")
    parser.add_argument("slice", type=Path)
    parser.add_argument("outputs", type=Path, nargs="+")
    arguments = parser.parse_args()
    _prepare_environment(arguments.results)

    from study.job import Job

    start = time.perf_counter()
    try:
        job = Job.load(arguments.slice, arguments.results, arguments.outputs)
        importlib.import_module(f"stages.{arguments.rule}").run(job)
        usage = _usage(time.perf_counter() - start) | job.measured
        arguments.log.write_text("".join(f"{key}: {value:.2f}\n" for key, value in usage.items()))
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(_message(error), file=sys.stderr)
        with contextlib.suppress(OSError):
            arguments.log.write_text(traceback.format_exc(), encoding="utf-8")
        return 1
    return 0


def _prepare_environment(results: Path) -> None:
    # A job has one core, and sums in a fixed order give the same bytes everywhere.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    # A user's own matplotlib settings must not reach the figures.
    os.environ["MPLCONFIGDIR"] = str(results.absolute() / "work/cache/matplotlib")


def _usage(seconds: float) -> dict[str, float]:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    cpu = usage.ru_utime + usage.ru_stime
    return {"seconds": seconds, "cpu_seconds": cpu, "peak_mb": megabytes}


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"Error: no room to write {error.filename or 'the results'} ({error.strerror}). "
            "Free some space and run the workflow again: finished jobs are kept."
        )
    if isinstance(error, ValueError | OSError):
        return f"Error: {error}."
    return f"Error: {error!r}. The job's log has the traceback."


if __name__ == "__main__":
    # Collecting garbage during the imports, and taking them apart at the end, would together add
    # half to the time of a short job. Every output is closed by then.
    gc.set_threshold(200_000)
    status = main()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
