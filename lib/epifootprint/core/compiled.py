"""Compilation by numba, with a cache that is safe to share and may be absent.

numba's own cache has three faults. It misses an edit to a callee in another file, two kinds of
processor overwrite each other's entries, and it fails at import when no folder is writable. Here
the cache folder is named after the sources and the processor. Processes that race for one folder
therefore write the same code, which numba renames into place whole.
"""

import hashlib
import inspect
import logging
import os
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
_CONFIG_LOCK = threading.Lock()

# Compiled code allocates nothing, so it needs no reference counts, which would double its time.
# There is no fastmath: it would let results depend on the processor.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# An entry point for Python, to unpack the arguments, takes longer to compile than most functions.
_INTERNAL = _OPTIONS | {"no_cpython_wrapper": True}


def compiled(function: _Function, case: str = "") -> _Function:
    """Compile a function that Python calls, always with the same argument types."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    if folder is None:
        return numba.njit(**_OPTIONS)(function)
    with _CONFIG_LOCK:
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder / case)
        try:
            return numba.njit(cache=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = users_folder


def compiled_by_case(function: _Function) -> _Function:
    """The same, for a function with arguments that may be None.

    Each combination is compiled when first needed, and is cached apart. numba leaves out the code
    under `if argument is not None`, which then costs no time to compile or to run.
    """

    @cache
    def version(given: tuple[bool, ...]) -> _Function:
        return compiled(function, "".join(str(int(each)) for each in given))

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return version(tuple(each is not None for each in arguments))(*arguments)

    return cast(_Function, call)


def inlined(function: _Function) -> _Function:
    """Compile a function into each of its compiled callers. Python must never call it."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)


def pasted(function: _Function) -> _Function:
    """The same, for a long function with few callers, which is quicker to compile in place."""
    return numba.njit(inline="always", **_INTERNAL)(function)


def rarely_called(function: _Function) -> _Function:
    """Like `inlined`, for a function that is called too seldom for a copy to pay."""
    return numba.njit(**_INTERNAL)(function)


@cache
def _cache_folder(home: Path) -> Path | None:
    """For compiled code in the folder `home`. It may use only that folder and this file's."""
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    processor += f"{numba.config.CPU_NAME}{numba.config.CPU_FEATURES}"  # one that is asked for
    digest = hashlib.sha256((numba.__version__ + processor).encode())
    for source in sorted({*_CORE.glob("[!.]*.py"), *home.glob("[!.]*.py")}):
        digest.update(source.read_bytes())
    name = f"numba-{digest.hexdigest()[:16]}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in (chosen, _CORE / "__pycache__", platformdirs.user_cache_dir("epifootprint")):
        if parent and is_writable(Path(parent, name)):
            return Path(parent, name)
    return None


class _Announcer(event.Listener):
    """Logs each compilation of this package's code. Loading it from the cache is none."""

    def on_start(self, compilation: Any) -> None:
        function = compilation.data["dispatcher"].py_func
        if str(function.__module__).startswith("epifootprint."):
            logging.getLogger(__name__).debug("Compiling %s", function.__name__)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
