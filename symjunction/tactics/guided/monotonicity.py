"""Multiplying by a weight keeps an order."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import combinations, pairwise

from symjunction.kernel.polynomials import UNIT, by_key, merged, monomial, powers
from symjunction.tactics.guided.arithmetic import Arithmetic, difference
from symjunction.tactics.guided.units import Unit
from symjunction.tactics.term_queries import (
    links_in,
    sign,
    witnesses_in,
)
from symjunction.terms.core import Term


class Monotonicity:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.case = arithmetic, arithmetic.case
        self.log, self.values = arithmetic.log, arithmetic.values

    def fix_orders(self, across: bool = False) -> None:
        """Two multiples of one weight are in the order of their other factors."""
        values = self.values
        for (weight, _), members in self._families.items():
            factor = self.values.sign_by_factors(weight)
            for low, high in self._neighbours(members, across):
                rise = values.monomial(high) - values.monomial(low)
                gain = values.monomial(merged(weight, high)) - values.monomial(merged(weight, low))
                if factor * sign(rise) != sign(gain) or not (values.knows(low) and values.knows(high)):
                    self.arithmetic.multiply(weight, difference(low, high))

    def fix_rectangles(self) -> None:
        """Where u and v both multiply x and y, the sign of (u - v)(x - y) follows from the two orders."""
        units, rivals = self.case.memory.units, defaultdict(list)
        for (weight, unit), members in self._families.items():
            if self.values.knows(weight):
                rivals[units.of(weight), unit].append((weight, members))
        for (own_unit, _), families in rivals.items():
            for (u, first), (v, second) in combinations(families, 2):
                if _place(u) <= _place(v) or _place(v) <= _place(u):
                    self._fix_rectangle(u, v, [x for x in first if x in second])
            for u, members in families if not own_unit else ():
                if difference(u, UNIT) in self.case.rows:
                    self._fix_rectangle(u, UNIT, [x for x in members if x in self.case.monomials])

    def _fix_rectangle(self, u: Term, v: Term, members: list[Term]) -> None:
        for low, high in self._neighbours(members):
            if UNIT not in (low, high) or difference(low, high) in self.case.rows:
                self.arithmetic.fix_product(*by_key((difference(u, v), difference(low, high))))

    @cached_property
    def _families(self) -> dict[tuple[Term, Unit], list[Term]]:
        """For each weight, the monomials of one unit that it multiplies."""
        families: dict[tuple[Term, Unit], list[Term]] = defaultdict(list)
        for mono in self.case.monomials:
            for weight, x in _splits(mono):
                if self.values.knows(x) or not links_in(x):
                    families[weight, self.case.memory.units.of(x)].append(x)
        for (weight, unit), members in families.items():
            if not unit and weight in self.case.monomials:
                members.append(UNIT)
        return {key: members for key, members in families.items() if len(members) > 1}

    def _neighbours(self, members: list[Term], across: bool = False) -> Iterator[tuple[Term, Term]]:
        """Pairs that are next to each other in value, among the members at the same links.

        With `across`, those at any links that the claim names count as being at the same.
        """
        local = self.case.memory.local
        places = {x: witnesses_in(x) & local if across else _place(x) for x in members}
        ranked = sorted(members, key=lambda x: (self.values.monomial(x), x.key))
        distinct = dict.fromkeys(places.values())
        for place in distinct:
            if not any(place < other for other in distinct):
                yield from pairwise(x for x in ranked if places[x] <= place)


@cache
def _splits(mono: Term) -> tuple[tuple[Term, Term], ...]:
    """The ways to write a monomial as a weight times a factor."""
    factors = list(powers(mono).items())
    parts = [dict(some) for size in range(1, min(len(factors), 4)) for some in combinations(factors, size)]
    parts += [{atom: 1} for atom, power in factors if power > 1]
    return tuple((weight, merged(mono, weight, -1)) for weight in map(monomial, parts))


@cache
def _place(mono: Term) -> frozenset[Term]:
    return frozenset(link for _, link in links_in(mono))
