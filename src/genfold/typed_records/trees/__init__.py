"""Types whose values vary in size: annotations to a grammar, and its trees to values and back."""
