"""sympy relations, on their way to claim text."""

from collections import Counter
from fractions import Fraction

import oracle
import pytest
import random_relations
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, Junction, check
from symjunction.claims.claim import paper_term
from symjunction.claims.from_sympy import translate
from symjunction.terms.evaluate import Evaluator, Undefined

J = Junction(2, 2)
LEAVES = st.sampled_from(
    [*J.d, *J.s, J.xi[1, 3], J.f[1], J.f[3], J.theta, J.pi[4], sympy.Rational(-2, 3), sympy.S(-1)]
)
FORMS = [
    lambda x, y: x + y,
    lambda x, y: x - 2 * y,
    lambda x, y: -x * y,
    lambda x, y: x / (1 + y**2) / J.C[1] ** 2,
    lambda x, y: sympy.Abs(x, evaluate=False) - sympy.Min(x, y, evaluate=False),
    lambda x, y: sympy.Piecewise((x, J.d[1] < J.s[3]), (y, sympy.Ne(J.d[2], 0) | (J.s[4] >= 1)), (1, True)),
]
NUMBERS = st.recursive(
    LEAVES, lambda x: st.builds(lambda f, a, b: f(a, b), st.sampled_from(FORMS), x, x), max_leaves=4
)


@settings(max_examples=40)
@given(NUMBERS, oracle.junctions(2, 2))
def test_the_text_has_the_value_that_sympy_gives(number, junction):
    value = number.xreplace(J.point(*junction))
    relation = sympy.Eq(number, value, evaluate=False)
    assert Evaluator(2, 2, oracle.point(*junction))(paper_term(translate([relation]).texts[0]))


@pytest.mark.slow
def test_random_relations_mean_what_subs_says():
    counts = sum(map(random_relations.compare, range(40)), Counter())
    assert counts["points that agree"] > 90


def value(relation, d=(1, 1), s=(1, 1)):
    half = Fraction(1, 2)
    point = oracle.point(list(d), list(s), [1] * 4, [[half, half]] * 2)
    return Evaluator(2, 2, point)(paper_term(translate([relation]).texts[0]))


@pytest.mark.parametrize(
    ("relation", "truth"),
    [
        (sympy.Lt(sympy.Mul(-1, -2, J.C[1], evaluate=False), 0, evaluate=False), False),
        (sympy.Gt(sympy.Pow(-J.C[1], 2, evaluate=False), 0), True),
        (sympy.Eq(J.d[1] < J.C[1], J.C[1] - J.d[1] > 0), True),
        (sympy.Ne(J.d[1] < J.C[1], J.d[2] < 0), False),
        (sympy.Xor(J.d[1] > 0, J.d[2] > 0, J.s[3] > 0), True),
        (J.C[1] ** 20 > 0.9, True),
        (J.C[1] * sympy.Float("1e-30", 40) > 0, True),
        (sympy.Eq(sympy.Heaviside(J.d[1] - 1), 0.5), True),
    ],
)
def test_each_kind_has_its_value(relation, truth):
    assert value(relation) is truth


def test_any_operand_may_guard_any_other():
    first, second = J.d
    guarded = sympy.Or(sympy.Eq(first, 0), sympy.Eq(second / first, 0), J.s[3] / second > 0)
    assert all(value(guarded, d=(x, y)) for x in (0, 1) for y in (0, 1))
    either = sympy.Or(1 / first > 0, 1 / second > 0)
    assert value(either, d=(0, 1)) and value(either, d=(1, 0))
    with pytest.raises(Undefined):
        value(either, d=(0, 0))


def test_a_piecewise_has_no_value_where_no_case_applies():
    relation = sympy.Gt(sympy.Piecewise((1, J.d[1] > 0), (2, J.d[2] > 0)), J.s[3], evaluate=False)
    assert value(relation, d=(0, 1))
    with pytest.raises(Undefined):
        value(relation, d=(0, 0))


def test_a_hidden_name_is_not_used_for_the_papers_quantity():
    assert "theta" not in translate([J.theta <= 1], own_names=["theta"]).texts[0]
    with pytest.raises(InputError, match="symbol of the Junction"):
        translate([J.theta <= 1], own_names=["d[a]"])


def test_the_papers_quantities_keep_their_names():
    big = Junction(4, 4)
    assert translate([big.f[7] <= 2 * big.theta]).texts == ["f[7] <= 2 * theta"]


@pytest.mark.slow
def test_a_relation_is_checked_at_its_junctions_size():
    result = check(J.f[3] <= J.s[3])
    assert (result.verdict, result.m, result.n, result.title) == ("proved", 2, 2, "f[3] <= s[3]")
    refuted = check(sympy.Eq(J.f[1], J.d[1]), assume=J.s[3] > 0.5)
    assert Fraction(refuted.counterexample["s"][0]) > Fraction(1, 2)
    point = J.point(*(refuted.counterexample[key] for key in ("d", "s", "C", "xi")))
    assert J.f[1].subs(point) < point[J.d[1]]


def test_other_symbols_become_variables_with_their_signs():
    t, u = sympy.Symbol("t", positive=True), sympy.Symbol("u")
    assert translate([t * J.d[1] >= u])[2:] == (("t", "u"), ("t > 0",))


def test_a_guard_stays_before_its_quotient():
    text = translate([(J.f[1] / J.d[1] <= 1) | sympy.Eq(J.d[1], 0)]).texts[0]
    assert text == "(d[1] == 0) or (f[1] / d[1] <= 1)"


def test_a_cancelled_denominator_is_plain_in_the_result():
    assert "as sympy left it: theta <= 1" in str(check(J.theta * J.d[1] / J.d[1] <= 1))


@pytest.mark.parametrize(
    ("relation", "message"),
    [
        (sympy.Eq(J.d[1] / J.d[1], 1), "had already become True"),
        (J.f[1] == J.d[1], "use sympy.Eq"),
        (J.theta, "this is a number"),
        (None, "not NoneType"),
        (J.d[1] <= 1 / 3, "rounded"),
        (J.d[1] <= sympy.Float("1.0000000000000000000001", 30), "rounded"),
        (sympy.Symbol("p") & (J.d[1] > 0), "p is a number"),
        (sympy.Eq(J.d[1] > 0, J.d[2], evaluate=False), "d_2 is a number"),
        (
            sympy.Ne(
                sympy.Piecewise((J.d[1] > 0, J.d[2] > 0), (J.s[3] > 0, True)), J.s[4] > 0, evaluate=False
            ),
            "write ITE",
        ),
        (sympy.sqrt(J.d[1]) <= 1, "an exponent is a whole number"),
        (sympy.sin(J.d[1]) <= 1, "sin"),
        (J.d[1] < sympy.oo, "Infinity"),
        (J.d[1] <= Junction(3, 3).d[1], "different junctions"),
        (sympy.Symbol("theta") <= 1, "not of a Junction"),
        (sympy.Symbol("1 or 2") <= 1, "not of a Junction"),
        (sympy.Symbol("t") < sympy.Symbol("t", real=True), "same name"),
        (sympy.Symbol("k", integer=True) > J.d[1], "more than a real number"),
        (sympy.Le(sympy.Piecewise((1, J.d[1] > 0)), J.d[2], evaluate=False), "must end"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_cannot_be_read_faithfully_is_refused(relation, message):
    with pytest.raises(InputError, match=message):
        check(relation)


def test_another_size_than_the_junctions_is_refused():
    with pytest.raises(InputError, match="of a 2×2 junction"):
        check(J.theta <= 1, m=3, n=3)
