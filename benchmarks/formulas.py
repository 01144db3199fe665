"""`symjunction formula`, proofs included, against sympy's own ways to simplify θ and split it into cases."""

import json

from measure import header, python, row, symjunction

LIMIT = 12  # seconds for each run of sympy

# sympy gets θ in its own Min and Max, and knows that capacities and turning proportions are positive.
BASELINE = """
import itertools, sys, sympy
m, n = map(int, sys.argv[1:3])
A, B = range(m), range(n)
C = sympy.symbols(f"C:{m}", positive=True)
d, s = sympy.symbols(f"d:{m}", nonnegative=True), sympy.symbols(f"s:{n}", nonnegative=True)
xi = [sympy.symbols(f"xi{a}_:{n}", positive=True) if n > 1 else [1] for a in A]
subsets = [S for size in A for S in itertools.combinations(A, size + 1)]
def gamma(b, S):
    return (s[b] - sum(d[a] * xi[a][b] for a in A if a not in S)) / sum(C[a] * xi[a][b] for a in S)
Gamma = [sympy.Max(*(gamma(b, S) for S in subsets)) for b in B]
theta = sympy.Min(sympy.Max(*(d[a] / C[a] for a in A)), *Gamma)
if sys.argv[3] == "simplify":
    sympy.simplify(theta)
else:
    pieces = sympy.piecewise_fold(theta.rewrite(sympy.Piecewise))
    print(len(pieces.args))
"""


def compare(m, n, *flags):
    ours = symjunction("formula", "-m", m, "-n", n, "--json", *flags)
    assert ours.code == 0, ours.output
    theirs = python("-c", BASELINE, m, n, "rewrite" if flags else "simplify", limit=LIMIT)
    assert theirs.code <= 0, "the baseline failed"
    over = "over " * (theirs.code < 0)
    counts = [len(json.loads(ours.output)["cases"]), theirs.output.strip() or "-"] if flags else []
    ratio = f"{over}{theirs.seconds / ours.seconds:.1f}"
    row(f"{m}×{n}", ours.seconds, round(ours.megabytes), f"{over}{theirs.seconds:.2f}", ratio, *counts)


if __name__ == "__main__":
    header("size", "formula, s", "MB", "sympy simplify(θ), s", "sympy / formula")
    for size in ((1, 1), (2, 1), (2, 2), (3, 3), (8, 1), (1, 8)):
        compare(*size)
    print()
    header(
        "size",
        "formula --cases, s",
        "MB",
        "sympy rewrite(Piecewise), s",
        "sympy / formula",
        "cases",
        "sympy's",
    )
    for size in ((2, 1), (2, 2), (3, 3), (4, 4), (1, 8), (8, 1)):
        compare(*size, "--cases")
