"""The paper's formulas in plain Fractions, sharing nothing with the package. Lists are 0-based."""

from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st


def subsets(m):
    return [set(some) for size in range(1, m + 1) for some in combinations(range(m), size)]


def gamma(d, s, C, xi, b, queued):
    rest = sum(d[a] * xi[a][b] for a in range(len(d)) if a not in queued)
    return Fraction(s[b] - rest) / sum(C[a] * xi[a][b] for a in queued)


def big_gamma(d, s, C, xi, b):
    return max(gamma(d, s, C, xi, b, queued) for queued in subsets(len(d)))


def big_theta(d, s, C, xi):
    return min(big_gamma(d, s, C, xi, b) for b in range(len(s)))


def theta(d, s, C, xi):
    return min(max(Fraction(d[a]) / C[a] for a in range(len(d))), big_theta(d, s, C, xi))


def flux(d, s, C, xi):
    """The m out-fluxes, then the n in-fluxes."""
    level = theta(d, s, C, xi)
    out = [min(d[a], level * C[a]) for a in range(len(d))]
    return out + [sum(out[a] * xi[a][b] for a in range(len(d))) for b in range(len(s))]


def effective_demand(d, s, C, xi, b):
    level = min((big_gamma(d, s, C, xi, other) for other in range(len(s)) if other != b), default=1)
    return sum(min(d[a], level * C[a]) * xi[a][b] for a in range(len(d)))


def point(d, s, C, xi):
    """The junction as the package's evaluator takes it."""
    m = len(d)
    values = {("C", (i + 1,)): x for i, x in enumerate(C)} | {("d", (a + 1,)): x for a, x in enumerate(d)}
    values |= {("s", (m + b + 1,)): x for b, x in enumerate(s)}
    return values | {("xi", (a + 1, m + b + 1)): x for a, row in enumerate(xi) for b, x in enumerate(row)}


@st.composite
def junctions(draw, m=None, n=None):
    """(d, s, C, xi) on a coarse grid, where ties, zeros and full links are common."""
    m, n = m or draw(st.integers(1, 3)), n or draw(st.integers(1, 3))
    C = [Fraction(draw(st.sampled_from([1, 1, 2, 3]))) for _ in range(m + n)]
    flows = [capacity * Fraction(draw(st.integers(0, 4)), 4) for capacity in C]
    rows = [[draw(st.sampled_from([1, 1, 2, 3])) for _ in range(n)] for _ in range(m)]
    return flows[:m], flows[m:], C, [[Fraction(x, sum(row)) for x in row] for row in rows]
