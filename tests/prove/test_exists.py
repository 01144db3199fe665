from fractions import Fraction

import pytest
from deciding import decided, numbers
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import verify
from symjunction.claims.claim import Claim, compile_claim, denial
from symjunction.support.errors import InputError

BOUNDS = {
    "0": (0, 0),
    "d[1]": (1, 0),
    "C[1]": (0, 1),
    "d[1]/2": (Fraction(1, 2), 0),
    "(C[1] - d[1])": (-1, 1),
}


@pytest.mark.slow
@settings(max_examples=12)
@given(st.sampled_from(sorted(BOUNDS)), st.sampled_from(sorted(BOUNDS)), st.sampled_from(["<", "<="]))
def test_a_number_between_two_exists_iff_they_are_in_order(low, high, relation):
    def gap(d, C):
        return (BOUNDS[high][0] - BOUNDS[low][0]) * d + (BOUNDS[high][1] - BOUNDS[low][1]) * C

    def in_order(d, C):
        return gap(d, C) > 0 or (relation == "<=" and gap(d, C) == 0)

    result = decided(f"exists(t, {low} {relation} 2 * t <= {high})", (1, 1))
    assert result.verdict == ("proved" if in_order(0, 1) and in_order(1, 1) else "refuted")
    if result.verdict == "refuted":
        assert not in_order(numbers(result.counterexample["d"])[0], numbers(result.counterexample["C"])[0])


@pytest.mark.parametrize(
    ("show", "verdict"),
    [
        ("exists(t, t * t == 2)", "proved"),
        ("exists(t, t * t == -1)", "refuted"),
        ("exists(t, 1 / t == 0)", "refuted"),
        ("exists(t, all(d[a] < t for a in A))", "proved"),
        ("all(exists(t, 2 * t == d[a]) for a in A)", "proved"),
        ("exists(t, all(2 * t == d[a] for a in A))", "refuted"),
        ("exists(y[a], all(2 * y[a] == d[a] for a in A))", "proved"),
        ("exists(all(2 * y[a] == d[a] for a in A), y=lambda a: d[a] / 2)", "proved"),
        ("all(exists(t, 2 * t == f[i]) for i in A | B)", "proved"),
        ("exists(t, not exists(u, u < t))", "refuted"),
        ("(exists(t, t > d[1]) and f[1] / d[1] <= 1) or f[1] <= d[1]", "refuted"),
        ("(exists(t, t > 5) and (1/d[1] > 0 or exists(u, u > 0))) or d[1] >= 0", "refuted"),
        ("not exists(t, t == 0 and (exists(u, u > 0) or 1/t > 0))", "refuted"),
        ("not exists(t, t == 0 and any(not exists(u, u * u < 0) or 1/t > a for a in A))", "refuted"),
        ("not exists(t, t == 0 and (1/t > 0 or exists(u, u > 0)))", "proved"),
        ("any(exists(t, t > 0) and 1/(2 - a) > 0 for a in {1, 2})", "refuted"),
        ("any(exists(t, t > 0) and 1/(3 - a) > 0 for a in {1, 2})", "proved"),
        ("exists(C[b], C[1] > d[1] + 7)", "refuted"),
        ("exists(C[b], C[3] > C[1] + s[3])", "proved"),
        ("exists(d, d[1] > C[1])", "refuted"),
        ("not exists(t, d[1] < t < 0)", "proved"),
        ("not exists(t, d[1] < t < C[1])", "refuted"),
        ("any(not exists(t, d[a] < t < max(d[l] for l in A)) for a in A)", "proved"),
        ("exists(t, not exists(u, u * u < t))", "proved"),
    ],
)
def test_verdicts(show, verdict):
    assert decided(show, (2, 1)).verdict == verdict


@pytest.mark.slow
def test_a_witness_with_cases_is_found_at_a_size():
    assert decided("exists(d_star, s_star, d0, s0, solution)", (1, 1)).verdict == "proved"
    assert decided("solves(priority)", (2, 1)).verdict == "proved"


def test_a_wrong_witness_proves_nothing_and_refutes_nothing():
    assert decided("exists(t > d[1], t=0)", (1, 1)).verdict == "unknown"


def test_the_example_is_one():
    result = decided("exists(y[a], all(d[a] < y[a] < d[a] + 1 for a in A))")
    assert (result.verdict, result.sizes) == ("proved", "every size")
    (d,), (y,) = numbers(result.example["d"]), numbers(result.example["variables"]["y"])
    assert d < y < d + 1


@pytest.mark.parametrize(
    ("possible", "verdict"),
    [("0 < f[1] < d[1]", "proved"), ("f[1] > d[1]", "refuted"), ("1/0 > 0", "unknown")],
)
def test_possible(possible, verdict):
    keys = {"possible": possible, "expect": "refuted"}
    result = decided(denial(possible), **keys)
    assert (result.verdict, result.expected, result.counterexample) == (verdict, "proved", None)
    assert (result.example is not None) == (verdict == "proved")
    if result.example:
        assert 0 < numbers(result.example["derived"]["f"])[0] < numbers(result.example["d"])[0]
        old = decided(denial(possible), as_denial=True, **keys)
        assert (old.verdict, old.counterexample) == ("refuted", result.example)


@pytest.mark.parametrize("lemma", ['possible = "d[1] > 0"', 'show = "exists(t, t > d[1])"'])
def test_what_a_search_proves_is_no_lemma(tmp_path, lemma):
    path = tmp_path / "mine.toml"
    path.write_text(f'[[claim]]\nid = "x"\n{lemma}\n[[claim]]\nid = "y"\nshow = "False"\nusing = ["x"]')
    with pytest.raises(InputError, match="x cannot be cited"):
        verify(path)


@pytest.mark.parametrize(
    ("show", "message"),
    [
        ("exists(d[a] > 0 for a in A)", r"any\(\.\.\. for a in A\)"),
        ("exists(m, m > 1)", "m cannot be chosen"),
        ("exists(d[1], d[2] > 0)", "a variable takes up to two links"),
        ("exists(y[a], solves(priority, y), y=priority.f)", "cannot be the witness"),
        ("(1 if exists(t, t > 0) else 0) > 0", "inside a number"),
        ("all(not exists(t, t < gamma(m + 1, S)) for S in subsets(A))", "not on its sets"),
    ],
)
def test_bad_text(show, message):
    with pytest.raises(InputError, match=message):
        compile_claim(Claim("c", show))


def test_a_stored_file_may_use_the_new_names_itself():
    let = (("exists(x)", "x > 0"), ("solves", "exists(C[1])"))
    assert decided("solves and rival == rival", (1, 1), let=let, vars=("rival",)).verdict == "proved"
