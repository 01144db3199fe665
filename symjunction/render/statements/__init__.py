"""Claims for reading, as text and as LaTeX. Nothing here decides anything."""
