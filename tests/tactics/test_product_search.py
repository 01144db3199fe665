import time

import pytest

from symjunction.kernel.obligation import Obligation
from symjunction.kernel.theorem import prove
from symjunction.tactics.product_search import by_products
from symjunction.terms.core import ONE, ZERO, Symbol, le, lt
from symjunction.terms.statement import Statement

x, y, t = (Symbol(name)() for name in "xyt")


@pytest.mark.parametrize(
    ("hypotheses", "conclusion", "is_true"),
    [
        ((), le(x * y * 2, x * x + y * y), True),
        ((le(ZERO, x), le(x, y), le(y * 2, ONE)), le(x * (ONE - x), y * (ONE - y)), True),
        ((lt(ZERO, t), lt(t, ONE), lt(x, y)), lt(ZERO, t * (ONE - t) * (y - x) * (y - x)), True),
        ((le(ZERO, x), le(x, y)), le(x * (ONE - x), y * (ONE - y)), False),
    ],
)
def test_products_of_comparisons_prove_plain_algebra_with_linear_arithmetic(hypotheses, conclusion, is_true):
    def tactic(goal):
        return by_products(Obligation(goal, seed=0), time.monotonic() + 600)

    assert (prove(Statement(hypotheses, conclusion), (None, None), (), tactic) is not None) == is_true
