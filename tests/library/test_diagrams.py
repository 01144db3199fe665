"""The claims for any diagram, at one that is not concave, against waves found from its envelopes."""

from fractions import Fraction
from itertools import pairwise, product

import pytest

from symjunction.claims.claim import compile_claim, paper_term
from symjunction.claims.library import Library
from symjunction.search.find import satisfies
from symjunction.terms.evaluate import Evaluator

FLOWS = [0, 1, 2, 6, 7, 3, 2, 1, 0]  # at the densities 0 to 8, joined by straight lines
CRITICAL = 4
DENSITIES = range(len(FLOWS))


def wave_speeds(left, right):
    """Slopes of the lower convex envelope if the density rises, or the upper concave one if it falls."""

    def slope(x, y):
        return Fraction(FLOWS[y] - FLOWS[x], y - x)

    corners = []
    for k in range(left, right + 1) if left < right else range(left, right - 1, -1):
        while len(corners) > 1 and slope(*corners[-2:]) >= slope(corners[-1], k):
            corners.pop()
        corners.append(k)
    return [slope(*pair) for pair in pairwise(corners)]


def junction(initial, stationary, interior, other=0):
    """A linear junction with these densities on both links."""
    values = {"C": FLOWS[CRITICAL], "kc": CRITICAL, "k2": other, "Q2": FLOWS[other]}
    for suffix, k in (("", initial), ("_star", stationary), ("0", interior)):
        state = {"k": k, "Q": FLOWS[k], "d": FLOWS[min(k, CRITICAL)], "s": FLOWS[max(k, CRITICAL)]}
        values |= {name + suffix: value for name, value in state.items()}
    point = {(name, (link,)): Fraction(value) for name, value in values.items() for link in (1, 2)}
    return point | {("xi", (1, 2)): Fraction(1)}


def holds(text, point):
    return Evaluator(1, 1, point)(paper_term(text))


@pytest.mark.parametrize(
    "name", ["lemma-3.1/waves-leave", "section-3.1/interior-speeds", "section-2.2/ratio"]
)
def test_the_hypotheses_leave_out_no_densities(name):
    statement = compile_claim(Library().claims[name]).statement
    for k, stationary, other in product(DENSITIES[::2], DENSITIES[1::3], DENSITIES):
        assert satisfies(statement, 1, 1, junction(k, stationary, k, other))


def test_the_feasible_regions_are_those_of_the_waves():
    for k, stationary in product(DENSITIES, repeat=2):
        point = junction(k, stationary, k)
        upstream, downstream = wave_speeds(k, stationary), wave_speeds(stationary, k)
        assert holds("all(stationary_feasible(a) for a in A)", point) == all(v < 0 for v in upstream)
        assert holds("all(stationary_feasible(b) for b in B)", point) == all(v > 0 for v in downstream)
        # The interior state is on the junction's side of the stationary one, so the sides swap.
        assert holds("all(interior_feasible(a) for a in A)", point) == all(v >= 0 for v in downstream)
        assert holds("all(interior_feasible(b) for b in B)", point) == all(v <= 0 for v in upstream)
