"""Short digests, by which the path of a file in work/ tells what it was made from."""

import hashlib


def digest(value: object) -> str:
    """`value` is anything whose `repr` shows it whole."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:8]
