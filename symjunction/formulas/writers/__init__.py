"""A proved formula as text, LaTeX, Python or C."""
