from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction.search.algebraic import real_roots

ROOT2, ROOT3, MINUS_ROOT2 = real_roots([([1, 0, -2], 1), ([1, 0, -3], 1), ([1, 0, -2], 0)])


def test_identities_hold_exactly():
    assert ROOT2 * ROOT2 == 2 and isinstance(ROOT2 * ROOT2, Fraction)
    assert ROOT2 + MINUS_ROOT2 == 0
    assert 1 / (ROOT3 - ROOT2) == ROOT3 + ROOT2
    assert abs(MINUS_ROOT2) == ROOT2 == 2 * ROOT2**-1
    with pytest.raises(ZeroDivisionError):
        ROOT2 / (ROOT3**2 - 3)


def test_signs_are_right_far_past_floating_point():
    below = Fraction(int(sympy.floor(sympy.sqrt(2) * 10**40)), 10**40)
    assert below < ROOT2 < below + Fraction(1, 10**40)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.lists(st.integers(-5, 5), min_size=4, max_size=4))
def test_sympy_agrees_on_the_sign_and_on_the_printed_value(k):
    def mixed(x, y):
        return (k[0] + k[1] * x + k[2] * y + k[3] * x * y) / (x + y)

    ours, theirs = mixed(ROOT2, ROOT3), mixed(sympy.sqrt(2), sympy.sqrt(3))
    assert (ours > 0) == bool(theirs > 0)
    assert abs((sympy.sympify(str(ours)) - theirs).evalf(30)) < 1e-20


def test_a_polynomial_need_not_be_irreducible():
    roots = real_roots([([1, -1, -2, 2], place) for place in range(3)])  # (x - 1)(x² - 2)
    assert list(map(str, roots)) == ["-sqrt(2)", "1", "sqrt(2)"]
