rule distributions:
    """A set of workplace distributions."""
    input:
        slice=STUDY.slice("distributions"),
    output:
        sizes=RESULTS / "work/distributions/{name}.csv",
    log:
        RESULTS / "logs/distributions/{name}.log",
    wildcard_constraints:
        name=STUDY.names("distributions"),
    localrule: True
    resources:
        mem_mb=STUDY.mem_mb("distributions"),
        runtime=STUDY.runtime("distributions"),
    params:
        script=STUDY.script("distributions"),
        label=STUDY.label("distributions"),
    message:
        "Building {params.label}"
    shell:
        JOB


rule publish:
    """The same set, under a name that does not change."""
    input:
        slice=STUDY.slice("publish"),
        data=STUDY.data("publish"),
    output:
        sizes=RESULTS / "distributions/{name}.csv",
    log:
        RESULTS / "logs/publish/{name}.log",
    wildcard_constraints:
        name=STUDY.names("publish"),
    localrule: True
    resources:
        mem_mb=STUDY.mem_mb("publish"),
        runtime=STUDY.runtime("publish"),
    params:
        script=STUDY.script("publish"),
        label=STUDY.label("publish"),
    message:
        "Saving {params.label}"
    shell:
        JOB
