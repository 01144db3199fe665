"""A cell transmission simulation of one junction, which uses nothing of symjunction.

Every link has a triangular diagram: free speed 1, and waves that run backwards at half of that.
"""

import numpy as np

BACKWARD, STEP = 0.5, 0.25  # a short step, since a rule may be steep in the density next to the junction


def settled_fluxes(rule, d, s, C, xi, free_turns=False, cells=6, steps=3000):
    """The m + n fluxes, averaged over the last tenth of the run, and how far they still swing there.

    With free turns, the last cell of each approach keeps count of its vehicles by their exit.
    """
    m, C, xi = len(d), np.array(C, float), np.array(xi, float)
    d, s, capacity = np.array(d, float), np.array(s, float), C[:, None]
    jam = capacity * (1 + 1 / BACKWARD)
    k = np.repeat(np.concatenate([d, jam[m:, 0] - s / BACKWARD])[:, None], cells, axis=1)
    shares, history = xi, []
    for _ in range(steps):
        demand, supply = np.clip(k, 0, capacity), np.clip(BACKWARD * (jam - k), 0, capacity)
        result = np.array(rule(demand[:m, -1].tolist(), supply[m:, 0].tolist(), C.tolist(), shares.tolist()))
        turns = result if result.ndim == 2 else result[:, None] * shares
        out, into = turns.sum(axis=1), turns.sum(axis=0)
        entering = np.concatenate([np.minimum(d, supply[:m, 0]), into])
        leaving = np.concatenate([out, np.minimum(demand[m:, -1], s)])
        flows = np.column_stack([entering, np.minimum(demand[:, :-1], supply[:, 1:]), leaving])
        if free_turns:
            counts = k[:m, -1:] * shares + STEP * (flows[:m, -2:-1] * xi - turns) + 1e-12 * xi
            shares = counts / counts.sum(axis=1, keepdims=True)
        k = k + STEP * (flows[:, :-1] - flows[:, 1:])
        history.append(np.concatenate([out, into]))
    last = np.array(history[-steps // 10 :])
    return last.mean(axis=0), np.ptp(last, axis=0).max()


def random_junction(rng, m, n):
    C = [rng.uniform(1, 3) for _ in range(m + n)]
    limits = [capacity * rng.uniform(0.05, 1) for capacity in C]
    weights = [[rng.uniform(1, 4) for _ in range(n)] for _ in range(m)]
    return limits[:m], limits[m:], C, [[x / sum(row) for x in row] for row in weights]
