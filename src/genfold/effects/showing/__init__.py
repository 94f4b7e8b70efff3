"""Show a run: as a progress bar, as a table, and as a picture."""
