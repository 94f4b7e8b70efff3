"""The space of a type whose values vary in size: trees, and lists. Begin with forms.py."""
