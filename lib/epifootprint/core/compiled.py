"""Compilation by numba, with a cache that is safe to share and may be absent.

numba's own cache has four faults. It misses an edit to a callee in another file, two kinds of
processor overwrite each other's entries, it fails at import when no folder is writable, and it
fails for good once one of its files is cut short. Here the cache folder is named after the sources
and the processor. Processes that race for one folder therefore write the same code, which numba
renames into place whole.
"""

import hashlib
import inspect
import logging
import os
import shutil
import threading
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import binding
from numba.core import event

from .folders import is_writable

_Function = TypeVar("_Function", bound=Callable[..., Any])
_CORE = Path(__file__).parent
_COMPILING = threading.Lock()

# Compiled code allocates nothing, so it needs no reference counts, which would double its time.
# There is no fastmath: it would let results depend on the processor.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# An entry point for Python, to unpack the arguments, takes longer to compile than most functions.
_INTERNAL = _OPTIONS | {"no_cpython_wrapper": True}


def compiled(function: _Function) -> _Function:
    """Compile a function that Python calls. Compiled code must never call it.

    Each combination of its arguments' Python types is compiled when first needed, and is cached
    apart. An array must always have the same dtype and layout. numba leaves out the code under
    `if argument is not None` when it is None, which then costs no time to compile or to run.
    """
    # Taken at import, since the sources may be edited before the first call.
    name = f"numba-{_digest(Path(inspect.getfile(function)).parent)}/{function.__name__}"
    versions: dict[tuple[type, ...], Any] = {}

    @wraps(function)
    def call(*arguments: Any) -> Any:
        given = tuple(map(type, arguments))
        if given not in versions:
            with _COMPILING:
                if given not in versions:  # unless another thread has just done it
                    case = "-".join(each.__name__ for each in given)
                    versions[given] = _compile(function, arguments, _cache_folder(f"{name}-{case}"))
        return versions[given](*arguments)

    return cast(_Function, call)


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], folder: Path | None) -> Any:
    """Load the function from its own `folder`, or compile it and save it there if possible."""
    if folder is not None:
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            cached = numba.njit(cache=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = users_folder
        # The second attempt replaces a truncated file, or finds in memory what could not be saved.
        for _ in range(2):
            try:
                cached.compile(tuple(map(numba.typeof, arguments)))
                return cached
            except Exception:  # unpickling can raise anything. A fault of ours comes back below.
                shutil.rmtree(folder, ignore_errors=True)
    return numba.njit(**_OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """Compile a function into each of its compiled callers. Python must never call it."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)


def pasted(function: _Function) -> _Function:
    """The same, for a long function with few callers, which is quicker to compile in place."""
    return numba.njit(inline="always", **_INTERNAL)(function)


def rarely_called(function: _Function) -> _Function:
    """Like `inlined`, for a function that is called too seldom for a copy to pay."""
    return numba.njit(**_INTERNAL)(function)


def _cache_folder(name: str) -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in (chosen, _CORE / "__pycache__", platformdirs.user_cache_dir("epifootprint")):
        if parent and is_writable(Path(parent, name)):
            return Path(parent, name)
    return None


@cache
def _digest(home: Path) -> str:
    """For compiled code in the folder `home`. It may use only that folder and this file's."""
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    processor += f"{numba.config.CPU_NAME}{numba.config.CPU_FEATURES}"  # one that is asked for
    digest = hashlib.sha256((numba.__version__ + processor).encode())
    for source in sorted({*_CORE.glob("[!.]*.py"), *home.glob("[!.]*.py")}):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


class _Announcer(event.Listener):
    """Logs the first compilation of this package's code. Loading it from the cache is none."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        module = str(compilation.data["dispatcher"].py_func.__module__)
        if module.startswith("epifootprint.") and not self.announced:
            self.announced = True
            logging.getLogger(__name__).info(
                "Compiling for this computer. This takes a few seconds, and is kept for later runs."
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
