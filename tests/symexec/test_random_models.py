"""Traces of random Python and NumPy models against plain runs. benchmarks/random_models.py tries more."""

from collections import Counter

import random_models

from symjunction.instrument import real_arithmetic


def test_random_models_are_traced_as_they_run():
    outcomes = Counter(map(random_models.compare, range(120)))
    assert outcomes.keys() <= set(random_models.HARMLESS)
    assert outcomes["same"] > 110


def test_a_wrong_tracer_is_caught(monkeypatch):
    monkeypatch.setattr(real_arithmetic, "over_zero", lambda x, zero: 0)
    assert any(random_models.compare(seed) not in random_models.HARMLESS for seed in range(300))
