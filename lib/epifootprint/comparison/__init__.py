"""Policies against doing nothing.

`policies` runs them and holds the result. `paired` has the statistics of final sizes and `curves`
those of curves, `timeline` says when measures hold and what they cost, and `wording` and `page`
write it up.
"""

NOTHING = "Do nothing"
