"""Learners for numbers: CMA-ES in restarts.py, and for small budgets screening.py."""
