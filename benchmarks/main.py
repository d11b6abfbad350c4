"""Prints the table of docs/performance.md. The machine should be otherwise idle."""

import sys

import simulator_speed
import theory_speed
import whole_workflow

SECTIONS = {
    "peer": simulator_speed.against_peer,
    "variants": simulator_speed.variants,
    "extinction": simulator_speed.extinction,
    "threads": simulator_speed.threads,
    "scale": simulator_speed.scale,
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
    print("| Measure | Result | Target |\n| --- | --- | --- |")
    for name in sys.argv[1:] or SECTIONS:
        for row in SECTIONS[name]():
            print("|", " | ".join(row), "|", flush=True)
