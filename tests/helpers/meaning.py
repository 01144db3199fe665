"""Junctions at which to compare what the prover produces with what it means."""

from fractions import Fraction
from itertools import product

from symjunction.terms.total_evaluator import TotalEvaluator

meaning = TotalEvaluator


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
