# A trial is one scenario under each policy. Figures X4 and X5 have theirs, and the key
# `policies` adds others.


rule simulate_policy:
    """A batch: one scenario under one policy, for a block of replicates."""
    output:
        outcomes=WORK / "policies/{trial}/{policy}/outcomes_{block}.csv",
        curves=WORK / "policies/{trial}/{policy}/curves_{block}.csv",
    log:
        RESULTS / "logs/simulate_policy/{trial}/{policy}/{block}.log",
    wildcard_constraints:
        block=one_of({block for trial in TRIALS.values() for block in trial.blocks}),
    resources:
        mem_mb=COSTS.policy_batch.mem_mb,
        runtime=COSTS.policy_batch.runtime,
    params:
        **named(
            stage=lambda wildcards: CODE.stage(
                "simulate_policy",
                SEASONS if TRIALS[wildcards.trial].start.for_a_season else POLICY_RUNS,
            ),
            start=lambda wildcards: TRIALS[wildcards.trial].start,
            policy=lambda wildcards: TRIALS[wildcards.trial].policies[wildcards.policy],
            block=lambda wildcards: TRIALS[wildcards.trial].blocks[wildcards.block],
            seed=SETTINGS.seed,
        ),
    message:
        "Trying policy {params.policy.name} on scenario {params.start.scenario}, "
        "replicates {params.block.first} to {params.block.last}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


# What the next two rules share: all the batches of a trial, and how to read them.
BATCHES = {
    name: expand(
        pattern,
        policy=lambda wildcards: list(TRIALS[wildcards.trial].policies),
        block=lambda wildcards: list(TRIALS[wildcards.trial].blocks),
        allow_missing=True,
    )
    for name, pattern in rules.simulate_policy.output.items()
}
TRIAL = dict(
    trial=lambda wildcards: TRIALS[wildcards.trial],
    outbreak_threshold=SETTINGS.outbreak_threshold,
)


rule compare:
    """Each policy against the baseline, in one scenario."""
    input:
        MARKER,
        **BATCHES,
    output:
        summary=RESULTS / "policies/{trial}/summary.csv",
        phases=RESULTS / "policies/{trial}/phases.csv",
        runs=RESULTS / "policies/{trial}/runs.csv",
        quantiles=RESULTS / "policies/{trial}/quantiles.csv",
    log:
        RESULTS / "logs/compare/{trial}.log",
    resources:
        mem_mb=COSTS.comparison.mem_mb,
        runtime=COSTS.comparison.runtime,
    params:
        **named(
            **TRIAL,
            stage=CODE.stage("compare", COMPARISON),
        ),
    message:
        "Comparing policies in scenario {params.trial.start.scenario}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)


rule policy_page:
    """The same on one page, with its pictures."""
    input:
        MARKER,
        **BATCHES,
    output:
        page=RESULTS / "policies/{trial}/page.html",
        pictures=expand(RESULTS / "policies/{{trial}}/{picture}.png", picture=["curves", "costs"]),
        words=WORK / "policies/{trial}/words.json",
    log:
        RESULTS / "logs/policy_page/{trial}.log",
    resources:
        mem_mb=COSTS.comparison.mem_mb,
        runtime=COSTS.comparison.runtime,
    params:
        **named(
            **TRIAL,
            stage=CODE.stage(
                "policy_page",
                COMPARISON,
                "lib/presenting/*",
                "package/matplotlib",
                "package/seaborn",
            ),
            notes=lambda wildcards: STUDY.policy_notes,
        ),
    message:
        "Writing {output.page}"
    run:
        run_stage(PLAN, input, output, params, wildcards, log)
