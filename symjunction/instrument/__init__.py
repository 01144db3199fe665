"""Running a model's own code on exact or symbolic numbers, which pass for floats."""
