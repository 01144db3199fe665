"""Traces of random Python and NumPy models against plain runs. benchmarks/random_models.py tries more."""

import pytest
import random_models
from hypothesis import Phase

from symjunction.instrument import real_arithmetic
from symjunction.symexec.paths import path_samples, tracing


@pytest.mark.slow
def test_random_models_are_traced_as_they_run():
    outcomes = list(random_models.run(80).values())
    assert outcomes.count("decided") > 65
    assert not [x for x in outcomes if "on plain floats" in x]


@pytest.mark.slow
def test_a_wrong_tracer_is_caught(monkeypatch):
    monkeypatch.setattr(real_arithmetic, "minus", real_arithmetic.plus)
    monkeypatch.setattr(real_arithmetic, "absolute", lambda x: real_arithmetic.plus(x, 1))
    for module in tracing, path_samples:
        monkeypatch.setattr(module, "confirm", lambda *_: None)
    with pytest.raises(AssertionError, match="the trace gives"):
        random_models.run(300, phases=[Phase.generate])
