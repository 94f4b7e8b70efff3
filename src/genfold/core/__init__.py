"""The engine. Begin with fold.py; docs/contributing.md has a map of the rest."""
