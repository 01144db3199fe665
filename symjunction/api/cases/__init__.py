"""`--cases`: a claim decided in each regime."""
