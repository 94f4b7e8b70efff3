"""The plain loop of ask, score, tell, and what keeps every result when it is cut short."""
