"""Four small models, each with a kind of fault that has been seen in a public simulator."""


def blocked_exit(d, s, C, xi):
    """A diverge (1×n) that skips an exit with no supply, as if nobody were heading there."""
    limits = [s[b] / xi[0][b] for b in range(len(s)) if s[b] > 0 and xi[0][b] > 0]
    return [min([d[0], *limits])]


def overfilled_exit(d, s, C, xi):
    """A merge (m×1) that sets the light links' flow aside only when one heavy link is left."""
    m = len(d)
    light = [a for a in range(m) if d[a] * sum(C[:m]) <= s[0] * C[a]]
    left = s[0]
    if len(light) == m - 1:
        left -= sum(d[a] for a in light)
    heavy = sum(C[a] for a in range(m) if a not in light)
    return [d[a] if a in light else min(d[a], left * C[a] / heavy) for a in range(m)]


def link_order(d, s, C, xi):
    """A merge (m×1) that gives each link its share, then what is left to whichever comes first."""
    m = len(d)
    f = [min(d[a], s[0] * C[a] / sum(C[:m])) for a in range(m)]
    for a in range(m):
        f[a] += min(d[a] - f[a], s[0] - sum(f))
    return f


def unused_turn(d, s, C, xi):
    """A diverge (1×n) that divides by every turning proportion."""
    return [min(d[0], *(s[b] / xi[0][b] for b in range(len(s))))]
