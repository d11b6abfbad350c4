# Only the runs that some figure shows are made. A "run file" is one variant on one set, for the
# scenarios that need it, and these functions give the files that go with a list of them.

import re


def one_of(values):
    return "|".join(map(re.escape, values)) or "(?!)"


def runs_of(run_files):
    return [
        rules.gather.output.runs.format(variant=each.variant, set=each.set_name)
        for each in run_files
    ]


def exact_values_of(run_files):
    return [
        rules.exact.output.exact.format(variant=each.variant, set=each.set_name, scenario=key)
        for each in run_files
        if each.set_name != "telework"
        for key in each.scenarios
    ]


def sets_of(run_files):
    return expand(rules.distributions.output.sizes, set=sorted({x.set_name for x in run_files}))


def read_by_figure(wildcards):
    return STUDY.read_by(FIGURES[wildcards.figure])


def illustration_of_figure(wildcards):
    made_by = {"trajectories": rules.trajectories.output, "outbreak": rules.outbreak.output}
    made_by["delays"] = expand(rules.compare.output.runs, trial=DELAYS)
    return made_by.get(FIGURES[wildcards.figure].illustration, [])


def scenarios_of_run_file(wildcards):
    return STUDY.run_file(wildcards.variant, wildcards.set).scenarios


def rates_of_scenario(wildcards):
    return SCENARIOS[wildcards.scenario].rates_only()
