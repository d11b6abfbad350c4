rule distributions:
    """A set of workplace distributions, with the households."""
    output:
        sizes=WORK / "sets/{digest}/{set}.csv",
    log:
        RESULTS / "logs/distributions/{set}.{digest}.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        **named(
            stage=CODE.stage("distributions", SETS),
            recipe=lambda wildcards: STUDY.recipe(wildcards.set),
            households=dict(STUDY.households),
        ),
    message:
        "Building set {wildcards.set}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule publish:
    """A copy for the user, whose edits then reach no job."""
    input:
        MARKER,
        sizes=lambda wildcards: sizes_of(wildcards.set),
    output:
        sizes=RESULTS / "distributions/{set}.csv",
    log:
        RESULTS / "logs/publish/{set}.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        **named(
            stage=CODE.stage("publish", SIZES),
        ),
    message:
        "Saving set {wildcards.set}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
