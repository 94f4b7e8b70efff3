"""The search for lists and trees."""
