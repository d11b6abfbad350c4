"""The claims of the article, each with a criterion and the measurement that decides it."""
