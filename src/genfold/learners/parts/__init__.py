"""Learners for a nested record. Each part of it gets the learner that suits it."""
