"""The ways off the ordinary path: a brood that waits, unasked results, and earlier releases."""
