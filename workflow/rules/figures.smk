rule figure:
    """One figure of study/catalogue.py, and the numbers behind it."""
    input:
        MARKER,
        runs=lambda wildcards: runs_of(read_by_figure(wildcards)),
        exact=lambda wildcards: exact_values_of(read_by_figure(wildcards)),
        sets=lambda wildcards: sets_of(read_by_figure(wildcards)),
        illustration=illustration_of_figure,
    output:
        pdf=RESULTS / "figures/{figure}.pdf",
        png=RESULTS / "figures/{figure}.png",
        csv=RESULTS / "figures/{figure}.csv",
    log:
        RESULTS / "logs/figure/{figure}.log",
    resources:
        mem_mb=COSTS.reading.mem_mb,
        runtime=COSTS.reading.runtime,
    params:
        **named(
            **OWN_SIZES,
            stage=lambda wildcards: CODE.stage(
                "figure", DRAWING, f"scripts/figures/{FIGURES[wildcards.figure].module}.py"
            ),
            number=lambda wildcards: number_of(wildcards.figure),
            options=lambda wildcards: FIGURES[wildcards.figure].drawing_options,
            scenarios=lambda wildcards: STUDY.scenarios_of(FIGURES[wildcards.figure]),
            run_files=read_by_figure,
            population=SETTINGS.population,
            seed=SETTINGS.seed,
            outbreak_threshold=SETTINGS.outbreak_threshold,
            plotted_replicates=SETTINGS.plotted_replicates,
        ),
    message:
        "Drawing figure {params.number}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule tabulate:
    """Every table, as CSV and as LaTeX."""
    input:
        MARKER,
        sets=[sizes_of(name) for name in SETTINGS.sets],
    output:
        csv=expand(RESULTS / "tables/{table}.csv", table=TABLES),
        tex=expand(RESULTS / "tables/{table}.tex", table=TABLES),
    log:
        RESULTS / "logs/tabulate.log",
    resources:
        mem_mb=COSTS.reading.mem_mb,
        runtime=COSTS.reading.runtime,
    params:
        **named(
            **OWN_SIZES,
            stage=CODE.stage("tabulate", LAYOUT),
            scenarios=STUDY.scenarios,
        ),
    message:
        "Writing the tables"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
