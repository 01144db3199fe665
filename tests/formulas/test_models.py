import math
import time
from fractions import Fraction
from itertools import product

import pytest

from symjunction import InputError, formula

GRID = [Fraction(i, 4) for i in range(5)]


def generated(result):
    namespace = {}
    exec(result.format("python"), namespace)
    return namespace["flux"]


@pytest.mark.slow
def test_the_priority_merge_is_daganzos():
    result = formula(m=2, n=1, model="priority", cases=True)
    assert result.to_json()["formulas"]["f[1]"] == "min(d[1], max(s[3] - d[2], p[1]*s[3]/(p[1] + p[2])))"
    assert len(result.cases) == 4
    d, s = [Fraction(1, 2), Fraction(6, 5)], [Fraction(3, 2)]
    assert generated(result)(d, s, [2, 2, 2], [[1], [1]], [1, 2]) == [Fraction(1, 2), 1]
    assert "const double *p, double *f" in result.format("c")
    with pytest.raises(AttributeError, match="only f"):
        _ = result.theta


@pytest.mark.slow
def test_a_guarded_division_stays_guarded():
    flux = generated(formula(m=2, n=1, model="jin-zhang"))
    for d1, d2, s in product(GRID, repeat=3):
        share = min(1, s / (d1 + d2)) if d1 + d2 else 0
        assert flux([d1, d2], [s], [1] * 3, [[1]] * 2) == [share * d1, share * d2]


def halved_at_a_tie(d, s, C, xi):
    return [d[0] / 2 if d[0] == s[0] else min(d[0], s[0])]


def not_convex(d, s, C, xi):
    return [min(d[0], max(C[0] / 4, abs(d[0] - s[0])))]


def halved_in_two_places(d, s, C, xi):
    slow = (d[0] > C[0] / 2 and s[0] < C[1] / 2) or d[0] < C[0] / 4
    return [min(d[0], s[0]) / (2 if slow else 1)]


@pytest.mark.slow
@pytest.mark.parametrize("model", [halved_at_a_tie, not_convex, halved_in_two_places])
def test_any_piecewise_function_has_cases(model):
    found = formula(m=1, n=1, model=model, cases=True)
    assert not any("not" in case["condition"] for case in found.to_json()["cases"])
    flux = generated(found)
    for d, s in product([Fraction(i, 8) for i in range(9)], repeat=2):
        junction = [d], [s], [Fraction(1)] * 2, [[1]]
        assert flux(*junction) == model(*junction)


def test_a_model_that_can_fail_has_no_formula(tmp_path):
    file = tmp_path / "shares.py"
    file.write_text("def flux(d, s, C, xi):\n    return [min(x, x * s[0] / sum(d)) for x in d]\n")
    with pytest.raises(InputError, match="ZeroDivisionError at line 2"):
        formula(m=2, n=1, model=f"{file}:flux")


def in_fine_steps(d, s, C, xi):
    f = 0
    for _ in range(200):
        f = min(d[0], s[0], f + C[0] / 200)
    return [f]


@pytest.mark.slow
def test_a_flow_that_rises_in_many_steps_has_a_short_formula():
    assert formula(m=1, n=1, model=in_fine_steps).to_json()["formulas"]["f[1]"] == "min(d[1], s[2])"


def sleeping(d, s, C, xi):
    time.sleep(1000)


def alternating(d, s, C, xi):
    f = 0
    for _ in range(100):
        f = max(min(d[0], f + C[0]) - s[0], s[0] - d[0])
    return [f]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "seconds", "message"),
    [
        (sleeping, 0.5, "time limit"),
        (alternating, 60, "nest deeper"),
        (lambda d, s, C, xi: [math.floor(d[0])], 60, "rounds an input"),
        (lambda d, s, C, xi: [d[0] * str(s[0]).count(".")], 60, "printed form of an input"),
    ],
)
def test_a_model_with_no_formula_says_why(model, seconds, message):
    with pytest.raises(RuntimeError, match=message):
        formula(m=1, n=1, model=model, timeout=seconds)
