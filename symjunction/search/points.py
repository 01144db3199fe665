"""Points of a junction: their slots, random ones, and their form in JSON."""

import random
from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from typing import Any

from symjunction.definitions import PARAMETERS, XI
from symjunction.terms.core import Symbol
from symjunction.terms.evaluate import Point, Slot


def links(side: str, m: int, n: int) -> range:
    return range(1, m + 1) if side == "A" else range(m + 1, m + n + 1)


def slots(symbol: Symbol, m: int, n: int) -> list[Slot]:
    return [(symbol.name, place) for place in product(*(links(side, m, n) for side in symbol.sides))]


def weights(symbols: Iterable[Symbol], m: int, n: int, rng: random.Random | None) -> dict[Slot, Fraction]:
    """Values for the positive symbols: random small ones, or with no generator the plainest."""
    choices = [Fraction(x) for x in (1, 1, 1, 2, 2, 3, "1/2", 5)]
    point: dict[Slot, Fraction] = {}
    for symbol in symbols:
        if symbol.positive or symbol.name == XI.name:
            point |= {slot: rng.choice(choices) if rng else Fraction(1) for slot in slots(symbol, m, n)}
    for a in links("A", m, n):
        row = [(XI.name, (a, b)) for b in links("B", m, n) if (XI.name, (a, b)) in point]
        total = sum(point[slot] for slot in row)
        point |= {slot: point[slot] / total for slot in row}
    return point


def sample(symbols: list[Symbol], m: int, n: int, rng: random.Random) -> Point:
    """A random point on a coarse grid, so that ties are common."""
    point = weights(symbols, m, n, rng)
    steps = rng.choice((1, 2, 2, 4, 6))
    for slot in (slot for symbol in symbols for slot in slots(symbol, m, n) if slot not in point):
        point[slot] = Fraction(rng.randint(0, steps), steps) * point.get(("C", slot[1]), 1)
    return point


def to_json(symbols: list[Symbol], m: int, n: int, point: Point) -> dict[str, Any]:
    """A junction file's keys, then the claim's other symbols: each a list in link order, or a table."""
    data: dict[str, Any] = {}
    rank = {symbol.name: index for index, symbol in enumerate(PARAMETERS)}
    for symbol in sorted(symbols, key=lambda s: (rank.get(s.name, len(rank)), s.name, s.sides)):
        values = [str(point[slot]) for slot in slots(symbol, m, n)]
        if len(symbol.sides) == 2:
            width = len(links(symbol.sides[1], m, n))
            data[symbol.name] = [values[start : start + width] for start in range(0, len(values), width)]
        else:
            data[symbol.name] = data.get(symbol.name, []) + values if symbol.sides else values[0]
    return data
