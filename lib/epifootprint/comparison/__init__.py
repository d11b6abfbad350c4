"""Policies against a baseline.

`running` runs them, `simulated` records what was run, and `policies` holds the result. `paired` has
the statistics of final sizes, `burden` those of a fit's counts and beds, `by_date` the quantiles
over time, and `aftermath` the infections that are still to come. `timeline` says when measures hold
and what they cost.
"""
