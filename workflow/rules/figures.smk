rule figure:
    """One figure, and the numbers behind it."""
    input:
        slice=STUDY.slice("figure"),
        data=STUDY.data("figure"),
    output:
        pdf=RESULTS / "figures/{name}.pdf",
        png=RESULTS / "figures/{name}.png",
        csv=RESULTS / "figures/{name}.csv",
    log:
        RESULTS / "logs/figure/{name}.log",
    wildcard_constraints:
        name=STUDY.names("figure"),
    resources:
        mem_mb=STUDY.mem_mb("figure"),
        runtime=STUDY.runtime("figure"),
    params:
        script=STUDY.script("figure"),
        label=STUDY.label("figure"),
    message:
        "Drawing figure {params.label}"
    shell:
        JOB


rule tabulate:
    """Every table, as CSV and as LaTeX."""
    input:
        slice=STUDY.slice("tabulate"),
        data=STUDY.data("tabulate"),
    output:
        tables=STUDY.within_results(STUDY.plan.table_files()),
    log:
        RESULTS / "logs/tabulate.log",
    resources:
        mem_mb=STUDY.mem_mb("tabulate"),
        runtime=STUDY.runtime("tabulate"),
    params:
        script=STUDY.script("tabulate"),
    message:
        "Writing the tables"
    shell:
        JOB
