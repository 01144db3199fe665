"""From a claim to its verdict: proof, search for a counterexample, and the lemmas underneath."""
