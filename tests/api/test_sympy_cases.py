"""`Junction.cases` and `Junction.claim`."""

from functools import cache

import oracle
import pytest
import sympy
from hypothesis import given, settings

from symjunction import InputError, Junction, check
from symjunction.terms.symbolic import Exists

J = Junction(2, 1)
T = sympy.Symbol("t", positive=True)
MIXED = J.Theta + abs(J.f[1] - T)


@cache
def cases(expression):
    return J.cases(expression)


@pytest.mark.slow
@settings(max_examples=15)
@given(oracle.junctions(2, 1))
def test_exactly_one_case_applies_and_it_has_the_oracles_value(junction):
    point = J.point(*junction) | {T: sympy.Rational(1, 2)}
    (value,) = (x.xreplace(point) for x, condition in cases(MIXED).args if condition.xreplace(point))
    assert value == oracle.big_theta(*junction) + abs(oracle.flux(*junction)[0] - point[T])


def test_the_cases_are_free_of_min_and_max():
    assert not cases(MIXED).has(sympy.Min, sympy.Max, sympy.Abs)
    assert {value for value, _ in cases(sympy.Min(J.d[1], T)).args} == {J.d[1], T}


@pytest.mark.slow
def test_no_case_applies_where_a_denominator_is_zero():
    share = J.cases(J.f[1] / J.d[1])
    assert share.subs(J.point([0, 1], [1], [1, 1, 1], [[1], [1]])) is sympy.nan
    assert share.subs(J.point([1, 1], [1], [1, 1, 1], [[1], [1]])) == sympy.Rational(1, 2)


def test_a_claim_is_a_boolean_that_a_counterexample_makes_false():
    erratum = J.claim("cor-4.5/regimes-as-printed")
    free_flow = J.point(["1/4", "1/4"], [1], [1, 1, 1], [[1], [1]])
    for link, flow in zip((1, 2, 3), map(sympy.Rational, ("1/4", "1/4", "1/2")), strict=True):
        free_flow |= {J.d_star[link]: flow, J.d0[link]: flow, J.s_star[link]: 1, J.s0[link]: 1}
    assert erratum.xreplace(free_flow) == sympy.false
    assert J.claim("cor-4.5/regimes").xreplace(free_flow) == sympy.true


def test_a_claim_keeps_its_variables_and_its_denominators(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('[[claim]]\nid = "mine/x"\nvars = ["w[a]"]\nshow = "w[1] / w[1] == 1"')
    assert check(J.claim("mine/x", path), jobs=1).counterexample["variables"]["w"][0] == "0"


def test_an_optimum_keeps_its_quantifier():
    claim = J.claim("coclite/unique")
    rival = next(iter(claim.atoms(Exists))).bound_symbols[0]
    assert rival not in claim.free_symbols and claim.subs(rival, 0) == claim
    assert r"\exists" in sympy.latex(claim)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: J.claim("thm-4.3"), "is a group"),
        (lambda: J.claim("two-by-two/both-queued-as-printed"), "not stated for 2×1"),
        (lambda: J.cases(Junction(2, 2).theta), "of a 2×2 junction"),
        (lambda: J.cases("theta"), "a sympy expression is needed"),
    ],
)
def test_misuse_is_refused(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse()
