"""What a run keeps of its results. Each part is a fold: `part.including(results)` gives the next.

Every part is bounded, so a state is no larger after a million calls than after a few thousand.
"""
