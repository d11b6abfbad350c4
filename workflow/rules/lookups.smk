# Only the runs that some figure shows are made. A "run file" is one variant on one set, for the
# scenarios that need it, and these functions give the files that go with a list of them.

import re

OWN_SIZES = dict(households=dict(STUDY.households), workplaces=dict(STUDY.workplaces))
# An input of each result with a fixed name: see runner/trust.py. No module's prefix may move it.
MARKER = local(PLAN.marker.path)


def named(**params):
    """A rule's parameters, and a digest of them all with their names.

    Snakemake compares only the set of their values, and only those of built-in types. It would
    not notice two that trade places, such as the households and the workplaces.
    """

    def fingerprint(wildcards):
        if PLAN.is_module:  # whose `onstart` is ignored. This is called before a job is started.
            check_job_commands(workflow, RESULTS)
        return digest({name: x(wildcards) if callable(x) else x for name, x in params.items()})

    return dict(params, fingerprint=fingerprint)


def one_of(values):
    return "|".join(map(re.escape, values)) or "(?!)"


def runs_of(run_files):
    return [
        rules.gather.output.runs.format(variant=each.variant, set=each.set_name)
        for each in run_files
    ]


def exact_values_of(run_files):
    return [
        rules.exact.output.exact.format(
            digest=DIGESTS[each.set_name], variant=each.variant, set=each.set_name, scenario=key
        )
        for each in run_files
        if each.set_name != "telework"
        for key in each.scenarios
    ]


def sizes_of(set_name):
    return rules.distributions.output.sizes.format(digest=DIGESTS[set_name], set=set_name)


def sets_of(run_files):
    return [sizes_of(name) for name in sorted({each.set_name for each in run_files})]


def read_by_figure(wildcards):
    return STUDY.read_by(FIGURES[wildcards.figure])


def illustration_of_figure(wildcards):
    made_by = {"trajectories": rules.trajectories.output, "outbreak": rules.outbreak.output}
    made_by["delays"] = expand(rules.compare.output.runs, trial=DELAYS)
    at_home = [key_at_home(scenario.key) for scenario in STUDY.shown("X5")]
    made_by["days_at_home"] = expand(rules.compare.output.runs, trial=at_home)
    return made_by.get(FIGURES[wildcards.figure].illustration, [])


def scenarios_of_run_file(wildcards):
    return STUDY.run_file(wildcards.variant, wildcards.set).scenarios


def rates_of_scenario(wildcards):
    return SCENARIOS[wildcards.scenario].rates_only()
