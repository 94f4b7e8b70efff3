"""Random sources: a seed, a script of numbers, and a recording."""
