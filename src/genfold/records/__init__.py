"""Chromosomes, populations and their scores, and which of them is the better."""
