"""Prove it or find a point: the one path by which every command decides a statement."""
