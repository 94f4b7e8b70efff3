"""Calls of the objective on other threads and processes: `workers=` and `parallel`."""
