"""Results that do not come as one whole generation: in parts, unasked, or before a crash."""
