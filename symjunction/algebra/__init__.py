"""Rewriting terms at one size: fractions in factors, choices, and simplification."""
