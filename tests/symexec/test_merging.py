"""Merged traces against plain runs, on models that keep their state in every kind of place."""

import contextlib
import sys
import time
from collections import defaultdict, deque
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

from symjunction.models.domain import Domain, samples
from symjunction.models.loading import load
from symjunction.symexec.paths import tracing
from symjunction.terms.evaluate import Evaluator

EXAMPLES = Path(__file__).parents[2] / "examples"
SCRATCH = {}


def merged_trace(function, domain, monkeypatch):
    """With no comparison of the tracer's own, so that only the test's can fail."""
    monkeypatch.setattr(tracing, "confirm", lambda *_: None)
    monkeypatch.setattr(tracing, "check_paths", lambda *_: "")
    monkeypatch.setattr(tracing, "_SAMPLES_WHEN_MERGING", 60)
    model = load(function)
    traced = tracing.trace(model, domain, time.monotonic() + 300, few=0)
    for inputs in samples(domain):
        evaluate = Evaluator(domain.m, domain.n, domain.point(inputs))
        (path,) = (path for path in traced.paths if evaluate(path.condition))
        assert path.flows.map(evaluate) == model.flows(*inputs)
    return traced


# In each model, what the first test decides is out of sight when the second is made.


def finish(d, s, share):
    if d[1] < s[0]:
        return [d[0] * share(), 0]
    return [0, d[1] * share()]


def in_a_global(d, s, C, xi):
    SCRATCH["share"] = 2 if bool(d[0] < s[0]) else 3
    if d[1] < s[0]:
        return finish(d, s, lambda: SCRATCH["share"])
    return finish(d, s, lambda: SCRATCH["share"] + 1)


def in_an_iterator(d, s, C, xi):
    shares, total = iter([1, 2, 4]), 0
    for share in shares:
        if d[0] < s[0] * share:
            next(shares, None)
        if d[1] < s[0]:
            total += d[1]
    return [total, 0]


def in_a_generator(d, s, C, xi):
    shares = (x for x in (1, 2))
    if d[0] < s[0]:
        next(shares)
    if d[1] < s[0]:
        return [next(shares), 0]
    return [0, next(shares)]


def in_the_caller(d, s, C, xi):
    def step(queue):
        queue.pop().append(2 if bool(d[0] < s[0]) else 3)
        if d[1] < s[0]:
            return 0
        return 1

    shares = []
    return [(2 if bool(d[0] < d[1]) else 3) * step(deque([shares])), shares[0]]


def in_sharing(d, s, C, xi):
    first = [1]
    second = first if bool(d[0] < s[0]) else [1]
    if d[1] < s[0]:
        first[0] = 2
    return [first[0], second[0]]


def in_a_view(d, s, C, xi):
    whole = np.zeros(2)
    part = whole[:1] if bool(d[0] < s[0]) else whole[1:]
    if d[1] < s[0]:
        part[0] = d[1]
    return whole


def in_a_closure(d, s, C, xi):
    def read():
        return share

    share = 2 if bool(d[0] < s[0]) else 3
    if d[1] < s[0]:
        return finish(d, s, read)
    return [read(), 1]


def in_a_handler(d, s, C, xi):
    share = 2 if bool(d[0] < s[0]) else 3
    try:
        if d[1] < s[0]:
            raise ValueError
        share = 1
    except ValueError:
        return [share, 0]
    return [0, share]


def after_a_suppressed_error(d, s, C, xi):
    share = 2 if bool(d[0] < s[0]) else 3
    with contextlib.suppress(ValueError):
        if d[1] < s[0]:
            raise ValueError
        share = 1
    return [0, share]


class ProofLog:
    def __init__(self, out):
        self.out, self.extra = out, 0

    def __enter__(self):
        return None

    def __exit__(self, *error):
        self.out[0] += self.extra


def in_a_context_manager(d, s, C, xi):
    out = [0, 0]
    ledger = ProofLog(out)
    with ledger:
        ledger.extra = 2 if bool(d[0] < s[0]) else 3
        if d[1] < s[0]:
            out[1] = 1
    return out


def in_the_next_round(d, s, C, xi):
    last, f = 1, defaultdict(int)
    for a in (0, 1, 0):
        f[a] += last
        last = 2 if bool(d[a] < s[0]) else 3
        if d[a] < C[a]:
            continue
        last = 5
    return [f[0], f[1]]


class Counter:
    share = 0


def in_a_class(d, s, C, xi):
    Counter.share = 2 if bool(d[0] < s[0]) else 3
    if d[1] < s[0]:
        return [Counter.share, 0]
    return [0, Counter.share]


def scratch_module():
    import merging_scratch

    return merging_scratch


def in_an_imported_module(d, s, C, xi):
    scratch_module().share = 2 if bool(d[0] < s[0]) else 3
    if d[1] < s[0]:
        return [scratch_module().share, 0]
    return [0, scratch_module().share]


@pytest.mark.parametrize(
    "model",
    [
        in_a_global,
        in_an_iterator,
        in_a_generator,
        in_the_caller,
        in_sharing,
        in_a_view,
        in_a_closure,
        in_a_handler,
        after_a_suppressed_error,
        in_a_context_manager,
        in_the_next_round,
        in_a_class,
        in_an_imported_module,
    ],
)
def test_runs_in_different_states_are_kept_apart(model, monkeypatch):
    scratch = ModuleType("merging_scratch")
    scratch.__file__ = "merging_scratch.py"
    monkeypatch.setitem(sys.modules, "merging_scratch", scratch)
    merged_trace(model, Domain(2, 1), monkeypatch)


@pytest.mark.slow
def test_runs_in_the_same_state_are_followed_once(monkeypatch):
    def counting(d, s, C, xi):
        count = 0
        for step in range(10):  # up to 1,024 paths
            if (d[step % 2] - s[0]) * (d[0] - C[0] * step / 10) < step:
                count += 1
        return [count % 2, 0]

    assert len(merged_trace(counting, Domain(2, 1), monkeypatch).paths) == 2


@pytest.mark.slow
@pytest.mark.parametrize("file", ["tampere.py", "tampere_numpy.py"])
def test_the_published_algorithm_has_one_path_for_each_result(file, monkeypatch):
    assert len(merged_trace(f"{EXAMPLES}/{file}:flux", Domain(2, 2), monkeypatch).paths) == 15
