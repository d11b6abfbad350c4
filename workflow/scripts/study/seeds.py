"""Seeds that depend on the study's seed and on what is being drawn, and on nothing else."""

import hashlib
import json

import numpy as np


def seed_for(study_seed: int, *identity: str | int) -> int:
    """A seed of 48 bits, which a spreadsheet holds without rounding."""
    key = int.from_bytes(hashlib.sha256(json.dumps(identity).encode()).digest()[:16], "big")
    sequence = np.random.SeedSequence(study_seed, spawn_key=[key])
    return int(sequence.generate_state(1, np.uint64)[0]) >> 16
