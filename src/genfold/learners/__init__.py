"""Searches with a memory, and the portable arithmetic that they need."""
