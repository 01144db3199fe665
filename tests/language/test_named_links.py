"""A link named by number restricts the sizes only if nothing guards it, and then the verdict says how."""

import pytest
from deciding import decided

from symjunction.claims.claim import Claim, compile_claim

GUARDED = [
    "implies(m >= 2, d[2] >= 0)",
    "m < 2 or d[2] >= 0",
    "not (m >= 2 and d[2] < 0)",
    "(d[2] if m > 1 else 0) >= 0",
    "True if m == 1 else d[2] >= 0",
    "all(d[2] >= 0 for a in A if a > 1)",
    "all(d[2] >= 0 for a in A - {1})",
    "sum(d[2] for a in A if a == 2) >= 0",
    "implies(2 in A, delta[2] <= 1)",
    "implies(len(A) > 1, all(d[a] >= 0 for a in {1, 2}))",
    "implies(m + n >= 3, C[3] > 0)",
    "implies(m == 2, len(B - {3}) < n)",
    "at(d[1], d=lambda a: d[2] if m >= 2 else 0) >= 0",
    "second(d[2]) >= 0",
    "nxt[1] >= -1",
]
LET = (("second(x)", "x if m >= 2 else 0"), ("nxt[a]", "d[a + 1] if a < m else -1"), ("g(a)", "A"))


@pytest.mark.parametrize("true", GUARDED)
def test_a_guarded_link_hides_no_size(true):
    assert decided(true, (1, 1), let=LET).verdict == decided(true, (2, 1), let=LET).verdict == "proved"
    result = decided(f"({true}) and m + n > 2", let=LET)
    assert (result.verdict, result.m, result.n, result.reason) == ("refuted", 1, 1, "")


@pytest.mark.parametrize(
    ("show", "keys", "conditions"),
    [
        ("d[2] >= 0 and d[3] >= 0", {}, ["m >= 3"]),
        ("s[3] >= 0", {}, ["m <= 2", "m + n >= 3"]),
        ("d[2] <= s[3]", {}, ["m == 2"]),
        ("f[m + 2] >= 0", {}, ["n >= 2"]),
        ("d[m - 1] >= 0", {}, ["m >= 2"]),
        ("implies(d[1] > 0, d[2] >= 0)", {}, ["m >= 2"]),
        ("all(d[2] >= d[a] for a in A if a != 2)", {}, ["m >= 2"]),
        ("d[2] >= 0", {"assume": ("n == 1",)}, ["m >= 2"]),
        ("implies(m > 2, d[3] >= 0) and d[2] >= 0", {"assume": ("1 > 2",)}, ["m >= 2"]),
        ("d[2] >= 0", {"sizes": "m == 3"}, ["m == 3"]),
        ("d[2] >= 0", {"sizes": "n == 1 or n == 3"}, ["(n == 1 or n == 3)", "m >= 2"]),
    ],
)
def test_a_restriction_is_given_as_its_condition(show, keys, conditions):
    compiled = compile_claim(Claim("c", show, **keys))
    assert compiled.size_conditions == conditions
    for m in range(1, 6):
        for n in range(1, 6):
            assert compiled.stated_for(m, n) == eval(" and ".join(conditions), {"m": m, "n": n})


@pytest.mark.parametrize(
    "show",
    [
        "all(len(g(a + 1)) >= 1 for a in A)",
        "all(1 in {1, a + 1} for a in A)",
        "all(A | {a + 1} == A for a in A)",
        "all({} <= g(a + 1) for a in A)",
        "all(m + 1 not in g(a + 1) for a in A)",
        "all(len(B & g(a + 1)) == 0 for a in A)",
        "all(len(S) > 0 for a in A for S in subsets(g(a + 1)))",
        "all(len({l for l in g(a + 1) if False}) == 0 for a in A)",
        "implies(n == 1, len(g(2)) >= 1)",
        "implies(n == 1, all(True for i in {1, 3}))",
        "implies(n == 1, C[3] > 0)",
    ],
)
def test_a_missing_link_has_no_value(show):
    result = decided(show, let=LET)
    assert (result.verdict, result.m, result.n) == ("refuted", 1, 1)
    assert "which is not a" in result.reason
