"""What the rules run: a module per rule, each with a `run(job)`."""
