"""Help with NumPy: read-only arrays, and arithmetic that is the same on every CPU."""
