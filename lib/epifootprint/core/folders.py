"""Whether a folder can be written to."""

import tempfile
from pathlib import Path


def is_writable(folder: Path) -> bool:
    """Make the folder if need be, and try: permissions alone miss a read-only mount."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
