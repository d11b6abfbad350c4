"""The article's theory: R_I, the growth rate and the reduced model."""
