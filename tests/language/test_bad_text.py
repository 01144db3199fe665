"""Bad claim text gets an error that points at a column, and is never run."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, check
from symjunction.claims.claim import Claim, compile_claim


def error_of(text, **options):
    with pytest.raises(InputError) as caught:
        check(text, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("0 <= thetta", 6, "did you mean 'theta'?"),
        ("θ ≤ gama(3, A)", 5, "did you mean 'gamma'?"),
        ("d1 > 0", 1, "did you mean d[1]?"),
        ("f[a] <= d[a]", 3, "bind it"),
        ("s[1] >= 0", 3, "1 is an upstream link"),
        ("d[m + 1] >= 0", 3, "is a downstream link"),
        ("d[m + 2] >= 0", 3, "at every size"),
        ("d[3] <= s[3]", 11, "given the other links named"),
        ("d[0] >= 0", 3, "upstream links are 1 to m"),
        ("C[-1] >= 0", 3, "there is no link -1"),
        ("all(d[b] > 0 for b in B)", 7, "b is a downstream link"),
        ("all(xi[b,a] > 0 for a in A for b in B)", 8, "an upstream one is needed"),
        ("d[1.5] > 0", 3, "a link is a whole number"),
        ("theta", 1, "a statement is needed"),
        ("all(f[a] for a in A)", 5, "a statement is needed"),
        ("1 + (theta > 0) > 0", 6, "a number is needed"),
        ("A - 1 == A", 5, "write one link as {a}"),
        ("theta.real > 0", 1, "not part of the claim language"),
        ("'a' == 'a'", 1, "not part of the claim language"),
        ("(x := 1) > 0", 2, "not part of the claim language"),
        ("d[1:2] > 0", 3, "not part of the claim language"),
        ("xi[1][2] > 0", 1, "xi[a,b]"),
        ("theta % 2 == 0", 1, "this operator"),
        ("1j > 0", 1, "not part of the claim language"),
        ("0x10 > 0", 1, "in decimal"),
        ("all(d[a] > 0 for a in [1, 2])", 23, "{1, 2}"),
        ("all(d[a] > 0 for a in range(m))", 23, "write A"),
        ("all(open('x') for a in A & B)", 5, "unknown name 'open'"),
        ("theta > 0, theta < 1", 1, "'and'"),
        ("theta > 0 # so it is", 11, "'#'"),
        ("at(theta, d=lambda a, a: 1) > 0", 13, "lambda i"),
        ("at(theta, f=d) > 0", 11, "not a parameter"),
        ("", 1, "there is nothing here"),
        ("theta = 1", 7, "write =="),
        ("theta =< 1", 7, "write <="),
        ("theta > 0 => theta > 1", 11, "implies(p, q)"),
        ("theta > 0 <=> theta > 1", 11, "iff(p, q)"),
        ("theta > 0 && theta < 1", 11, "'and'"),
        ("∀a: d[a] ≥ 0", 1, "all("),
        ("d₁ ≥ 0", 2, "in brackets"),
        ("ξ_{1,2} > 0", 2, "in brackets"),
        (r"\theta \leq 1", 1, "LaTeX"),
        ("2θ ≤ 2", 1, "write * for a product"),
        ("|θ| ≤ 1", 1, "abs(x)"),
        ("θ^0 == θ", 2, "theta0"),
        ("θ* == θ", 2, "theta_star"),
        ("θ²³ ≤ 1", 2, "x**2"),
        ("theta**9 <= 1", 8, "from -8 to 8"),
        ("theta**0.5 <= 1", 8, "from -8 to 8"),
        ("theta**m <= 1", 8, "from -8 to 8"),
        ("9**9**9 > 0", 7, "from -8 to 8"),
        ("(((9**8)**8)**8)**8 > 0", 2, "limit of 200 digits"),
        ("((d[1]**8)**8)**8 > 0", 1, "degree"),
        ("1e999999999 > 0", 1, "at most 100 digits"),
        pytest.param("1" * 101 + " > 0", 1, "at most 100 digits", id="long number"),
        pytest.param("1 > 0 and " * 3000, 20_001, "20,000 characters", id="long text"),
        pytest.param("all(1 > 0" + " for a in A" * 11 + ")", 4, "10 nested 'for's", id="many binders"),
    ],
)
def test_the_error_names_the_cause_and_the_column(text, column, message):
    error = error_of(text)
    assert message in error
    assert f"column {column}:" in error


@pytest.mark.parametrize(
    "text",
    [
        "(" * 500 + "1" + ")" * 500,
        "-" * 5000 + "1",
        "not " * 4000 + "True",
        "1+" * 9000 + "1",
        "abs(" * 150 + "1" + ")" * 150,
    ],
    ids=["brackets", "signs", "nots", "sum", "calls"],
)
def test_deep_nesting_is_refused(text):
    assert "limit of 100 levels" in error_of(text)


def test_definitions_that_multiply_out_are_refused():
    squares = {"t0": "theta"} | {f"t{k + 1}": f"t{k} * (t{k} + 1)" for k in range(30)}
    assert "degree" in error_of("t30 > 0", let=squares)
    calls = {"g0(t)": "t"} | {f"g{k + 1}(t)": f"g{k}(t + 1) + g{k}(2 * t)" for k in range(30)}
    assert "limit of 25,000 parts" in error_of("g30(theta) > 0", let=calls)


def test_a_link_is_checked_against_the_size():
    assert "at 2×2: column 3: 3 is not an upstream link" in error_of("d[3] >= 0", m=2, n=2)
    assert "there is no link 5" in error_of("f[5] >= 0", m=2, n=2)


def test_the_caret_is_under_what_was_typed():
    assert error_of("θ ≤ 1 and\n  Θ ≥ zeta").splitlines()[1:] == ["    Θ ≥ zeta", "        ^"]


def test_text_is_never_run(tmp_path):
    mark = tmp_path / "ran"
    for text in (f"open({str(mark)!r}, 'w')", f"__import__('pathlib').Path({str(mark)!r}).touch()"):
        for options in ({"assume": text}, {"vars": text}, {"let": {"unused": text}}, {"let": {text: "1"}}):
            assert "column" in error_of("theta >= 0", **options)
        assert "column" in error_of(text)
    assert not mark.exists()


WORDS = """
    d s C xi f theta gamma load prefix solution a b S A B m n all any sum min len at unique subsets implies
    for in if else and or not lambda is 0 1 2 3 0.5 1e9 True None
    ( ) [ ] { } , : = == <= < + - * / ** | & . θ ² ^
"""
LEAVES = "d C xi f theta gamma a b S A B m n 0 1 3 0.5 True {} ()"
FORMS = [
    "{}[{}]", "{}({})", "({}, {})", "gamma({}, {})", "xi[{}, {}]", "load({}, {})", "min({}, {})",
    "implies({}, {})", "({} - {})", "({} | {})", "({} ** {})", "({} / {})", "({} < {})", "({} in {})",
    "({} and {})", "{{{}, {}}}", "all({} for a in {})", "min({} for S in subsets({}))", "len({} & {})",
    "{{b for b in {} if {}}}", "unique({} for a in {})", "at({}, d={})", "at({}, s=lambda b: {})",
    "({} if a else {})",
]  # fmt: skip
TREES = st.recursive(
    st.sampled_from(LEAVES.split()),
    lambda x: st.builds(str.format, st.sampled_from(FORMS), x, x),
    max_leaves=6,
)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.text(max_size=20) | st.lists(st.sampled_from(WORDS.split()), max_size=12).map(" ".join) | TREES)
def test_any_text_compiles_or_gets_an_error_with_a_column(text):
    for claim in (Claim("c", text), Claim("c", f"all({text} for a in A)"), Claim("c", "True", vars=(text,))):
        try:
            compile_claim(claim)
        except InputError as error:
            assert "column" in str(error)
