"""Writes report.html, which holds its pictures and needs no network."""

import base64
import json
from pathlib import Path

from report.pages import render
from report.presentation import shown_cells
from runner.job import Job
from study.catalogue import TABLES, number_of


def run(job: Job) -> None:
    figures = [
        {
            "number": number_of(figure.stem),
            "stem": figure.stem,
            "caption": figure.caption,
            "from_article": figure.from_article,
            "png": _embedded(png),
        }
        for figure, png in zip(job.params.figures, job.input.figures, strict=True)
    ]
    tables = [
        {
            "number": number_of(stem),
            "stem": stem,
            "caption": caption,
            "rows": shown_cells(path).to_dict("records"),
        }
        for (stem, caption), path in zip(TABLES.items(), job.input.tables, strict=True)
    ]
    comparisons = [
        {
            "key": key,
            "scenario": trial.start.scenario,
            **json.loads(words.read_bytes()),
            "pictures": [_embedded(png) for png in job.input.pictures if png.parent.name == key],
        }
        for (key, trial), words in zip(
            job.params.compared.items(), job.input.comparisons, strict=True
        )
    ]
    render(job, "report.html", figures=figures, tables=tables, comparisons=comparisons)


def _embedded(png: Path) -> str:
    return base64.b64encode(png.read_bytes()).decode()
