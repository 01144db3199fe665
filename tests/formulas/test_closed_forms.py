import oracle
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import Junction
from symjunction.formulas.equations import shared_parts
from symjunction.terms.core import Symbol, min_


def test_a_shared_part_does_not_take_the_name_of_a_variable():
    t1, x, y = (Symbol(name)() for name in ("t1", "x", "y"))
    part = min_(x * y + x * x + y * y * x + 3, x * x * x + y * 7 + x * y * y)
    equations, _ = shared_parts([part * t1 + part, part * 2 + part * part])
    assert [equation.name.value.name for equation in equations] == ["t2"]


def test_the_linear_junction(derived):
    assert derived(1, 1).to_json()["formulas"]["f[1]"] == "min(d[1], s[2])"


def test_the_fair_merge(derived):
    found = derived(2, 1, cases=True).to_json()["formulas"]
    assert found["f[1]"] == "min(d[1], max(s[3] - d[2], C[1]*s[3]/(C[1] + C[2])))"
    assert found["f[3]"] == "min(d[1] + d[2], s[3])"
    assert found["d_minus[3]"] == "d[1] + d[2]"


def test_the_diverge(derived):
    found = derived(1, 3).to_json()["formulas"]
    assert found["f[1]"] == "min(d[1], s[2]/xi[1,2], s[3]/xi[1,3], s[4]/xi[1,4])"
    assert found["f[3]"] == "xi[1,3]*f[1]"


@pytest.mark.slow
def test_larger_sizes_name_their_shared_parts(derived):
    found = derived(3, 3).to_json()["formulas"]
    assert found["Theta"] == "min(Gamma[4], Gamma[5], Gamma[6])"
    assert found["f[2]"] == "min(d[2], C[2]*theta)"


@pytest.mark.slow
@pytest.mark.parametrize("size", [(1, 1), (1, 3), (3, 3)])
@settings(max_examples=4)
@given(data=st.data())
def test_the_sympy_forms_equal_the_oracle(derived, size, data):
    (m, n), result = size, derived(*size)
    d, s, C, xi = junction = data.draw(oracle.junctions(m, n))
    point, level = Junction(m, n).point(*junction), oracle.big_theta(*junction)
    assert result.Theta.subs(point) == level
    assert result.theta.subs(point) == oracle.theta(*junction)
    assert [x.subs(point) for x in result.f] == oracle.flux(*junction)
    assert [x.subs(point) for x in result.s_plus] == [level * c for c in C[:m]]
    assert [x.subs(point) for x in result.d_minus] == [
        oracle.effective_demand(d, s, C, xi, b) for b in range(n)
    ]


def test_results_are_ordinary_sympy(derived):
    J, merge = Junction(2, 1), derived(2, 1, cases=True)
    assert isinstance(derived(1, 1).f[1], sympy.Min)
    assert isinstance(merge.Theta, sympy.Max)
    assert isinstance(merge.f[1], sympy.Piecewise)
    assert sympy.lambdify([*J.d, *J.s, *J.C], merge.f[1], "math")(1, 1, 1.5, 2, 1, 2) == 1
    assert "$$" in merge._repr_markdown_()
    with pytest.raises(IndexError, match="1 to 3"):
        merge.f[0]


@pytest.mark.slow
def test_an_assumption_drops_arguments(derived):
    found = derived(2, 1, assume="d[1] + d[2] <= s[3]").to_json()["formulas"]
    assert [found[f"f[{i}]"] for i in (1, 2, 3)] == ["d[1]", "d[2]", "d[1] + d[2]"]
