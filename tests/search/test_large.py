"""Claims at sizes that are too large to expand."""

from fractions import Fraction

import pytest
from deciding import granting_lemmas

from symjunction.claims.claim import Claim
from symjunction.claims.library import Library
from symjunction.prove.available_lemmas import available_lemmas
from symjunction.prove.task import Options, Task


def decided(show, m, n, **keys):
    claim = Claim("mine", show, **keys)
    return granting_lemmas(Task(claim, Options(m, n), available_lemmas(Library([claim]), claim)))


def junction(result):
    """The counterexample, checked to be a junction of the size, and its flows by filling level by level."""
    given, m, n = result.counterexample, result.m, result.n
    C, d, s = ([Fraction(x) for x in given[key]] for key in ("C", "d", "s"))
    xi = [[Fraction(x) for x in row] for row in given["xi"]]
    assert (len(C), len(d), len(s), len(xi)) == (m + n, m, n, m)
    assert all(0 <= x <= c for x, c in zip(d + s, C, strict=True))
    assert all(len(row) == n and sum(row) == 1 and min(row) > 0 for row in xi)

    def load(b, level):
        return sum(min(d[a], level * C[a]) * xi[a][b] for a in range(m))

    low = Fraction(0)
    for high in sorted({d[a] / C[a] for a in range(m)}):
        if over := [b for b in range(n) if load(b, high) > s[b]]:
            low += (high - low) * min((s[b] - load(b, low)) / (load(b, high) - load(b, low)) for b in over)
            break
        low = high
    return C, d, s, [min(d[a], low * C[a]) for a in range(m)], [load(b, low) for b in range(n)]


@pytest.mark.parametrize("size", [(10, 10), (12, 3), (1, 20), (20, 1), (4, 4)])
def test_a_small_counterexample_grows(size):
    result = decided("all(f[b] <= s[b]/2 for b in B)", *size)
    assert (result.verdict, result.m, result.n) == ("refuted", *size)
    C, d, s, _, inflows = junction(result)
    assert any(f > x / 2 for f, x in zip(inflows, s, strict=True))
    assert all(0 < x < c for x, c in zip(d + s, C, strict=True))
    assert max(map(len, result.explanation)) <= 80


@pytest.mark.slow
@pytest.mark.parametrize(
    ("show", "broken"),
    [
        ("sum(f[a] for a in A) <= 11 * max(C[a] for a in A)", lambda C, f: sum(f) > 11 * max(C[:15])),
        ("f[7] == f[8]", lambda C, f: f[6] != f[7]),
        ("any(C[a] != 1800 for a in A) or f[1] <= 900", lambda C, f: set(C[:15]) == {1800} and f[0] > 900),
        ("m < 12 or all(f[a] <= f[a + 1] for a in A if a < m)", lambda C, f: f != sorted(f)),
    ],
)
def test_claims_whose_counterexamples_do_not_grow(show, broken):
    result = decided(show, 15, 12)
    assert result.verdict == "refuted"
    C, _, _, flows, _ = junction(result)
    assert broken(C, flows)


def test_own_variables_and_other_junctions():
    result = decided(
        "all(at(f[a], s=s2) <= f[a] for a in A)",
        14,
        5,
        vars=("s2[b]",),
        assume=("all(s[b] <= s2[b] <= C[b] for b in B)",),
    )
    assert (result.verdict, len(result.counterexample["variables"]["s2"])) == ("refuted", 5)


def test_a_subset_is_named_in_the_explanation():
    result = decided("all(sum(d[a] for a in S) <= 12 * max(C[a] for a in A) for S in subsets(A))", 20, 2)
    assert result.verdict == "refuted"
    assert "for S = {1, 2, 3," in result.explanation[-2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("show", "assume", "verdict"),
    [
        ("f[1] <= d[1]", "d[1] > 2 * d[2] > 0", "proved"),
        ("f[1] <= d[1]", "m <= 5", "vacuous"),
        ("m > 5 or d[1] < 0", "True", "proved"),  # false at small sizes only
    ],
)
def test_hypotheses_need_a_witness_of_the_size(show, assume, verdict):
    assert decided(show, 20, 20, assume=(assume,)).verdict == verdict


def test_claims_with_the_same_hypotheses_and_other_variables():
    assume = ("d[1] > 0.123",)
    assert decided("f[1] <= d[1]", 11, 2, assume=assume).verdict == "proved"
    assert decided("y[1] <= y[1] + d[1]", 12, 2, assume=assume, vars=("y[a]",)).verdict == "proved"


def test_past_the_limit_it_says_what_is_known():
    result = decided("all(f[b] <= s[b]/2 for b in B)", 1000, 1000)
    assert result.verdict == "unknown"
    assert result.reason == "it is false at 1×1, and counterexamples are limited to 100 links a side"
