"""A confirmed point, made ready for a person to check."""
