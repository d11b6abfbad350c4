"""The models beyond the article for which a separate implementation gives values."""

import json

import epifootprint as ef

from .article import DATA

REFERENCE_CASES = json.loads((DATA / "extended.json").read_text())


def model_of(case):
    fields = case["model"].items()
    sizes = {k: {int(n): w for n, w in v.items()} for k, v in fields if isinstance(v, dict)}
    return ef.Model(**case["model"] | sizes)
