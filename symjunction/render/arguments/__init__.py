"""An argument as text, LaTeX, HTML and a claim file."""
