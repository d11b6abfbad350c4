"""Makes one figure: first its table of numbers, then the picture, from that table alone."""

import importlib

from epifootprint import PLOT_STYLE
from figures import style
from runner.job import Job
from store.files import atomic
from store.results import Results, read_table, write_table


def run(job: Job) -> None:
    results = Results(job)
    family = importlib.import_module(f"figures.{results.options['module']}")
    write_table(job.output.csv, family.table(results))

    with PLOT_STYLE.context():
        figure = family.draw(read_table(job.output.csv), results)
        if not results.options["from_article"]:
            style.mark_as_ours(figure)
        # Laid out once: while it has an engine, a figure is drawn twice for each file.
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
    for format in ("png", "pdf"):
        with atomic(getattr(job.output, format)) as partial:
            PLOT_STYLE.save(figure, partial, format)
    figure.clear()  # it outlives the job, and would keep up to 80 MB of rasters in the worker
