"""Makes one figure: first its table of numbers, then the picture, from that table alone."""

import importlib

from figures import style
from runner.job import Job
from store.files import atomic
from store.results import Results, read_table, write_table


def run(job: Job) -> None:
    results = Results(job)
    family = importlib.import_module(f"figures.{results.options['module']}")
    pdf, png, csv = job.output.pdf, job.output.png, job.output.csv
    write_table(csv, family.table(results))

    style.apply()
    figure = family.draw(read_table(csv), results)
    if not results.options["from_article"]:
        style.mark_as_ours(figure)
    with atomic(png) as partial:
        figure.savefig(partial, format="png", metadata={"Software": None})
    figure.set_layout_engine("none")  # keep the layout just found
    with atomic(pdf) as partial:
        # Without a date, the same numbers give the same bytes.
        figure.savefig(partial, format="pdf", metadata={"CreationDate": None})
