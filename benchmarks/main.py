"""Prints the figures behind docs/performance.md. The machine should be otherwise idle."""

import sys

import country
import peers
import people_speed
import scale
import simulator_speed
import theory_speed
import whole_workflow

SECTIONS = {
    "peer": peers.against_eon,
    "epiworld": peers.against_epiworld,
    "people": people_speed.against_the_first,
    "covasim": people_speed.against_covasim,
    "variants": simulator_speed.variants,
    "first-wait": simulator_speed.first_wait,
    "extinction": simulator_speed.extinction,
    "threads": simulator_speed.threads,
    "curves": simulator_speed.curves,
    "policies": simulator_speed.policies,
    "country": country.fit_and_compare,
    "long-fit": country.long_fit,
    "scale": scale.by_population,
    "interrupt": simulator_speed.interruption,
    "theory": theory_speed.costs,
    "slow-theory": theory_speed.slow_cases,
    "gamma": theory_speed.gamma_precision,
    "planning": whole_workflow.cluster_planning,
    "workflow": whole_workflow.full_study,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"{unknown.pop()} is not a section. Choose among {', '.join(SECTIONS)}.")
    print("| Measure | Result |\n| --- | --- |")
    for name in sys.argv[1:] or SECTIONS:
        for row in SECTIONS[name]():
            print("|", " | ".join(row), "|", flush=True)
