"""The learner for bits. Begin with pyramid.py."""
