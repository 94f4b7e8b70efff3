"""Results that do not come as one whole generation: in parts, or unasked."""
