"""The factored fractions, against sympy's polynomial rings."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import QQ
from sympy.polys.fields import field

from symjunction.algebra.fractions import ratio
from symjunction.definitions import C_UP, DEMAND, XI
from symjunction.models.domain import Domain
from symjunction.terms.core import add, div, mul, num

ATOMS = [DEMAND(1), C_UP(1), XI(1, 2), XI(1, 3)]
FIELD, *GENERATORS = field("d,C,x,y", QQ)
LEAVES = st.sampled_from([*ATOMS, num(-1), num(2), num(Fraction(-2, 3))])
TERMS = st.recursive(
    LEAVES, lambda x: st.one_of(*(st.builds(op, x, x) for op in (add, add, mul, div))), max_leaves=10
)


def in_sympy(term, values):
    parts = [in_sympy(arg, values) for arg in term.args if term.op != "symbol"]
    match term.op:
        case "symbol":
            return values[ATOMS.index(term)]
        case "num":
            return FIELD(QQ(term.value.numerator, term.value.denominator))
        case "add":
            return sum(parts, FIELD(0))
        case "poly":
            return sum((x * c for x, c in zip(parts, term.value, strict=True)), FIELD(0))
        case "div":
            return parts[0] / parts[1]
    result = FIELD(1)
    for part, power in zip(parts, term.value or [1] * len(parts), strict=True):
        result *= part**power
    return result


@pytest.mark.parametrize("rows", [(), Domain(1, 2, positive_turns=True).rows])
@settings(max_examples=150, derandomize=True)
@given(TERMS)
def test_a_ratio_is_the_same_rational_function(rows, term):
    values = [*GENERATORS[:3], 1 - GENERATORS[2]] if rows else GENERATORS
    try:
        expected = in_sympy(term, values)
    except ZeroDivisionError:
        assume(False)
    found = ratio(term, rows)
    assert in_sympy(num(found.scale), values) * in_sympy(found.mono, values) - expected == 0
    assert rows or bool(found.scale) == bool(expected)


def test_a_factor_that_lacks_a_symbol_is_found_and_cancels():
    d, C, x, y = ATOMS
    assert ratio((d * x + d * y + C * x + C * y) / (x + y)) == ratio(d + C)
    assert ratio(d * x + d * y + C * x + C * y) == ratio((d + C) * (y + x))
