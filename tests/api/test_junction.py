import pickle

import oracle
import pytest
import sympy
from hypothesis import given, settings

from symjunction import InputError, Junction


@settings(max_examples=15)
@given(oracle.junctions())
def test_the_expressions_agree_with_the_oracle(junction):
    d, s, C, xi = junction
    J = Junction(len(d), len(s))
    point = J.point(d, s, C, xi)
    assert [f.xreplace(point) for f in J.f] == oracle.flux(*junction)
    assert J.theta.subs(point) == oracle.theta(*junction)
    assert J.Theta.subs(point) == oracle.big_theta(*junction)
    assert J.s_plus[1].subs(point) == oracle.big_theta(*junction) * C[0]
    assert J.delta[1].subs(point) == d[0] / C[0]
    for index, b in enumerate(J.B):
        assert J.gamma(b, {1}).subs(point) == oracle.gamma(*junction, index, {0})
        assert J.Gamma[b].subs(point) == oracle.big_gamma(*junction, index)
        assert J.d_minus[b].xreplace(point) == oracle.effective_demand(*junction, index)
        assert J.sigma[b].subs(point) == s[index] / C[b - 1]
    interior = {J.d0[a]: d[a - 1] for a in J.A} | {J.s0[b]: s[b - J.m - 1] for b in J.B}
    assert J.f0[1].subs(point | interior) == oracle.flux(*junction)[0]


def test_subs_one_symbol_at_a_time_and_lambdify_and_latex():
    J = Junction(2, 1)
    merge = J.f[1].subs(list(J.point([1, 1], [J.s[3]], [1, 1, 1], [[1], [1]]).items()))
    assert merge.free_symbols == {J.s[3]} and merge.subs(J.s[3], 1) == sympy.Rational(1, 2)
    assert sympy.lambdify([J.d, J.s, J.C, J.xi], list(J.f))([1, 0.25], [1], [1] * 3, [1, 1]) == [
        0.75,
        0.25,
        1,
    ]
    assert sympy.latex(J.gamma(3, {1})) == r"\frac{- d_{2} \xi_{2,3} + s_{3}}{C_{1} \xi_{1,3}}"
    assert sympy.latex(J.d_star[1] + J.s0[3]) == "d^{*}_{1} + s^{0}_{3}"
    assert isinstance(J.theta, sympy.Min) and pickle.loads(pickle.dumps(J.theta)) == J.theta


@pytest.mark.parametrize("size", [(1, 1), (2, 1), (2, 2)])
def test_min_and_max_are_equal_to_sympys_own(size):
    J = Junction(*size)
    for ours in (J.f[1], J.theta, J.q[1]):
        theirs = sympy.Min(*reversed(ours.args))
        assert ours == theirs and theirs == ours and hash(ours) == hash(theirs) and ours - theirs == 0
        assert ours.func == sympy.Min and ours.func(*reversed(ours.args)) == ours
        assert ours != sympy.Max(*ours.args)
        assert (2 * ours).subs(theirs, 1) == 2
    assert set(sympy.Min(J.theta, 1).args) == {1, *J.theta.args}


def test_symbols_go_by_name_too():
    J = Junction(2, 1)
    for expression in (J.d[1], J.f[1], J.f[3], J.pi[3] > 0):
        assert expression.subs({"d_1": 1}) == expression.subs(J.d[1], 1) != expression
    assert sympy.latex(J.d[1], symbol_names={J.d[1]: "D"}) == "D"
    assert pickle.loads(pickle.dumps(J.d[1])) == J.d[1] != Junction(2, 2).d[1]


@pytest.mark.slow
def test_diff_and_simplify():
    J = Junction(2, 1)
    assert J.f[1].diff(J.s[3]).subs(J.point([1, 1], [1], [1, 1, 2], [[1], [1]])) == sympy.Rational(1, 2)
    assert sympy.simplify(J.q[1].subs(J.s_star[1], J.d_star[1] + 1)) == J.d_star[1]


def test_a_zero_denominator_is_not_hidden():
    J = Junction(2, 1)
    assert J.theta.subs({J.d[1]: 0, J.C[1]: 0}) is J.theta.subs({"d_1": 0, "C_1": 0}) is sympy.nan


def test_sympy_asks_nothing_of_the_arguments_of_a_min():
    """That would take minutes at 8×8. It is switched off through a private table of sympy's."""
    x = sympy.Symbol("x", positive=True)
    assert sympy.Min(x, 1).is_positive and Junction(1, 1).q[1].func(x, 1).is_positive is None


@pytest.mark.slow
def test_eight_links_a_side():
    J = Junction(8, 8)
    assert J.f[8].subs(J.point([1] * 8, ["1/2"] * 8, [1] * 16, [[0.125] * 8] * 8)) == sympy.Rational(1, 2)


def test_links_are_numbered_as_in_the_paper():
    J = Junction(2, 3)
    assert [str(x) for x in J.s] == ["s_3", "s_4", "s_5"] and str(J.xi[2, 5]) == "xi_2_5"
    for family, link in ((J.d, 0), (J.d, 3), (J.s, 1), (J.f, -1), (J.xi, (3, 1))):
        with pytest.raises(IndexError, match="numbered as in the paper"):
            family[link]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Junction(0, 1),
        lambda: Junction(11, 1),
        lambda: Junction(1.5, 1),
        lambda: Junction(2, 2).gamma(1, {1}),
        lambda: Junction(2, 2).gamma(3, set()),
        lambda: Junction(1, 1).point([1, 1], [1], [1, 1], [[1]]),
        lambda: Junction(1, 1).point(["one"], [1], [1, 1], [[1]]),
    ],
)
def test_misuse_is_refused(misuse):
    with pytest.raises(InputError):
        misuse()
