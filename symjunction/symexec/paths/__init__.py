"""Following a model's branches on symbolic numbers, into paths with their flows as terms."""
