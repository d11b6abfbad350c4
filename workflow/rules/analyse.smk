# The claims are about the article's inputs. On any others, nothing is measured.
CLAIMED = [] if other_inputs(STUDY) else STUDY.run_files


rule exact:
    """What theory says of a batch's models: R_I, the growth rate, and their outcomes."""
    input:
        sizes=rules.distributions.output.sizes,
    output:
        exact=WORK / "exact/{digest}/{variant}/{set}/{scenario}.csv",
    log:
        RESULTS / "logs/exact/{variant}/{set}/{scenario}.{digest}.log",
    resources:
        mem_mb=COSTS.exact.mem_mb,
        runtime=COSTS.exact.runtime,
    params:
        **named(
            stage=CODE.stage("exact", THEORY),
            scenario=rates_of_scenario,
            population=SETTINGS.population,
        ),
    message:
        "Computing the exact values of {wildcards.variant}, scenario {params.scenario.name}, "
        "set {wildcards.set}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule claims:
    """A verdict on each claim of the article."""
    input:
        MARKER,
        runs=runs_of(each for each in CLAIMED if each.set_name == "A"),
        exact=exact_values_of(CLAIMED),
        sets=sets_of(CLAIMED),
    output:
        claims=RESULTS / "claims.csv",
        topics=WORK / "claims.json",
    log:
        RESULTS / "logs/claims.log",
    priority: 1  # the longest of the last jobs, so the figures are drawn meanwhile
    resources:
        mem_mb=COSTS.claims.mem_mb,
        runtime=COSTS.claims.runtime,
    params:
        **named(
            **OWN_SIZES,
            stage=CODE.stage("claims", ANALYSIS, "scripts/claims/*"),
            inputs_differ=other_inputs(STUDY),
            scale_differs=other_scale(STUDY),
            scenarios=STUDY.scenarios,
            run_files=CLAIMED,
            population=SETTINGS.population,
            seed=SETTINGS.seed,
            outbreak_threshold=SETTINGS.outbreak_threshold,
            plotted_replicates=SETTINGS.plotted_replicates,
        ),
    message:
        "Judging the claims"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
