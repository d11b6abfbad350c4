rule simulate:
    """A batch: one variant and one scenario, on one set, for a block of replicates."""
    input:
        sizes=rules.distributions.output.sizes,
    output:
        runs=WORK / "batches/{digest}/{variant}/{set}/{scenario}/{block}.csv",
    log:
        RESULTS / "logs/simulate/{variant}/{set}/{scenario}/{block}.{digest}.log",
    resources:
        mem_mb=COSTS.batch.mem_mb,
        runtime=COSTS.batch.runtime,
    params:
        **named(
            stage=CODE.stage("simulate", SIMULATOR),
            scenario=rates_of_scenario,
            block=lambda wildcards: BLOCKS[wildcards.block],
            population=SETTINGS.population,
            seed=SETTINGS.seed,
        ),
    message:
        "Simulating {wildcards.variant}, scenario {params.scenario.name}, set {wildcards.set}, "
        "replicates {params.block.first} to {params.block.last}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule gather:
    """The raw runs of one variant on one set."""
    input:
        MARKER,
        batches=expand(
            rules.simulate.output.runs,
            digest=lambda wildcards: DIGESTS[wildcards.set],
            scenario=scenarios_of_run_file,
            block=BLOCKS,
            allow_missing=True,
        ),
        sizes=lambda wildcards: sizes_of(wildcards.set),
    output:
        runs=RESULTS / "runs/{variant}_{set}.csv",
    log:
        RESULTS / "logs/gather/{variant}_{set}.log",
    resources:
        mem_mb=COSTS.reading.mem_mb,
        runtime=COSTS.reading.runtime,
    params:
        **named(
            stage=CODE.stage("gather", SIZES),
            blocks=list(BLOCKS.values()),
        ),
    message:
        "Gathering the runs of {wildcards.variant}_{wildcards.set}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule trajectories:
    """Whole trajectories, for figures 4.2 and X1."""
    input:
        MARKER,
    output:
        courses=WORK / "trajectories.csv",
    log:
        RESULTS / "logs/trajectories.log",
    resources:
        mem_mb=COSTS.trajectories.mem_mb,
        runtime=COSTS.trajectories.runtime,
    params:
        **named(
            **OWN_SIZES,
            stage=CODE.stage("trajectories", SIMULATOR, "scripts/study/courses.py"),
            scenario=STUDY.shown("4-2")[0].rates_only(),
            outbreaks=SETTINGS.trajectories,
            outbreak_threshold=SETTINGS.outbreak_threshold,
            population=SETTINGS.population,
            seed=SETTINGS.seed,
        ),
    message:
        "Simulating trajectories"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule outbreak:
    """One small outbreak, for figures 3.1 and 4.1."""
    input:
        MARKER,
    output:
        cases=RESULTS / "work/outbreak.csv",
    log:
        RESULTS / "logs/outbreak.log",
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        **named(
            stage=CODE.stage("outbreak", SIMULATOR, "scripts/study/genealogy.py"),
            seed=SETTINGS.seed,
        ),
    message:
        "Simulating a small outbreak"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
