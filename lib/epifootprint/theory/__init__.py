"""What the model implies without simulating a population."""
