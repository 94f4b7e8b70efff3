"""Learners that are made of learners."""
