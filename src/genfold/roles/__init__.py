"""The roles that an operator can play, and the checks that it keeps to its role."""
