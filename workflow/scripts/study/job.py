"""A job, as the script that carries it out sees it."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import epifootprint as ef


@dataclass(frozen=True)
class Job:
    slice: dict[str, Any]  # paths in it are relative to `results`
    results: Path
    outputs: list[Path]
    # Times that the job adds up, for its log.
    measured: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @classmethod
    def load(cls, slice_file: Path, results: Path, outputs: list[Path]) -> "Job":
        return cls(json.loads(slice_file.read_bytes()), results, outputs)

    def sizes(self) -> tuple[ef.Sizes, ef.Sizes]:
        """The study's households and workplaces."""
        return ef.Sizes(dict(self.slice["households"])), ef.Sizes(dict(self.slice["workplaces"]))
