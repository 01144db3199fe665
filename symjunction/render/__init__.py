"""Claims, counterexamples and reports for people to read. Nothing here decides anything."""
