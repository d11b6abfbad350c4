"""Blocks of replicates, each of which is one job."""

from typing import NamedTuple


class Block(NamedTuple):
    """The replicates of one batch, counted from 1."""

    first: int
    last: int

    @property
    def replicates(self) -> range:
        return range(self.first, self.last + 1)


def blocks_of(replicates: int, length: int) -> dict[str, Block]:
    """By what stands for each in paths: 1-10, 11-20…"""
    blocks = (Block(n + 1, min(n + length, replicates)) for n in range(0, replicates, length))
    return {f"{block.first}-{block.last}": block for block in blocks}
