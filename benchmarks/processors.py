"""The simulator as compiled for this processor, and for an ordinary one that has no AVX-512."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import numba
from llvmlite import binding

Builds = dict[str, ProcessPoolExecutor]  # a process for each, by name
# The level x86-64-v3 has AVX2 and nothing later. Its features follow from the name.
_AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}


@contextmanager
def builds() -> Iterator[Builds]:
    settings: dict[str, dict[str, str]] = {"native": {}}
    if binding.get_host_cpu_features().get("avx2"):
        settings["AVX2 alone"] = _AVX2
    with ExitStack() as stack:
        pools = {}
        for name, variables in settings.items():
            pools[name] = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
            stack.enter_context(pools[name])
            with patch.dict(os.environ, variables):  # which the process inherits as it starts
                if pools[name].submit(_processor).result() != os.environ.get("NUMBA_CPU_NAME"):
                    raise RuntimeError(f"numba has not taken the settings for {name}")
        yield pools


def _processor() -> str | None:
    return numba.config.CPU_NAME
