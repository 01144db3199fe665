"""What "simpler" means for counterexamples of one size.

Numbers go by height, the larger of numerator and denominator, and then by denominator:
0, 1, -1, 2, -2, 1/2, -1/2, 3, -3, 3/2, -3/2, 1/3, ... Irrational numbers come last.

A counterexample should first of all convince, and an empty road does not. So the better point is the one
that misses fewer of these wishes, in this order: demands and supplies above zero; states above zero; demands
and supplies below capacity; turning proportions and the claim's own variables above zero.

Points that tie are compared by their capacities, then their turning proportions, then any other positive
symbols, then demands and supplies, then the rest. Within each of these groups the greatest height decides;
then, for weights, the sum of the heights; and then the numbers in link order.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from symjunction.definitions import DEMAND, STATES, SUPPLY
from symjunction.search.points import slots
from symjunction.terms.core import Symbol
from symjunction.terms.evaluate import Point, Slot

Rank = tuple[float, ...]


def rank(value: Any) -> Rank:
    if not isinstance(value, int | Fraction):
        return (math.inf,)
    height = max(abs(value.numerator), value.denominator) if value else 0
    return height, value.denominator, abs(value.numerator), value.numerator < 0


@cache
def up_to(height: int) -> list[Fraction]:
    """Every number of at most that height, simplest first."""
    return sorted(
        {Fraction(p, q) for p in range(-height, height + 1) for q in range(1, height + 1)}, key=rank
    )


def roundings(value: Any) -> list[Fraction]:
    """Simpler numbers near the value, simplest first."""
    exact = Fraction(value if isinstance(value, int | Fraction) else value.nearby())
    size = (exact.numerator.bit_length() - exact.denominator.bit_length()) * 3 // 10
    powers = [Fraction(10) ** k for k in range(size - 2, size + 3)]
    near = [power if exact > 0 else -power for power in powers]
    near += [power * (exact // power + up) for power in powers for up in (0, 1)]
    near += [exact.limit_denominator(10**k) for k in range(1, 5)]
    return sorted({x for x in near if rank(x) < rank(value)}, key=rank)


class SoftConstraint(NamedTuple):
    """That one value is below another. None stands for zero."""

    low: Slot | None
    high: Slot

    def met(self, point: Point) -> bool:
        return bool((point[self.low] if self.low else 0) < point[self.high])


def wishes_of(symbols: Iterable[Symbol], m: int, n: int) -> list[list[SoftConstraint]]:
    """What makes a point convincing, the weightiest kind of wish first."""
    flowing, moving, spare, others = (list[SoftConstraint]() for _ in range(4))
    for symbol in sorted(x for x in symbols if not x.positive):
        places = slots(symbol, m, n)
        if symbol in (DEMAND, SUPPLY):
            flowing += [SoftConstraint(None, slot) for slot in places]
            spare += [SoftConstraint(slot, ("C", slot[1])) for slot in places]
        elif symbol in STATES:
            moving += [SoftConstraint(None, slot) for slot in places]
        else:
            others += [SoftConstraint(None, slot) for slot in places]
    return [flowing, moving, spare, others]


def missed(wishes: list[list[SoftConstraint]], point: Point) -> list[int]:
    return [sum(not wish.met(point) for wish in kind) for kind in wishes]


class Groups(NamedTuple):
    """A statement's slots, in the order in which they count."""

    capacities: list[Slot]
    turns: list[Slot]
    other_weights: list[Slot]
    flows: list[Slot]
    rest: list[Slot]

    @property
    def weights(self) -> tuple[list[Slot], ...]:
        return self[:3]

    def weight_key(self, point: Point) -> list[Any]:
        heights = [[rank(point[slot])[0] for slot in group] for group in self.weights]
        return [
            (
                max(some, default=0),
                sum(x for x in some if x < math.inf),
                [rank(point[slot]) for slot in group],
            )
            for some, group in zip(heights, self.weights, strict=True)
        ]

    def key(self, point: Point) -> list[Any]:
        """A sort key: the simpler of two points has the smaller one."""
        ranks = [[rank(point[slot]) for slot in group] for group in (self.flows, self.rest)]
        return self.weight_key(point) + [(max(group, default=(0,))[0], group) for group in ranks]


def groups_of(symbols: Iterable[Symbol], m: int, n: int) -> Groups:
    groups = Groups([], [], [], [], [])
    for symbol in sorted(symbols):
        index = {"C": 0, "xi": 1, "d": 3, "s": 3}.get(symbol.name, 2 if symbol.positive else 4)
        groups[index].extend(slots(symbol, m, n))
    return groups
