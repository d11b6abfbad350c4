"""Policies against doing nothing.

`running` runs them, and `policies` holds the result. `paired` has the statistics of final sizes,
`curves` those of curves, and `aftermath` the infections that are still to come. `timeline` says
when measures hold and what they cost.
"""
