"""Symbolic execution: a node model's code as paths, each with its conditions and its flows as terms."""
