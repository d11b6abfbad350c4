# What both pages say of the study.
ABOUT = dict(
    runs=sum(each.rows for each in STUDY.run_files) + sum(each.runs for each in TRIALS.values()),
    population=SETTINGS.population,
    seed=SETTINGS.seed,
    workplaces=dict(STUDY.workplaces),
    no_verdicts=other_inputs(STUDY) + other_scale(STUDY),
)


rule report:
    """The verdicts, figures and tables on one page."""
    input:
        topics=rules.claims.output.topics,
        figures=expand(rules.figure.output.png, figure=FIGURES),
        tables=rules.tabulate.output.csv,
        comparisons=expand(rules.policy_page.output.words, trial=STUDY.compared),
        pictures=expand(rules.policy_page.output.pictures, trial=STUDY.compared),
    output:
        page=RESULTS / "report.html",
    log:
        RESULTS / "logs/report.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        **named(
            **ABOUT,
            stage=CODE.stage("report", LAYOUT),
            figures=STUDY.figures,
            compared=lambda wildcards: STUDY.compared,
            left_out=STUDY.left_out,
            outbreak_threshold=SETTINGS.outbreak_threshold,
            notes=lambda wildcards: STUDY.notes,  # from a function, braces in them stay text
        ),
    message:
        "Writing {output.page}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule manifest:
    """What was run, with which versions, and the checksum of each result."""
    input:
        distributions=expand(rules.publish.output.sizes, set=SET_NAMES),
        runs=runs_of(STUDY.run_files),
        figures=expand(rules.figure.output, figure=FIGURES),
        tables=rules.tabulate.output,
        comparisons=expand(rules.compare.output, trial=TRIALS),
        pages=expand(
            [rules.policy_page.output.page, *rules.policy_page.output.pictures],
            trial=STUDY.compared,
        ),
        claims=rules.claims.output.claims,
        report=rules.report.output.page,
    output:
        manifest=RESULTS / "manifest.json",
    log:
        RESULTS / "logs/manifest.log",
    localrule: True
    resources:
        mem_mb=COSTS.reading.mem_mb,
        runtime=COSTS.reading.runtime,
    params:
        **named(
            stage=CODE.stage("manifest", SIZES, "scripts/store/manifest_format.py"),
            study=lambda wildcards: STUDY.as_recorded(),
            simulator_sha256=CODE.digest(SIMULATOR),
        ),
    message:
        "Writing {output.manifest}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule verdicts:
    """The manual's page of verdicts, from a run at the article's scale. It is made on request."""
    input:
        topics=rules.claims.output.topics,
    output:
        page="docs/verdicts.md",
    log:
        RESULTS / "logs/verdicts.log",
    localrule: True
    resources:
        mem_mb=COSTS.small.mem_mb,
        runtime=COSTS.small.runtime,
    params:
        **named(
            **ABOUT,
            stage=CODE.stage("verdicts", LAYOUT),
        ),
    message:
        "Writing {output.page}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
