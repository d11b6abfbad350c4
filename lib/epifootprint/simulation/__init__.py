"""Exact stochastic simulation of a whole population."""
