"""Records to problems: the type is the search space."""
