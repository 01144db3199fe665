from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symjunction.algebra.simplify import comparison, gathered, simplify
from symjunction.claims.claim import paper_term
from symjunction.definitions import C_UP, DEMAND
from symjunction.models.domain import Domain
from symjunction.terms.core import add, and_, div, ite, le, lt, max_, min_, mul, not_, num, or_
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.text import to_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C[1] * min(d[1] / C[1], s[3] / C[1])", "min(d[1], s[3])"),
        ("C[1] * s[3] / (C[1] + C[2]) + C[2] * s[3] / (C[2] + C[1])", "s[3]"),
        ("d[1] * xi[1,3] + d[1] * xi[1,4]", "d[1]"),
        ("min(s[3], min(2, d[1], 1))", "min(1, d[1], s[3])"),
        ("(d[2] - s[3]) / -2", "(s[3] - d[2])/2"),
    ],
)
def test_rules(text, expected):
    domain = Domain(2, 2, positive_turns=True)
    assert to_text(simplify(domain.restrict(paper_term(text)), domain.rows)) == expected


def _grown(numbers):
    tests = st.one_of(st.builds(le, numbers, numbers), st.builds(lt, numbers, numbers))
    tests |= st.builds(not_, tests) | st.builds(lambda p, q, r: not_(or_(p, and_(q, r))), tests, tests, tests)
    binary = [st.builds(op, numbers, numbers) for op in (add, mul, div, min_, max_, lambda x, y: x - y)]
    return st.one_of(*binary, st.builds(ite, tests, numbers, numbers))


ATOMS = [DEMAND(1), DEMAND(2), C_UP(1), C_UP(2), num(-1), num(2), num(Fraction(-2, 3))]
TERMS = st.recursive(st.sampled_from(ATOMS), _grown, max_leaves=8)
POINT = {("d", (1,)): 3, ("d", (2,)): 0, ("C", (1,)): 5, ("C", (2,)): Fraction(7, 2)}


@settings(max_examples=200)
@given(TERMS, TERMS)
def test_simplifying_and_printing_keep_the_value(x, y):
    value = Evaluator(2, 1, POINT)
    try:
        expected = value(x), value(lt(x, y))
    except Undefined:
        assume(False)
    for number, test in ((x, lt(x, y)), (gathered(simplify(x)), comparison(lt(x, y)))):
        assert (value(paper_term(to_text(number))), value(paper_term(to_text(test)))) == expected
