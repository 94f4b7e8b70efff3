"""What the user brings: a problem, its objective, and guesses at the answer."""
