"""Claim text and claim files, turned into terms. Nothing in them is ever executed."""
