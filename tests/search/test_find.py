import time
from fractions import Fraction

import pytest

from symjunction.claims.claim import Claim, compile_claim
from symjunction.definitions import XI
from symjunction.search import find
from symjunction.terms.binding import rewrite
from symjunction.terms.core import ZERO, le
from symjunction.terms.statement import Statement


def statement(show, *assume, **more):
    return compile_claim(Claim("c", show, assume=assume, **more)).statement


def soon():
    return time.monotonic() + 120


@pytest.mark.parametrize(
    ("show", "assume"),
    [
        ("theta != 113/355", "True"),
        ("theta == 0 or theta > 1e-30", "True"),
        ("f[1] < 1500", "C[1] == 1800"),
        ("f[1] <= f[2]", "C[1] == 7 * C[2] and xi[1,3] == 3/17"),
        ("theta0 != 5/7", "solution"),
    ],
)
def test_the_quick_search_finds_what_sampling_cannot(show, assume):
    claim = statement(show, assume)
    point = find.counterexample(claim, 2, 2, soon(), thorough=False)
    assert find.satisfies(claim, 2, 2, point) and find.breaks(claim, 2, 2, point)


def test_the_thorough_search_frees_the_weights():
    claim = statement("not (d[1] == 1 and s[2] == 7/19 and f[1] == 13/17)")
    point = find.counterexample(claim, 1, 2, soon(), thorough=True)
    assert find.breaks(claim, 1, 2, point)


def test_a_true_claim_has_no_counterexample():
    assert find.counterexample(statement("f[2] <= s[2]"), 1, 1, soon(), thorough=True) is None


def test_the_point_does_not_depend_on_earlier_searches():
    claim = statement("f[1] - f[2] != 3/13")
    first = find.counterexample(claim, 2, 2, soon(), thorough=False)
    find.counterexample(statement("theta != 1/17"), 3, 2, soon(), thorough=False)
    assert first is not None and find.counterexample(claim, 2, 2, soon(), thorough=False) == first


def test_a_witness_meets_the_hypotheses_and_contradictory_ones_have_none():
    claim = statement("False", "solution", "SOC(1) and d[1] == 2/7")
    assert find.witness(claim, 2, 2, soon(), thorough=False)["d", (1,)] == Fraction(2, 7)
    assert find.witness(statement("False", "d[1] > C[1]"), 2, 2, soon(), thorough=False) is None


def test_turns_that_may_be_zero_are_tried_at_zero():
    free = XI._replace(positive=False)

    def freed(term):
        return rewrite(term, lambda x: free(*x.args) if x.op == "symbol" and x.value == XI else x)

    claim = statement("s[2] / xi[1,2] >= 0")
    signs = (le(ZERO, free(1, 2)), le(ZERO, free(1, 3)))
    claim = Statement((*map(freed, claim.hypotheses), *signs), freed(claim.conclusion))
    assert find.counterexample(claim, 1, 2, soon(), thorough=False)["xi", (1, 2)] == 0


def test_a_deadline_that_has_passed_stops_the_search():
    assert find.counterexample(statement("theta != 113/355"), 3, 3, time.monotonic(), thorough=True) is None
