"""Merges batches into one file of raw runs, by scenario, then distribution, then replicate."""

from itertools import groupby

from runner.job import Job
from store.files import atomic, check_whole, read_distributions


def run(job: Job) -> None:
    distributions = len(read_distributions(job.input.sizes)[1])
    replicates = [len(block.replicates) for block in job.params.blocks]
    by_scenario = groupby(job.input.batches, lambda path: path.parent)
    with atomic(job.output.runs) as partial, partial.open("wb") as merged:
        for number, (_, paths) in enumerate(by_scenario):
            batches = []
            for path, count in zip(paths, replicates, strict=True):
                check_whole(path, distributions * count)
                header, *lines = path.read_bytes().splitlines(keepends=True)
                batches.append(lines)
            if number == 0:
                merged.write(header)
            for index in range(distributions):
                for lines, count in zip(batches, replicates, strict=True):
                    merged.writelines(lines[index * count : (index + 1) * count])
