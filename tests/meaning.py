"""What the prover's own terms mean at a point, under its convention that every term has a value."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import prod


def meaning(m, n, point):
    links = {"A": range(1, m + 1), "B": range(m + 1, m + n + 1)}
    domains = {side: list(some) for side, some in links.items()}
    for side, some in links.items():
        domains[f"subsets({side})"] = [
            frozenset(c) for k in range(len(some)) for c in combinations(some, k + 1)
        ]

    def kept(term, env):
        return [
            (x, value(term.args[1], (x, *env))) for x in domains[term.value] if value(term.args[0], (x, *env))
        ]

    def chosen(term):
        # `all` wants an element where the body is false, which is the least of the two truth values.
        best = max if term.op == "greatest" else min
        return best(kept(term, ()), key=lambda pair: pair[1], default=(domains[term.value][0],))[0]

    def value(term, env=()):
        return compute(term, env[: term.loose.bit_length()])

    @cache
    def compute(term, env):
        op = term.op
        if op in ("all", "sum", "least", "greatest"):
            found = [body for _, body in kept(term, env)]
            return {"all": all, "sum": sum, "least": min, "greatest": max}[op](found or [op == "all"])
        if op == "set":
            return lambda link: value(term.args[0], (link, *env))
        xs = [value(arg, env) for arg in term.args]
        match op:
            case "num" | "bool":
                return term.value
            case "size":
                return m if term.value == "m" else n
            case "bound":
                return env[term.value[0]]
            case "witness":
                return chosen(term.value)
            case "symbol":
                return point.get((term.value.name, tuple(xs)), 1)
            case "poly":
                return sum(c * x for c, x in zip(term.value, xs, strict=True))
            case "mono":
                return prod(Fraction(x) ** power for x, power in zip(xs, term.value, strict=True))
            case "member":
                return xs[1](xs[0]) if callable(xs[1]) else xs[0] in xs[1]
            case "listed":
                return frozenset(xs)
            case "div":
                return Fraction(xs[0]) / xs[1] if xs[1] else 0
            case "ite":
                return xs[1] if xs[0] else xs[2]
            case "le" | "lt" | "eq":
                return {"le": xs[0] <= xs[1], "lt": xs[0] < xs[1], "eq": xs[0] == xs[1]}[op]
            case "not":
                return not xs[0]
        return {
            "add": sum,
            "mul": prod,
            "min": min,
            "max": max,
            "and": all,
            "or": any,
            "if": sum,
            "link": sum,
        }[op](xs)

    return value


def on_the_grid(statement, m, n, rng):
    """A random junction with few distinct values, so that ties are common, and values for other symbols."""
    links, point = {"A": range(1, m + 1), "B": range(m + 1, m + n + 1)}, {}
    for symbol in sorted(statement.symbols(), key=lambda symbol: not symbol.positive):
        for place in product(*(links[side] for side in symbol.sides)):
            level = Fraction(rng.choice([0, 1, 2, 2, 3, 4, 4]), 4) * point.get(("C", place), 1)
            point[symbol.name, place] = Fraction(rng.choice([1, 1, 2, 3])) if symbol.positive else level
    for a in links["A"]:
        total = sum(point["xi", (a, b)] for b in links["B"])
        point |= {("xi", (a, b)): point["xi", (a, b)] / total for b in links["B"]}
    return point
