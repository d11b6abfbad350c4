"""manifest.json: what a set of results is, and all that is needed to repeat it."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError, field_serializer

import epifootprint as ef
from study.scenarios import Scenario

FORMAT_VERSION = 1


class Manifest(BaseModel):
    format_version: int
    config: dict[str, Any]
    households: dict[int, float]
    workplaces: dict[int, float]
    scenarios: list[Scenario]
    shown_in: dict[str, list[str]]
    notes: list[str] = []  # on how the tables were read. The first release wrote none.
    policies: dict[str, list[ef.Measure]] = {}
    models: dict[str, dict[str, dict[int, float] | float | None]] = {}  # the fields of each
    fits: dict[str, dict[str, Any]] = {}  # the ensembles of those models that have one
    versions: dict[str, str]
    simulator_sha256: str
    checksums: dict[str, str]  # SHA-256, by path within the results

    @field_serializer("scenarios")
    def _by_name(self, scenarios: list[Scenario]) -> list[dict[str, Any]]:
        return [each._asdict() for each in scenarios]


def read_manifest(path: Path) -> Manifest:
    remedy = "Give the manifest.json of a finished run"
    try:
        content = json.loads(path.read_bytes())
        version = content["format_version"]
    except OSError as error:
        raise ef.Refusal(
            f"{path} cannot be read ({error.strerror})", remedy, kind="unreadable"
        ) from None
    except (ValueError, KeyError, TypeError):
        raise ef.Refusal(f"{path} is not a manifest", remedy, kind="unsuitable") from None
    if version != FORMAT_VERSION:
        raise ef.Refusal(
            f"{path} has format version {version}, and this release reads {FORMAT_VERSION}",
            "Upgrade epifootprint",
            kind="unreadable",
        )
    try:
        return Manifest.model_validate(content)
    except ValidationError as error:
        raise ef.Refusal(
            f"{path} is damaged at {error.errors()[0]['loc'][0]}", remedy, kind="damaged"
        ) from None
