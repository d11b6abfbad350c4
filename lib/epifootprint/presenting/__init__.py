"""Results as pictures, as pages and in words."""
