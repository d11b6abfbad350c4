"""Merges batches into one file of raw runs, by scenario, then distribution, then replicate."""

from store.files import atomic, check_whole
from study.job import Job


def run(job: Job) -> None:
    distributions, replicates = job.slice["distributions"], job.slice["replicates"]
    with atomic(job.outputs[0]) as partial, partial.open("wb") as merged:
        for number, paths in enumerate(job.slice["batches"]):
            batches = []
            for path, count in zip(paths, replicates, strict=True):
                check_whole(job.results / path, distributions * count)
                header, *lines = (job.results / path).read_bytes().splitlines(keepends=True)
                batches.append(lines)
            if number == 0:
                merged.write(header)
            for index in range(distributions):
                for lines, count in zip(batches, replicates, strict=True):
                    merged.writelines(lines[index * count : (index + 1) * count])
