"""A second reading of claim text, as docs/meaning.md gives it. It shares no code with the compiler."""
