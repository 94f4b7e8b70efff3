"""The learner for several goals."""
