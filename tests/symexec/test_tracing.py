"""A trace must say what the function does, whatever Python it is written in."""

import copy
import json
import math
import random
import time
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import count

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

from symjunction.models.builtin import jin, jin_zhang, tampere
from symjunction.models.domain import Domain
from symjunction.models.loading import load
from symjunction.symexec.paths.tracing import Untraceable, impossible, trace
from symjunction.terms.core import ZERO, lt
from symjunction.terms.evaluate import Evaluator


@cache
def traced(function, m=2, n=2, positive=False):
    return trace(load(function), Domain(m, n, positive), time.monotonic() + 300)


def with_numpy(d, s, C, xi):
    turns = np.array(d)[:, None] * np.array(xi)
    wanted = turns.sum(axis=0)
    share = np.min([np.minimum(1.0, room / x) if x else 1.0 for room, x in zip(s, wanted, strict=True)])
    return turns * share


def with_infinity(d, s, C, xi):
    f = []
    for a, row in enumerate(xi):
        limit = min(s[b] / x if x > 0 else float("inf") for b, x in enumerate(row))
        f.append(d[a] if math.isinf(limit * C[a]) else min(d[a], 0.5 * limit))
    return f


def with_mutation(d, s, C, xi):
    left = copy.deepcopy(s)
    for a in sorted(range(len(d)), key=lambda a: abs(d[a] - C[a]), reverse=True):
        d[a] = max(0, min(d[a], *left)) ** 2 / C[a]
        left[0] -= d[a]
    return d


def with_a_caught_division(d, s, C, xi):
    try:
        return [x * s[0] / sum(d) for x in d]
    except ZeroDivisionError:
        return [0, 0.0]


def with_a_defaultdict(d, s, C, xi):
    seen = defaultdict(int)
    x = seen["queued"] + d[0] if d[0] > s[0] else s[0]
    return [x, len(seen)]


def with_row_sums(d, s, C, xi):
    totals = [sum(x * share for share in row) for x, row in zip(d, xi, strict=True)]
    return [totals[0], d[0] * xi[0][0] + d[0] * xi[1][1]]


MODELS = [jin, jin_zhang, tampere, with_numpy, with_infinity, with_mutation]
MODELS += [with_a_caught_division, with_a_defaultdict, with_row_sums]


@pytest.mark.slow
@pytest.mark.parametrize("function", MODELS)
@settings(max_examples=25)
@given(junction=oracle.junctions(2, 2))
def test_each_input_is_on_one_path_with_the_functions_flows(function, junction):
    evaluate = Evaluator(2, 2, oracle.point(*junction))
    (path,) = [path for path in traced(function).paths if evaluate(path.condition)]
    expected = load(function).flows(*junction)
    assert path.flows.map(evaluate) == expected
    assert tuple(map(evaluate, traced(function).fluxes())) == expected.f


def test_impossible_branches_are_pruned_and_thin_ones_kept():
    def flux(d, s, C, xi):
        if d[0] * xi[0][0] > C[0]:
            raise ValueError("never")
        if d[0] * 1009 == s[0] * 997 + 1:
            raise ValueError("rarely")
        return d

    failures = [path.failure for path in traced(flux, 1, 2).paths if path.failure]
    assert failures == [f"ValueError (rarely) at line {flux.__code__.co_firstlineno + 4} of test_tracing.py"]


def test_the_tactic_proves_nothing_false():
    domain, deadline = Domain(2, 2), time.monotonic() + 300
    (d, _), _, (C, *_), ((xi, _), _), *_ = domain.inputs
    assert impossible((lt(C * xi, d * xi),), domain, deadline, 2)
    assert not impossible((lt(ZERO, d * xi), lt(d * xi, C * xi)), domain, deadline, 2)


def halving(d, s, C, xi):
    x = d[0]
    while x > 1e-9:
        x /= 2
    return [x]


def spinning(d, s, C, xi):
    while True:
        pass


def swallowing(d, s, C, xi):
    try:
        return [math.sqrt(d[0])]
    except:  # noqa: E722
        return [0]


def insisting(d, s, C, xi):
    while True:
        with suppress(BaseException):
            return [math.exp(d[0])]


def in_another_library(d, s, C, xi):
    try:
        return [len(json.dumps(d))]
    except Exception:
        return [0]


CALLS = count()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "message"),
    [
        (halving, "bound of 100 comparisons"),
        (spinning, "bound of 20,000 rounds"),
        (swallowing, "math.sqrt of an input"),
        (insisting, "math.exp of an input"),
        (in_another_library, "symbolic numbers cause TypeError"),
        (lambda d, s, C, xi: [d[0] ** 0.5], "power"),
        (lambda d, s, C, xi: [min({d[0], s[0]})], "set"),
        (lambda d, s, C, xi: np.sqrt(d), "np.sqrt of an input"),
        (lambda d, s, C, xi: [len(d[0].hex())], "attribute 'hex'"),
        (lambda d, s, C, xi: [d[0] * (f"s={s[0]:.0f}" == "s=7001")], "printed form"),
        (lambda d, s, C, xi: np.empty(1) + d, "never set"),
        (lambda d, s, C, xi: [len(range(int(d[0])))], "count or index"),
    ],
)
def test_what_cannot_be_traced_is_named_with_its_line(function, message):
    with pytest.raises(Untraceable, match=rf"{message}.* at line \d+ of test_tracing.py"):
        traced(function, 1, 1)


@pytest.mark.parametrize(
    "function",
    [
        lambda d, s, C, xi: [d[0] * random.random()],
        lambda d, s, C, xi: [d[0] if d[0] < next(CALLS) + 0.5 else s[0] + len(s)],
        lambda d, s, C, xi: [d[0] * len(str(s[0]))],
    ],
)
def test_a_model_that_is_no_function_of_its_inputs_has_no_trace(function):
    with pytest.raises(Untraceable):
        traced(function, 1, 1)
