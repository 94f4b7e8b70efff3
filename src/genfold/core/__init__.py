"""Records, randomness and the fold. Nothing here knows any particular operator."""
