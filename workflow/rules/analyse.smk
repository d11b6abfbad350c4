rule exact:
    """R_I, the growth rate, the reduced model and the exact outcomes of one scenario."""
    input:
        slice=STUDY.slice("exact"),
        data=STUDY.data("exact"),
    output:
        exact=RESULTS / "work/exact/{name}.csv",
    log:
        RESULTS / "logs/exact/{name}.log",
    wildcard_constraints:
        name=STUDY.names("exact"),
    resources:
        mem_mb=STUDY.mem_mb("exact"),
        runtime=STUDY.runtime("exact"),
    params:
        script=STUDY.script("exact"),
        label=STUDY.label("exact"),
    message:
        "Computing the exact values of {params.label}"
    shell:
        JOB


rule claims:
    """A verdict on each claim of the article."""
    input:
        slice=STUDY.slice("claims"),
        data=STUDY.data("claims"),
    output:
        claims=RESULTS / "claims.csv",
    log:
        RESULTS / "logs/claims.log",
    resources:
        mem_mb=STUDY.mem_mb("claims"),
        runtime=STUDY.runtime("claims"),
    params:
        script=STUDY.script("claims"),
    message:
        "Judging the claims"
    shell:
        JOB
