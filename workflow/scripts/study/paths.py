"""Where the workflow's own files are."""

from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[1]
# The checkout, or the copy of it that an installed wheel holds.
ROOT = SCRIPTS.parents[1]
