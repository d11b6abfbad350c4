"""An epidemic that is under way: what a fit hands to a comparison.

`ensemble` holds it, and `fit_file` saves it. `renewal` reads its infections off the counts,
`steering` makes the simulator follow them, and `simulation` continues them, with the measures that
`switching` turns on and off. `counts` turns them into counts and beds again, by the rules of
`reporting`. `curves` reads a table of runs over time.

Time is in days. Day 0 is the day after the last count, and day d runs from time d to time d + 1.
"""
