"""Where the workflow's own files are, and the user's."""

import os
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[1]
# The checkout, or the copy of it that an installed wheel holds.
ROOT = SCRIPTS.parents[1]


def expanded(path: str) -> Path:
    """With the home folder for its ~. As in a shell, that of an unknown user stays as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
