"""Claims and their proofs as a Lean 4 project. Only the statements are trusted: Lean checks all the rest."""
