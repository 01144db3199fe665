"""The baseline: Theorem 4.3's θ⁰ = θ typed straight into z3. Usage: plain_z3.py M N"""

import sys
from functools import reduce
from itertools import combinations

import z3

m, n = map(int, sys.argv[1:])
A, B = range(m), range(m, m + n)
C, d, s, d0, s0 = (z3.RealVector(name, m + n) for name in ("C", "d", "s", "d0", "s0"))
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


def feasible(i, given, interior):
    """Corollary 3.2: the flux is the demand or supply given, or it is less and the interior one is C."""
    valid = z3.And(C[i] > 0, given >= 0, given <= C[i], interior >= 0, interior <= C[i])
    return z3.And(valid, z3.Or(q[i] == given, z3.And(q[i] < given, interior == C[i])))


theta0 = theta(d0, s0)
q = [least([d0[a], theta0 * C[a]]) for a in A]
q += [sum(q[a] * xi[a, b] for a in A) for b in B]
solver = z3.Solver()
solver.add(*(x > 0 for x in xi.values()), *(sum(xi[a, b] for b in B) == 1 for a in A))
solver.add(*(feasible(a, d[a], d0[a]) for a in A), *(feasible(b, s[b], s0[b]) for b in B))
solver.add(theta0 != theta(d, s))
print(solver.check())
