"""The templates of the report and of the manual's page of verdicts, and what both show."""

import json
import re
from collections import Counter
from typing import Any

import jinja2
from markupsafe import Markup, escape

from runner.job import Job
from store.files import write_text
from study.paths import SCRIPTS
from study.published import reconstruction_note

from .presentation import SUBSCRIPT, USERS_COLUMNS, header_of

_VERDICT_ORDER = ("holds", "holds in part", "fails", "undecided", "by construction", "no verdict")


def render(job: Job, template: str, **values: Any) -> None:
    topics = json.loads(job.input.topics.read_bytes())
    claims = [claim for topic in topics for claim in topic["claims"]]
    for number, claim in enumerate(claims, start=1):
        claim["anchor"] = f"claim-{number}"
    counts = Counter(claim["verdict"] for claim in claims)

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(SCRIPTS / "report/templates"),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"symbols": _symbols, "header": header_of, "thousands": "{:,}".format}
    environment.filters["unbroken"] = lambda text: text.replace(" %", "\N{NO-BREAK SPACE}%")
    environment.filters["anchor"] = _anchor
    page = environment.get_template(template).render(
        study=job.params,
        topics=topics,
        claims=claims,
        tally={verdict: counts[verdict] for verdict in _VERDICT_ORDER if counts[verdict]},
        reconstruction=reconstruction_note(job.params.workplaces),
        users_columns=USERS_COLUMNS,
        **values,
    )
    write_text(job.output.page, page)


def _symbols(text: str) -> Markup:
    """Our own text as HTML, with R_I and the like set as subscripts."""
    return Markup(SUBSCRIPT.sub(r"<i>\1</i><sub>\2</sub>", str(escape(text))))


def _anchor(heading: str) -> str:
    """What a link to a Markdown heading is called."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
