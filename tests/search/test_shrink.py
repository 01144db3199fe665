"""How small the counterexamples are, and that shrinking never loses one."""

import math
import time
from fractions import Fraction
from itertools import product

import oracle
import pytest
from hypothesis import assume, given, settings

from symjunction.claims.claim import Claim, compile_claim
from symjunction.search import find
from symjunction.search.order import groups_of, rank, up_to
from symjunction.search.points import to_json
from symjunction.search.shrink import shrink

F = Fraction
UGLY = oracle.point(
    [F(1703, 7), F(911, 3)],
    [F(97, 13), F(1009, 11)],
    [F(1801, 7), F(2203, 3), F(1999, 13), F(1013, 11)],
    [[F(17, 101), F(84, 101)], [F(57, 89), F(32, 89)]],
)
HALVES = [["1/2", "1/2"], ["1/2", "1/2"]]


def statement(show):
    return compile_claim(Claim("c", show)).statement


def shrunk(claim, point, m=2, n=2):
    assert find.breaks(claim, m, n, point)
    result = shrink(claim, m, n, point, time.monotonic() + 120)
    assert find.breaks(claim, m, n, result)
    return result


def test_the_order_of_numbers():
    assert [str(x) for x in up_to(3) if x >= 0] == ["0", "1", "2", "1/2", "3", "3/2", "1/3", "2/3"]
    assert rank(F(1)) < rank(F(-1)) < rank(F(2))


@pytest.mark.slow
@pytest.mark.parametrize(
    "show",
    [
        "all(f[a] == d[a] for a in A)",
        "f[1] * d[2] == f[2] * d[1]",
        "theta == 0 or f[1] == d[1] or f[2] == d[2] or f[4] == s[4]",
        "theta == 0 or theta >= 1/3",
    ],
)
def test_an_ugly_point_shrinks_to_the_simplest_that_exhaustive_search_finds(show):
    claim = statement(show)
    key = groups_of(claim.symbols(), 2, 2).key
    grid = [x for x in up_to(4) if 0 <= x <= 1]
    plain = (oracle.point(x[:2], x[2:], [F(1)] * 4, [[F(1, 2)] * 2] * 2) for x in product(grid, repeat=4))
    assert shrunk(claim, UGLY) == next(x for x in sorted(plain, key=key) if find.breaks(claim, 2, 2, x))


@pytest.mark.parametrize(
    ("show", "expected"),
    [
        ("C[1] == C[2]", {"C": ["1", "2", "1", "1"], "xi": HALVES}),
        ("xi[1,3] == xi[2,3]", {"C": ["1"] * 4, "xi": [["1/2", "1/2"], ["1/3", "2/3"]]}),
        ("C[2] < 100", {"C": ["1", "100", "1", "1"], "xi": HALVES}),
    ],
)
def test_weights_stay_uneven_only_where_they_must(show, expected):
    claim = statement(show)
    assert to_json(claim.symbols(), 2, 2, shrunk(claim, UGLY)) == expected | {"d": ["0"] * 2, "s": ["0"] * 2}


@settings(max_examples=10)
@given(oracle.junctions())
def test_every_start_reaches_the_same_point(junction):
    claim, m, n = statement("all(f[a] == d[a] for a in A)"), len(junction[0]), len(junction[1])
    assume(find.breaks(claim, m, n, oracle.point(*junction)))
    simplest = oracle.point([0] * (m - 1) + [1], [0] * n, [1] * (m + n), [[F(1, n)] * n] * m)
    assert shrunk(claim, oracle.point(*junction), m, n) == simplest


def test_a_point_where_the_claim_is_false_is_preferred_to_a_zero_denominator():
    idle = oracle.point([F(0)], [F(0)], [F(1)] * 2, [[F(1)]])
    assert shrunk(statement("f[1] / d[1] == 1"), idle, 1, 1)["d", (1,)] == 1
    assert shrunk(statement("f[1] / d[1] <= 1"), idle, 1, 1)["d", (1,)] == 0


@pytest.mark.parametrize(
    ("show", "d", "s"),
    [
        ("f[1] > d[1]", "1/2", "1/2"),
        ("f[1] == d[1]", "1/2", "1/3"),
        ("d[1] > 0", "0", "1/2"),
        ("s[2] < C[2]", "1/2", "1"),
        ("d[1] > 0 and s[2] < C[2]", "1/2", "1"),
        ("d[1] > 0 and d[1] < C[2]", "1/2", "1/3"),  # only with other capacities
    ],
)
def test_a_convincing_point_leaves_the_inside_of_the_range_only_where_it_must(show, d, s):
    claim, idle = statement(show), oracle.point([F(0)], [F(0)], [F(1)] * 2, [[F(1)]])
    start = idle if find.breaks(claim, 1, 1, idle) else find.counterexample(claim, 1, 1, math.inf, False)
    point = shrink(claim, 1, 1, start, time.monotonic() + 120, convincing=True)
    assert find.breaks(claim, 1, 1, point)
    assert (str(point["d", (1,)]), str(point["s", (2,)])) == (d, s)


def test_with_no_time_the_point_is_kept():
    assert shrink(statement("f[1] == d[1]"), 2, 2, UGLY, time.monotonic() - 1) == UGLY
