# The study of arXiv:2303.05287.
# config/config.yaml holds the defaults, and `config` only the keys that the user gives.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(workflow.basedir) / "workflow/scripts"))

from study.wiring import Wiring

STUDY = Wiring(config, workflow.is_main_process)
RESULTS = STUDY.results
JOB = "{params.script:q} --log {log:q} {input.slice:q} {output:q}"


rule all:
    input:
        RESULTS / "manifest.json",
        STUDY.data("manifest"),
    message:
        "Done: open {RESULTS}/report.html"


rule figures:
    input:
        STUDY.within_results(STUDY.plan.figure_files()),


rule tables:
    input:
        STUDY.within_results(STUDY.plan.table_files()),


include: "workflow/rules/distributions.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
