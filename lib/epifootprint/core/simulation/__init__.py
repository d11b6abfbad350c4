"""Exact stochastic simulation of a whole population."""

# People and tickets, of which there can be three per person, are counted in 32 bits.
MAX_POPULATION = 1_000_000_000
