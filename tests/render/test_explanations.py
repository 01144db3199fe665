import random
import time
from fractions import Fraction

import language
import oracle
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symjunction.claims.claim import Claim, compile_claim
from symjunction.render.counterexamples.points import counterexample
from symjunction.search import find
from symjunction.terms.evaluate import Evaluator

HALF = Fraction(1, 2)
MERGE = oracle.point([1, HALF], [HALF], [1, 1, 1], [[1], [1]])


def explained(show, point=MERGE, m=2, n=1, **more):
    compiled = compile_claim(Claim("c", show, **more))
    assert find.breaks(compiled.statement, m, n, point)
    return counterexample(compiled, Evaluator(m, n, point), time.monotonic())


def test_the_junction_the_derived_values_the_link_and_the_sides():
    result = explained("all(f[a] == delta[a] / 2 for a in A - {1}) and all(f[a] >= d[a] / 2 for a in A)")
    assert result.explanation == (
        "link  C  d    s    xi[·,3]  delta  f",
        "1     1  1         1        1      1/4",
        "2     1  1/2       1        1/2    1/4",
        "3     1       1/2                  1/2",
        "theta = 1/4",
        "for a = 1: f[a] >= d[a] / 2 is false: the left side is 1/4, the right 1/2",
    )
    assert result.counterexample["derived"]["f"] == ("1/4", "1/4", "1/2")


@pytest.mark.parametrize(
    ("show", "line"),
    [
        (
            "all(gamma(b, S) >= 0 for b in B for S in subsets(A))",
            "for b = 3, S = {2}: gamma(b, S) >= 0 is false",
        ),
        ("0 <= theta < 1/8 < 1", "theta < 1/8 is false: the left side is 1/4, the right 1/8"),
        ("{a for a in A if d[a] < 1} == A", "the left side is {2}, the right {1, 2}"),
        ("not any(d[a] < 1 for a in A)", "for a = 2: d[a] < 1 is true"),
        ("unique(f[a] > 0 for a in A)", "it holds for a = 1 and for a = 2"),
        ("1 + load(3, 1) < 2", "where load(3, 1) = 3/2"),
        ("at(theta < 1/2, s=C)", "for s = C: theta < 1/2 is false: the left side is 1/2"),
        (
            "all(1 / (1 - d[a]) > 0 for a in A)",
            "for a = 1: 1 / (1 - d[a]) is undefined: the denominator 1 - d[a] is 0",
        ),
        ("gamma(3, A - A) > 0", "the denominator sum(C[a] * xi[a,b] for a in S) is 0"),
        ("min(d[a] for a in A if d[a] > 1) > 0", "a min or max over an empty set"),
        ("all(d[a + 1] >= 0 for a in A)", "for a = 2: d[a + 1] is undefined: it uses link 3"),
    ],
)
def test_the_piece_at_fault(show, line):
    assert line in "\n".join(explained(show).explanation)


def test_a_hypothesis_that_divides_by_zero_is_the_one_named():
    result = explained("True", assume=("theta > 0", "1 / (d[1] - 1) > 0"))
    assert result.explanation[-1] == "1 / (d[1] - 1) is undefined: the denominator d[1] - 1 is 0"


def test_variables_never_clash_with_the_keys_of_a_junction_file():
    point = MERGE | {("k", ()): 2, ("p", (1,)): 3, ("p", (2,)): 4, ("d", (3,)): 5}
    found = explained("k + p[1] + d[3] < 0", point, vars=("k", "p[a]", "d[b]")).counterexample
    assert list(found) == ["C", "d", "s", "xi", "variables"]
    assert found["d"] == ("1", "1/2")
    assert dict(found["variables"]) == {"d": ("5",), "k": "2", "p": ("3", "4")}


@settings(max_examples=30)
@given(oracle.junctions(n=2), st.integers(0, 2**32))
def test_any_failure_can_be_explained(junction, seed):
    m = len(junction[0])
    text = language.Writer(random.Random(seed), m, 2).truth({}, 2)
    assume(len(text) < 300)
    show = f"not ({text})" if language.meaning(text, junction) else text
    let, point = tuple(language.LET.items()), oracle.point(*junction)
    assume(find.breaks(compile_claim(Claim("c", show, let=let)).statement, m, 2, point))
    assert " is " in "".join(explained(show, point, m, 2, let=let).explanation)
