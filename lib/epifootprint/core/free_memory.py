"""How much more memory this process may take, under each limit that a machine can set."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By controller, which version 2 leaves unnamed: the files of the limit and of the use, and the
# prefix of the statistics that take in the groups below.
_GROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def free_memory() -> tuple[float, str]:
    """The bytes left under the tightest limit, and words that say which it is."""
    used = psutil.Process().memory_info()
    left = [(psutil.virtual_memory().available, "on this machine")]
    if sys.platform == "linux":
        for kind, taken, flag in (
            (psutil.RLIMIT_AS, used.vms, "v"),
            (psutil.RLIMIT_DATA, used.data, "d"),
        ):
            if (limit := psutil.Process().rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                left.append((limit - taken, f"under `ulimit -{flag}`"))
    if limit := _slurm_limit():
        left.append((limit - used.rss, "in this SLURM job"))
    left += [(room, "in this container or job") for room in _room_in_groups()]
    room, where = min(left)
    return max(room, 0), where


def _slurm_limit() -> int:
    """A cluster may enforce it by watching the job, without a control group. 0 is no limit."""

    def variable(name: str) -> int:
        text = os.environ.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    # A job that another one submitted can inherit the variable that it does not set itself.
    return 2**20 * max(variable("MEM_PER_NODE"), variable("MEM_PER_CPU") * variable("CPUS_ON_NODE"))


def _room_in_groups() -> Iterator[int]:
    """Linux's control groups. A limit may be on any group above the process's own."""
    try:
        lines = _OWN_GROUPS.read_text().splitlines()
    except OSError:
        return
    for _, controllers, path in (line.split(":", 2) for line in lines):
        for controller in _GROUP_FILES.keys() & controllers.split(","):
            own = Path(path.lstrip("/"))
            for group in (own, *own.parents):
                # Many groups have no such file, or "max" for a limit.
                with suppress(OSError, ValueError):
                    yield _room(_GROUPS / controller / group, *_GROUP_FILES[controller])


def _room(group: Path, limit: str, use: str, prefix: str) -> int:
    room = int((group / limit).read_text()) - int((group / use).read_text())
    # Cached files count as used, and are given up when memory is wanted.
    with suppress(OSError):
        statistics = dict(map(str.split, (group / "memory.stat").read_text().splitlines()))
        room += sum(int(statistics.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
    return room
