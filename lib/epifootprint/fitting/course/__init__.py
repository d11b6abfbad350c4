"""The course of an epidemic: its infections, R_t and contacts, and the effects of measures."""
