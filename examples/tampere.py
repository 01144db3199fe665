"""The algorithm of Tampère et al. (2011), written as a simulator would write it."""


def flux(d, s, C, xi):
    m, n = len(d), len(s)
    flows = [[0.0] * n for _ in range(m)]
    remaining = list(s)
    undecided = list(range(m))
    while undecided:
        # The exit with the least remaining supply per unit of capacity heading for it.
        tightest, ratio = None, float("inf")
        for b in range(n):
            claim = sum(C[a] * xi[a][b] for a in undecided)
            if claim > 0 and remaining[b] / claim < ratio:
                tightest, ratio = b, remaining[b] / claim
        feeders = [a for a in undecided if xi[a][tightest] > 0]
        served = [a for a in feeders if d[a] <= ratio * C[a]]
        # Those that fit within their share go in full. If none does, they all get just their share.
        if served:
            sent = {a: d[a] for a in served}
        else:
            sent = {}
            for a in feeders:
                sent[a] = ratio * C[a]
        for a, flow in sent.items():
            for b in range(n):
                flows[a][b] = flow * xi[a][b]
                remaining[b] -= flows[a][b]
            undecided.remove(a)
    return flows
