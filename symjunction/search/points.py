"""Points of a junction: their slots, random ones, and their form in JSON."""

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from symjunction.definitions import PARAMETERS, XI
from symjunction.terms.core import Symbol, Term
from symjunction.terms.evaluate import Point, Slot
from symjunction.terms.numbers import spelt


class Profile(NamedTuple):
    """What random points are drawn from."""

    weights: Sequence[Fraction]  # capacities, and any other positive symbols
    turns: Sequence[Fraction] = ()  # in proportion; by default as the weights
    zeros: float = 0.7  # the chance that a point has zero turns, where those are allowed
    steps: Sequence[int] = (1, 2, 2, 4, 6)  # from no flow to capacity. Few make ties common
    generic: bool = False  # no flow is at either end, and exits are wide enough for every regime


def numbers(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


PLAIN = Profile(numbers("1"), zeros=0)
MODEST = Profile(numbers("1 1 1 2 2 3 1/2 5"))
GENERIC = Profile([Fraction(k, 500) for k in range(300, 1001)], zeros=0, steps=(997,), generic=True)


def slot(symbol: Term) -> Slot:
    return symbol.value.name, tuple(link.value for link in symbol.args)


def links(side: str, m: int, n: int) -> range:
    return range(1, m + 1) if side == "A" else range(m + 1, m + n + 1)


def slots(symbol: Symbol, m: int, n: int) -> list[Slot]:
    return [(symbol.name, place) for place in product(*(links(side, m, n) for side in symbol.sides))]


def rational(point: Point, among: Iterable[Slot]) -> dict[Slot, Fraction]:
    """The values at those slots, without any that are irrational."""
    return {slot: point[slot] for slot in among if isinstance(point[slot], int | Fraction)}


def is_weight(symbol: Symbol) -> bool:
    """Weights multiply flows and levels. Turning proportions are weights even where they may be zero."""
    return symbol.positive or symbol.name == XI.name


def turn_rows(point: Point) -> list[list[Slot]]:
    """The slots of the point's turning proportions, one list for each upstream link."""
    rows: dict[int, list[Slot]] = {}
    for name, place in point:
        if name == XI.name:
            rows.setdefault(place[0], []).append((name, place))
    return list(rows.values())


def weights(
    symbols: Iterable[Symbol], m: int, n: int, rng: random.Random, profile: Profile
) -> dict[Slot, Fraction]:
    """Random values for the weights, with each row of turns scaled to sum to 1."""
    symbols = list(filter(is_weight, symbols))
    point: dict[Slot, Fraction] = {}
    for symbol in symbols:
        choices = profile.turns if symbol.name == XI.name and profile.turns else profile.weights
        width = m if profile.generic and symbol.sides == ("B",) else 1
        point |= {slot: rng.choice(choices) * width for slot in slots(symbol, m, n)}
    may_vanish = profile.zeros and not all(x.positive for x in symbols) and rng.random() < profile.zeros
    for row in turn_rows(point):
        if may_vanish:
            for slot in rng.sample(row, rng.randrange(len(row))):
                point[slot] = Fraction(0)
        # Tiny turns keep their round values, and the others share the rest.
        top = max(point[slot] for slot in row)
        tiny = {slot: point[slot] / top for slot in row if point[slot] * 20 < top}
        total = sum(point[slot] for slot in row if slot not in tiny)
        point |= {slot: point[slot] / total * (1 - sum(tiny.values())) for slot in row} | tiny
    return point


def flows(
    symbols: Iterable[Symbol], m: int, n: int, rng: random.Random, profile: Profile, given: Point
) -> dict[Slot, Fraction]:
    """Random values for all but the weights, each a part of its link's capacity at the point given."""
    steps, margin = rng.choice(profile.steps), int(profile.generic)
    return {
        slot: Fraction(rng.randint(margin, steps - margin), steps) * given.get(("C", slot[1]), 1)
        for symbol in symbols
        if not is_weight(symbol)
        for slot in slots(symbol, m, n)
    }


def sample(symbols: list[Symbol], m: int, n: int, rng: random.Random, profile: Profile) -> Point:
    """A random point that meets the standing hypotheses."""
    point = weights(symbols, m, n, rng, profile)
    return point | flows(symbols, m, n, rng, profile, point)


def to_json(symbols: Iterable[Symbol], m: int, n: int, point: Point) -> dict[str, Any]:
    """A junction file's keys, then the claim's other symbols: each a list in link order, or a table."""
    places: dict[str, list[tuple[int, ...]]] = {}
    rank = {symbol.name: index for index, symbol in enumerate(PARAMETERS)}
    for symbol in sorted(symbols, key=lambda s: (rank.get(s.name, len(rank)), s.name)):
        places.setdefault(symbol.name, []).extend(place for _, place in slots(symbol, m, n))

    def nested(name: str, start: tuple[int, ...]) -> Any:
        if start in places[name]:
            return spelt(point[name, start])
        following = {place[len(start)] for place in places[name] if place[: len(start)] == start}
        return [nested(name, (*start, link)) for link in sorted(following)]

    return {name: nested(name, ()) for name in places}
