"""The rate of infection in households."""
