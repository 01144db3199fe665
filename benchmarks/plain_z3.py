"""The baseline: Theorem 4.3's θ⁰ = θ typed straight into z3. Usage: plain_z3.py M N"""

import sys
from functools import reduce
from itertools import combinations

import z3

m, n = map(int, sys.argv[1:])
A, B = range(m), range(m, m + n)
C, d, s, d_star, s_star, d0, s0 = (
    z3.RealVector(name, m + n) for name in ("C", "d", "s", "ds", "ss", "d0", "s0")
)
xi = {(a, b): z3.Real(f"xi_{a}_{b}") for a in A for b in B}


def least(values):
    return reduce(lambda x, y: z3.If(x <= y, x, y), values)


def greatest(values):
    return reduce(lambda x, y: z3.If(x >= y, x, y), values)


def theta(demand, supply):
    def gamma(b, some):
        rest = sum(demand[a] * xi[a, b] for a in A if a not in some)
        return (supply[b] - rest) / sum(C[a] * xi[a, b] for a in some)

    subsets = [some for size in A for some in combinations(A, size + 1)]
    limit = least(greatest(gamma(b, some) for some in subsets) for b in B)
    return least([greatest(demand[a] / C[a] for a in A), limit])


def feasible(i, given, own, other, own0, other0):
    """Upstream `own` is the demand and `other` the supply; downstream it is the other way round."""
    states = [z3.And(x >= 0, y >= 0, greatest([x, y]) == C[i]) for x, y in ((own, other), (own0, other0))]
    free = z3.And(own == given, other == C[i], other0 >= own)
    held = z3.And(own == C[i], other < given, own0 == own, other0 == other)
    return z3.And(C[i] > 0, given >= 0, given <= C[i], *states, z3.Or(free, held))


q, theta0 = [least([d_star[i], s_star[i]]) for i in range(m + n)], theta(d0, s0)
solver = z3.Solver()
solver.add(*(x > 0 for x in xi.values()), *(sum(xi[a, b] for b in B) == 1 for a in A))
solver.add(*(feasible(a, d[a], d_star[a], s_star[a], d0[a], s0[a]) for a in A))
solver.add(*(feasible(b, s[b], s_star[b], d_star[b], s0[b], d0[b]) for b in B))
solver.add(*(q[a] == least([d0[a], theta0 * C[a]]) for a in A))
solver.add(*(q[b] == sum(q[a] * xi[a, b] for a in A) for b in B))
solver.add(theta0 != theta(d, s))
print(solver.check())
