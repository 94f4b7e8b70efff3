"""Searches with a memory, in a folder for each family of problems."""
