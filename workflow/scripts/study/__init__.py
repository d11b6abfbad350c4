"""What a config means: its settings, scenarios, sets of distributions and figures."""
