"""The workflow that comes with the package."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import epifootprint as ef

if TYPE_CHECKING:
    from epifootprint import Model


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or else the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]


def article_rates(scenario: str) -> dict[str, float]:
    """The rates of one of the article's scenarios, as the study uses them."""
    import yaml

    published = yaml.safe_load((workflow_root() / "config/published.yaml").read_bytes())
    if scenario not in published["scenarios"]:
        count = len(published["scenarios"])
        raise ValueError(f"scenario must be one of the article's, 1 to {count}, not {scenario!r}")
    row = dict(zip(published["scenario_columns"], published["scenarios"][scenario], strict=True))
    return {
        "lambda_h": row["lambda_h"],
        "lambda_w": row["recovered_lambda_w"],
        "beta_g": row["beta_g"],
    }


def article_model(scenario: str | int, **changes: Any) -> "Model":
    """One of the article's scenarios on the reference sizes, with any fields changed."""
    sizes = {"households": ef.REFERENCE_HOUSEHOLDS, "workplaces": ef.REFERENCE_WORKPLACES}
    arguments: dict[str, Any] = sizes | article_rates(str(scenario)) | changes
    return ef.Model(**arguments)
