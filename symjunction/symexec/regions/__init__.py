"""Deciding a formula over a small junction's paths, by cases in which every number is one fraction."""
