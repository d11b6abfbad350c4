rule distributions:
    """A set of workplace distributions, with the households."""
    output:
        sizes=WORK / "sets/{set}.csv",
    log:
        RESULTS / "logs/distributions/{set}.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        stage=CODE.stage("distributions", SETS),
        recipe=lambda wildcards: STUDY.recipe(wildcards.set),
        households=STUDY.households,
    message:
        "Building set {wildcards.set}"
    run:
        execute(input, output, params, wildcards, log)


rule publish:
    """A copy for the user, whose edits then reach no job."""
    input:
        sizes=rules.distributions.output.sizes,
    output:
        sizes=RESULTS / "distributions/{set}.csv",
    log:
        RESULTS / "logs/publish/{set}.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        stage=CODE.stage("publish", SIZES),
    message:
        "Saving set {wildcards.set}"
    run:
        execute(input, output, params, wildcards, log)
