"""The priority model as Flötteröd and Rohde state it: all flows rise together, one step at a time."""


def flux(d, s, C, xi, p):
    m, n = len(d), len(s)
    f = [0.0] * m
    room = list(s)
    active = [a for a in range(m) if d[a] > 0]
    while active:
        step = min((d[a] - f[a]) / p[a] for a in active)
        for b in range(n):
            rate = sum(p[a] * xi[a][b] for a in active)
            if rate > 0:
                step = min(step, room[b] / rate)
        for a in active:
            f[a] += step * p[a]
            for b in range(n):
                room[b] -= step * p[a] * xi[a][b]
        active = [a for a in active if f[a] < d[a] and all(room[b] > 0 or xi[a][b] == 0 for b in range(n))]
    return f
