"""The study as the Snakefile sees it: its settings, its jobs and its files."""
