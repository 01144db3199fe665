"""The trusted core: the only code that can conclude "proved". It knows nothing of traffic."""
