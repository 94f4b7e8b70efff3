"""The learner for whole numbers that are few or have wide ranges."""
