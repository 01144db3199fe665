"""Looking for a proof for every size: which lemmas, at which values, in which steps."""
