"""Policies against doing nothing.

`running` runs them, and `policies` holds the result. `paired` has the statistics of final sizes,
`by_date` the quantiles over time, and `aftermath` the infections that are still to come. `timeline`
says when measures hold and what they cost.
"""
