"""The saved format: a run as a JSON file, and back."""
