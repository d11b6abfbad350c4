"""Writes report.html, which holds its pictures and needs no network."""

import base64

from report.pages import render
from report.presentation import shown_cells
from study.catalogue import TABLES, number_of
from study.job import Job


def run(job: Job) -> None:
    figures = [
        {
            "number": number_of(stem),
            "stem": stem,
            "caption": caption,
            "from_article": from_article,
            "png": base64.b64encode((job.results / f"figures/{stem}.png").read_bytes()).decode(),
        }
        for stem, caption, from_article in job.slice["figures"]
    ]
    tables = [
        {
            "number": number_of(stem),
            "stem": stem,
            "caption": caption,
            "rows": shown_cells(job.results / f"tables/{stem}.csv").to_dict("records"),
        }
        for stem, caption in TABLES.items()
    ]
    render(job, "report.html", figures=figures, tables=tables)
