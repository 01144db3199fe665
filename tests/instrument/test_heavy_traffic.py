"""Faults that show only in heavy traffic, beyond the samples, and the check on floats that finds them."""

import time

import numpy as np
import pytest

from symjunction import audit
from symjunction.decide.questions import UNDECIDED
from symjunction.models.domain import Domain
from symjunction.models.loading import load
from symjunction.models.model import Untraceable
from symjunction.symexec.paths import path_samples
from symjunction.symexec.paths.tracing import trace


def overfilling(d, s, xi):
    wanted = np.array(d)[:, None]
    return np.minimum(wanted * xi, np.array(s) / len(d)) + np.maximum(wanted - 6000.0, 0) * xi


def writes_to_a_contiguous_copy(d, s, C, xi):
    q = overfilling(d, s, xi)
    for b, room in enumerate(s):
        column = np.ascontiguousarray(q[:, b])
        np.minimum(column, room / len(d), out=column)
    return q


def writes_to_a_ravelled_copy(d, s, C, xi):
    q = overfilling(d, s, xi).T * 1.0
    flat = q.ravel()
    np.minimum(flat, np.repeat(np.array(s) / len(d), len(d)), out=flat)
    return q.T


def adds_numpys_bools(d, s, C, xi):
    want = [min(x, np.float64(9000)) for x in d]
    users = (want[0] > 0) + (want[1] > 0)
    return [min(x, s[0] / max(users, 1)) for x in want]


def with_a_surplus(d, s, flagged):
    return [min(d[0], s[0] / 2) + (max(d[0] - 8000, 0) if flagged else 0), min(d[1], s[0] / 2)]


def compares_a_list(d, s, C, xi):
    return with_a_surplus(d, s, np.any(d == np.max(d)))


def pads_a_mask(d, s, C, xi):
    return with_a_surplus(d, s, np.pad(np.array(d) < 0, 1, constant_values=True).any())


def stacks_rows(d, s, C, xi):
    return np.r_[np.array([[min(d[0], s[0] / 2)]]), np.array([[min(d[1], s[0] / 2)]])]


def prints_badly(d, s, C, xi):
    f, room = [0.0] * len(d), s[0]
    for a in sorted(range(len(d)), key=lambda a: d[a]):
        f[a] = min(d[a], room)
        room -= f[a]
    if s[0] > 6000:
        print(f"{s[0]:d}")
    return f


def raises_only_on_floats(d, s, C, xi):
    if s[0] > 6000 and "." in repr(s):
        raise ValueError
    return [min(d[0], s[0] / 2), 0]


def decided(function, requirement, m, n):
    others = ["nonnegative", "demand", "supply", "fifo", "no-holding", "invariance", "symmetry", "defined"]
    others.remove(requirement)
    return audit(function, m=m, n=n, skip=others, jobs=1)[requirement]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "n", "requirement", "verdict"),
    [
        (writes_to_a_contiguous_copy, 2, "supply", "refuted"),
        (writes_to_a_ravelled_copy, 2, "supply", "refuted"),
        (adds_numpys_bools, 1, "supply", "refuted"),
        (compares_a_list, 1, "demand", "refuted"),
        (pads_a_mask, 1, "demand", "refuted"),
        (stacks_rows, 1, "supply", "proved"),
        (prints_badly, 1, "defined", "refuted"),
        (raises_only_on_floats, 1, "defined", "refuted"),
    ],
)
def test_the_verdict_is_that_of_the_real_function(function, n, requirement, verdict):
    assert decided(function, requirement, 2, n).verdict == verdict


def traced(function, few=120):
    return trace(load(function), Domain(2, 1), time.monotonic() + 300, few)


def gap(s):
    """0 on floats, and 1 in a trace."""
    return int("." not in repr(s))


def in_a_conditional(d, s, C, xi):
    extra = gap(s) * d[1]
    return [extra if d[0] > 6000 else 0 * d[0], 0]


def in_a_maximum(d, s, C, xi):
    return [gap(s) * max(d[0] - 6000, 0), 0]


def in_a_where(d, s, C, xi):
    return np.where(np.array(d) > 6000, gap(s) * np.array(d), 0)


@pytest.mark.parametrize("function", [in_a_conditional, in_a_maximum, in_a_where, raises_only_on_floats])
@pytest.mark.parametrize("few", [120, pytest.param(0, marks=pytest.mark.slow)])
def test_each_arm_is_run_on_floats(function, few):
    with pytest.raises(Untraceable, match="on plain floats") as caught:
        traced(function, few)
    assert max(caught.value.inputs.limits) > 6000


def test_an_arm_that_finds_no_input_is_named(monkeypatch):
    monkeypatch.setattr(path_samples, "_visit", lambda *_: UNDECIDED)
    line = in_a_conditional.__code__.co_firstlineno + 2
    with pytest.raises(Untraceable, match=f"the first arm of the conditional at line {line} of"):
        traced(in_a_conditional)


@pytest.mark.slow
def test_nothing_is_proved_of_a_path_that_floats_cannot_take():
    def flux(d, s, C, xi):
        if d[0] * d[0] == 2:
            return [0, 0]
        return [0, min(d[1], s[0])]

    result = audit(flux, m=2, n=1, jobs=1, timeout=10)["supply"]
    assert result.verdict == "unknown"
    assert f"branches at line {flux.__code__.co_firstlineno + 1} of" in result.reason


@pytest.mark.parametrize(
    "expression",
    [
        lambda x: ([x, 1.0] / np.float64(2))[0],
        lambda x: np.pad(np.array([x]), 1, constant_values=0.0).sum(),
        lambda x: np.vectorize(lambda y, top: min(y, *top), excluded=["top"])([x], top=[1.0, 2.0])[0],
        lambda x: int(abs(np.array([x]) > 1).any()) + np.fmax(np.array([x]) > 1, False).any(),
        lambda x: int(np.round(np.array([x]) > 1).any()) + np.floor(np.array([x]) > 1).any(),
        lambda x: x * (np.array([100], np.int8) * 2)[0] + x * (np.int8(100) + np.int8(100)),
        lambda x: np.clip((x + 1) / np.array([-0.0]), -2, 2)[0],
    ],
)
def test_numpys_corners_are_followed(expression):
    assert all(path.flows for path in traced(lambda d, s, C, xi: [expression(d[0]), 0]).paths)


def test_a_negative_power_of_integers_raises():
    (path,) = traced(lambda d, s, C, xi: np.power(np.array([1, 2]), -1) * d).paths
    assert path.failure.startswith("ValueError")


@pytest.mark.parametrize(
    "expression",
    [
        lambda x: np.interp(x, [0, np.inf], [0, 1]),
        lambda x: np.vectorize(sum, signature="(n)->()")([x, x]),
        lambda x: np.int8(x),
        lambda x: np.add(x, x, casting="unsafe"),
    ],
)
def test_what_is_not_followed_exactly_is_refused(expression):
    with pytest.raises(Untraceable, match=r"cannot be traced at line \d+"):
        traced(lambda d, s, C, xi: [expression(d[0]), 0])
