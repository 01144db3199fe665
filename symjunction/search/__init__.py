"""Looking for points: counterexamples, and witnesses that hypotheses can hold.

Nothing here is trusted. A point counts only once the exact evaluator has confirmed it.
"""
