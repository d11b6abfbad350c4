# The study of arXiv:2303.05287.
# config/config.yaml holds the defaults, and `config` only the keys that the user gives.
#
# Each rule hands its inputs, outputs and parameters to the module of workflow/scripts/stages/ that
# its `stage` names. `stage` also lists the code whose edits make the rule run again.
# `named` makes Snakemake compare the parameters by name.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(str(workflow.current_basedir), "workflow/scripts")))

from runner.code import (
    ANALYSIS,
    COMPARISON,
    DRAWING,
    LAYOUT,
    SEASONS,
    SETS,
    POLICY_RUNS,
    SIMULATOR,
    SIZES,
    THEORY,
)
from runner.costs import Costs
from runner.job_commands import check_job_commands
from runner.plan import open_plan
from runner.rule_body import run_stage
from study.catalogue import TABLES, number_of
from study.digests import digest
from study.policies import DELAYS, key_at_home
from study.published import other_inputs, other_scale

PLAN = open_plan(config, workflow)
STUDY, CODE = PLAN.study, PLAN.code
SETTINGS, COSTS = STUDY.settings, Costs(STUDY)

RESULTS = STUDY.results
# The path of each batch has all that the config says of it: the population and the seed here, and
# digests of the rest further down. So a batch of another config is never taken for one of this.
WORK = RESULTS / f"work/{SETTINGS.population}-{SETTINGS.seed}"

# The values of the wildcards.
VARIANTS = SETTINGS.variants  # sir, seir_0.5…
SET_NAMES = STUDY.sets  # A, B, C and telework
DIGESTS = {name: STUDY.sizes_digest(name) for name in SET_NAMES}  # of the sizes in each set
SCENARIOS = {scenario.key: scenario for scenario in STUDY.scenarios}
BLOCKS = STUDY.blocks  # of replicates: 1-10, 11-20…
TRIALS = STUDY.trials  # a scenario under each policy
FIGURES = {figure.stem: figure for figure in STUDY.figures}


envvars:
    PLAN.variable,


onstart:
    check_job_commands(workflow, RESULTS)


include: "workflow/rules/lookups.smk"


wildcard_constraints:
    variant=one_of(VARIANTS),
    set=one_of(SET_NAMES),
    digest=one_of(DIGESTS.values()),
    scenario=one_of(SCENARIOS),
    block=one_of(BLOCKS),
    trial=one_of(TRIALS),
    policy=one_of({key for trial in TRIALS.values() for key in trial.policies}),
    figure=one_of(FIGURES),


rule all:
    input:
        lambda wildcards: rules.manifest.input,
        RESULTS / "manifest.json",
        report=RESULTS / "report.html",
    message:
        "Done: open {input.report}"


rule figures:
    input:
        lambda wildcards: expand(rules.figure.output, figure=FIGURES),


rule policies:
    input:
        lambda wildcards: expand(
            [*rules.compare.output, rules.policy_page.output.page], trial=STUDY.compared
        ),


rule tables:
    input:
        lambda wildcards: rules.tabulate.output,


include: "workflow/rules/distributions.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/policies.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
