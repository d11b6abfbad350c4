"""The result files: how each is written, and how it is read back."""
