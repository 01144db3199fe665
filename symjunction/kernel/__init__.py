"""The trusted core, which alone makes a Theorem. It knows nothing of traffic."""
