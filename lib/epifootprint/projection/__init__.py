"""An epidemic that is under way: what a fit hands to a comparison.

`ensemble` holds it, `fit_file` saves it, `members` simulates it, and `reporting` turns its
infections into the counts that a case file would show. `curves` reads a table of runs over time.
"""
