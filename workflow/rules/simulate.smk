rule simulate:
    """A batch: one variant and one scenario, on one set, for a block of replicates."""
    input:
        slice=STUDY.slice("simulate"),
        data=STUDY.data("simulate"),
    output:
        runs=RESULTS / "work/batches/{name}/{first}-{last}.csv",
    log:
        RESULTS / "logs/simulate/{name}/{first}-{last}.log",
    wildcard_constraints:
        name=STUDY.names("simulate"),
        first=r"\d+",
        last=r"\d+",
    resources:
        mem_mb=STUDY.mem_mb("simulate"),
        runtime=STUDY.runtime("simulate"),
    params:
        script=STUDY.script("simulate"),
        label=STUDY.label("simulate"),
    message:
        "Simulating {params.label}, replicates {wildcards.first} to {wildcards.last}"
    shell:
        JOB


rule gather:
    """The raw runs of one variant on one set."""
    input:
        slice=STUDY.slice("gather"),
        data=STUDY.data("gather"),
    output:
        runs=RESULTS / "runs/{name}.csv",
    log:
        RESULTS / "logs/gather/{name}.log",
    wildcard_constraints:
        name=STUDY.names("gather"),
    resources:
        mem_mb=STUDY.mem_mb("gather"),
        runtime=STUDY.runtime("gather"),
    params:
        script=STUDY.script("gather"),
        label=STUDY.label("gather"),
    message:
        "Gathering the runs of {params.label}"
    shell:
        JOB


rule trajectories:
    """Whole trajectories, for figures 4.2 and X1."""
    input:
        slice=STUDY.slice("trajectories"),
    output:
        courses=RESULTS / "work/trajectories/{name}.csv",
    log:
        RESULTS / "logs/trajectories/{name}.log",
    wildcard_constraints:
        name=STUDY.names("trajectories"),
    resources:
        mem_mb=STUDY.mem_mb("trajectories"),
        runtime=STUDY.runtime("trajectories"),
    params:
        script=STUDY.script("trajectories"),
    message:
        "Simulating trajectories"
    shell:
        JOB


rule outbreak:
    """One small outbreak, for figures 3.1 and 4.1."""
    input:
        slice=STUDY.slice("outbreak"),
    output:
        cases=RESULTS / "work/outbreak/{name}.csv",
    log:
        RESULTS / "logs/outbreak/{name}.log",
    wildcard_constraints:
        name=STUDY.names("outbreak"),
    resources:
        mem_mb=STUDY.mem_mb("outbreak"),
        runtime=STUDY.runtime("outbreak"),
    params:
        script=STUDY.script("outbreak"),
    message:
        "Simulating a small outbreak"
    shell:
        JOB
