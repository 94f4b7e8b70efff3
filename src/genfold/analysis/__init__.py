"""What a log says of its problem."""
