"""Rules that simulators use at a junction, for `symjunction formula --global`."""


def proportional_merge(d, s, C, xi):
    """m×1: when the exit cannot take everyone, each link gets a part in proportion to its demand."""
    wanted = sum(d)
    return list(d) if wanted <= s[0] else [demand * s[0] / wanted for demand in d]


def constant_merge(d, s, C, xi, alpha=0.25):
    """2×1: link 1 may use the part alpha of the supply, and link 2 the rest."""
    return [min(d[0], alpha * s[0]), min(d[1], (1 - alpha) * s[0])]


def priority_merge(d, s, C, xi, alpha=0.25):
    """2×1: the same parts, but a link may also use what the other leaves."""
    first = min(d[0], max(alpha * s[0], s[0] - d[1]))
    second = min(d[1], max((1 - alpha) * s[0], s[0] - d[0]))
    return [first, second]


def independent_diverge(d, s, C, xi):
    """1×n: each turn is limited by its own exit alone."""
    return [[min(xi[0][b] * d[0], s[b]) for b in range(len(s))]]


def evacuation_diverge(d, s, C, xi):
    """1×n: drivers have no route, and spread over the exits in proportion to supply."""
    room = sum(s)
    return [list(s) if room <= d[0] else [supply * d[0] / room for supply in s]]


def capacity_drop(d, s, C, xi):
    """1×1: once there is a queue, at most four fifths of the exit's capacity gets through."""
    if d[0] <= s[0]:
        return [d[0]]
    return [min(s[0], C[1] * 4 / 5)]
