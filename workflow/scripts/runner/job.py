"""A job, as the stage that carries it out sees it."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace

from .code import Stage


@dataclass(frozen=True)
class Job:
    """What its rule declares, by name. Each input and output is a path or a list of paths."""

    stage: Stage
    input: SimpleNamespace
    output: SimpleNamespace
    params: SimpleNamespace
    wildcards: SimpleNamespace
    log: Path
    results: Path
    # Times that the job adds up, for its log.
    measured: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        start = time.process_time()
        yield
        self.measured[name] += time.process_time() - start
