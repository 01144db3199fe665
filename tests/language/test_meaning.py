"""Claim text means what Python makes of it. A miscompiled claim would be a wrong `proved`."""

import random
from fractions import Fraction

import language
import oracle
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symjunction.claims.claim import Claim, compile_claim
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined

HALF = Fraction(1, 2)
JUNCTION = ([1, HALF], [HALF, 1], [1, 1, 1, 1], [[HALF, HALF], [Fraction(1, 3), Fraction(2, 3)]])


def term_of(text, let=language.LET):
    return compile_claim(Claim("c", text, let=tuple(let.items()))).statement.conclusion


def value(term, junction):
    try:
        return Evaluator(len(junction[0]), len(junction[1]), oracle.point(*junction))(term)
    except Undefined:
        return None


@pytest.mark.slow
@settings(max_examples=300)
@given(oracle.junctions(), st.integers(0, 2**32), st.integers(1, 3))
def test_random_claims_mean_what_python_makes_of_them(junction, seed, depth):
    m, n = len(junction[0]), len(junction[1])
    text = language.Writer(random.Random(seed), m, n).truth({}, depth)
    assume(len(text) < 400)
    term, expected = term_of(text), language.meaning(text, junction)
    found = value(term, junction)
    # Python builds a whole set. Here its condition is evaluated only at the links asked about.
    if expected is not None or not any(f"{{{name} for" in text for name in "abx"):
        assert found == expected, text
    assert value(expand(defined(term), m, n), junction) == (found is not None), text
    assert found is None or value(expand(term, m, n), junction) == found, text


@settings(max_examples=60)
@given(oracle.junctions(), st.integers(0, 2**32))
def test_a_guard_on_the_size_changes_no_value_and_leaves_out_no_size(junction, seed):
    m, n = len(junction[0]), len(junction[1])
    text = language.Writer(random.Random(seed), m, n).truth({}, 2)
    assume(len(text) < 400)
    guarded = compile_claim(Claim("c", f"m != {m} or n != {n} or ({text})", let=tuple(language.LET.items())))
    assert guarded.size_conditions == []
    assert value(guarded.statement.conclusion, junction) == value(term_of(text), junction), text


@pytest.mark.parametrize(
    "text",
    [
        "0.1 + 0.2 == 0.3 and 1/3 * 3 == 1 and 1e-3 == 1/1000",
        "-2**2 == -4 and 2**-1 == 0.5 and 2 * 3^2 == 18",
        "θ ≤ 1 and ξ[1,3] ≥ 0 and 1 − 1 ≠ 1 and d[2]² == ½ · ½",
        "all(δ[α] ≤ 1 for α ∈ A) ∧ ¬ 3 ∈ A ∖ {1}",
        "𝜃 == theta and Γ[3] ≥ Θ",
        "A & B == ∅ and len({}) == 0 and sum(1 for a in {}) == 0",
        "{3} <= B and B - {3} == {4} and {3} | B == B",
        "len({1, 1, m - 1}) == 1 and sum(1 for i in {2, 1 + 1}) == 1",
        "sum(1 for S in subsets(A)) == 3",
        "True or 1/0 > 0",
        "at(d[1] - s[3], d=lambda a: s[3], s=lambda b: d[1]) == s[3] - d[1]",
        "all(at(d[1], d=lambda x: a) == a for a in A)",
    ],
)
def test_true(text):
    assert value(term_of(text), JUNCTION) is True


@pytest.mark.parametrize(
    "text",
    [
        "0 * (1/0) == 0",
        "(1/0)**0 == 1",
        "1/0 == 1/0",
        "min(d[a] for a in A if a > 2) > 0",
        "gamma(3, A - A) > 0",
        "all(d[a + 1] >= 0 for a in A)",
        "any(1/(a - 2) < 0 for a in A)",
    ],
)
def test_undefined(text):
    assert value(term_of(text), JUNCTION) is None


def test_an_at_in_a_definition_leaves_the_arguments_of_the_call_alone():
    let = {
        "idle(t)": "at(t + d[1], d=lambda a: 0)",
        "size(S)": "at(len(S), d=lambda a: 0)",
        "again(t)": "idle(t)",
    }
    text = "idle(d[2]) == again(d[2]) == 1/2 and size({a for a in A if d[a] > 0}) == 2"
    assert value(term_of(text, let), JUNCTION) is True
    assert value(term_of("at(idle(d[2]), d=C) == 1", let), JUNCTION) is True
