"""Claims as Lean statements that a person can read."""
