"""Policies against doing nothing.

`policies` runs them and holds the result. `paired` has the statistics of final sizes and `curves`
those of curves, and `timeline` says when measures hold and what they cost.
"""
