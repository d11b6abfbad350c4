"""A module per family of figures: `table` reduces results to numbers, and `draw` plots those."""
