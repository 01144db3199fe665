"""Closed forms and cases of a node model, each proved equal to its definition before it is shown."""
