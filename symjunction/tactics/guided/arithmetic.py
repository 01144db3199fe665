"""Facts about products. The solver sees each monomial as a constant of its own, so its values break them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property

from symjunction.kernel import rules
from symjunction.kernel.normal import polynomial, positive
from symjunction.kernel.polynomials import UNIT, as_term, by_key, invertible, merged, times
from symjunction.tactics.guided.implicant import Implicant
from symjunction.tactics.term_queries import (
    alone,
    cofactor,
    content,
    links_in,
    row_of,
    sign,
    weight_of,
    without,
    witnesses_in,
)
from symjunction.terms.core import Term

_LONGEST_CHAIN = 10  # rows


class Arithmetic:
    def __init__(self, case: Implicant) -> None:
        self.case, self.log, self.values = case, case.log, case.values
        self.multiples: dict[Term, list[Term]] = defaultdict(list)  # the monomials with each atom in them
        for mono in case.monomials:
            for atom in mono.args:
                self.multiples[atom].append(mono)

    def multiply(self, weight: Term, row: Term) -> None:
        self.log.apply(rules.product, weight, row)
        if weight.op == "mono":
            self._fix_sign(weight)

    def keep_multiple(self, weight: Term, row: Term) -> None:
        """Multiply a row, and have the product in each later case that has the row."""
        self.multiply(weight, row)
        self.case.memory.keep(row, multiple(weight, row))

    def fix_product(self, weight: Term, row: Term) -> None:
        if self._is_broken(weight, row):
            self.multiply(weight, row)

    def _is_broken(self, weight: Term, row: Term) -> bool:
        product = multiple(weight, row)
        if not all(map(self.values.knows, polynomial(product))):
            return True
        factor = (
            self.values.sign_by_factors(weight) if weight.op == "mono" else sign(self.values.number(weight))
        )
        return sign(self.values.number(product)) != factor * sign(self.values.number(row))

    def _fix_sign(self, mono: Term) -> None:
        if mono.value == (1,) or positive(mono):
            return
        known = self.values.knows(mono) and all(self.values.knows(alone(x)) for x in anchors(mono))
        if not known or sign(self.values.monomial(mono)) != self.values.sign_by_factors(mono):
            atom = next(x for x in mono.args if not positive(x))
            rest = without(mono, atom)
            self.log.apply(rules.product, rest, atom)
            self._fix_sign(rest)

    def repair(self) -> None:
        """Add broken facts that need next to no new monomials."""
        for mono in self.case.monomials:
            self._fix_sign(mono)
        known = self.case.monomials
        for row in self.case.rows:
            for weight in self._weights(row, 1):
                if all(merged(weight, x) in known or merged(weight, x) is UNIT for x in polynomial(row)):
                    self.fix_product(weight, row)

    def multiply_rows(self) -> None:
        """Add the broken products of two rows that need no new monomial."""
        for _, weight, row in self._products(0):
            self.fix_product(*(by_key((weight, row)) if weight.op == "poly" else (weight, row)))

    def carry(self) -> None:
        """Where a weight multiplies two monomials of a goal's row, multiply the rows linked to that one."""
        goal = [row for row in self.case.goal_rows if content(row) is UNIT or len(polynomial(row)) == 2]
        for start in goal:
            for weight in self._weights(start, 2):
                known = sum(merged(weight, x) in self.case.monomials for x in polynomial(start))
                named = links_in(weight) and not witnesses_in(weight) & self.case.memory.local
                if known > 1 and named and weight_of(weight) is weight and min(weight.value) > 0:
                    near = [row for row in goal if links_in(row) <= links_in(weight) | links_in(start)]
                    for row in _linked(start, near)[:_LONGEST_CHAIN]:
                        self.keep_multiple(weight, row)

    def widen(self, most_new: int, count: int) -> None:
        """Add so many products that bring new monomials, the likeliest first. Later cases have them too."""
        found = [x for x in self._products(most_new) if x[0] and not self.log.has(rules.product, *x[1:])]
        # The goal's own rows may bring one more.
        goal = dict.fromkeys(self.case.goal_rows)
        for row in goal:
            for weight in self._weights(row, most_new + 2):
                new = self._novelty(multiple(weight, row))
                if new == most_new + 1 and not self.log.has(rules.product, weight, row):
                    found.append((most_new, weight, row))
        central = {x for row in (*goal, *self.case.equations) for x in polynomial(row)}

        def rank(new: int, weight: Term, row: Term) -> tuple[int, ...]:
            product = multiple(weight, row)
            apart = central.isdisjoint(x for x in polynomial(product) if len(x.args) > 1)
            return new, apart and row not in goal, not self.case.rows[row], _degree(product)

        found.sort(key=lambda entry: rank(*entry))
        for _, weight, row in found[:count]:
            self.keep_multiple(weight, row)

    def _products(self, most_new: int) -> Iterator[tuple[int, Term, Term]]:
        """Rows, each with a monomial or a short row to multiply it by, after the number of new monomials."""
        binomials = self.short_rows
        for row in self.case.rows:
            weights = {}
            for weight in self._weights(row, most_new + 1):
                new = self._novelty(multiple(weight, row))
                if new <= most_new and self.stays_local(multiple(weight, row)):
                    weights[weight] = new
                    yield new, weight, row
            for other in dict.fromkeys(other for weight in weights for other in binomials.get(weight, ())):
                if all(x in weights or x is UNIT for x in polynomial(other)):
                    yield sum(weights.get(x, 0) for x in polynomial(other)), other, row

    def _weights(self, row: Term, count: int) -> Iterator[Term]:
        """What some of the row's monomials, the rarest, are multiplied by in the case's monomials."""
        terms = polynomial(row)
        if len(terms) < 2:
            return
        found = [
            (min((self.multiples[atom] for atom in anchors(x)), key=len), x) for x in terms if x is not UNIT
        ]
        found.sort(key=lambda pair: len(pair[0]))
        seen = set()
        for multiples, x in found[:count]:
            for mono in multiples:
                weight = cofactor(mono, x)
                if weight is not None and weight not in seen:
                    seen.add(weight)
                    yield weight

    @cached_property
    def short_rows(self) -> dict[Term, list[Term]]:
        """The rows of two monomials that each monomial is in."""
        found: dict[Term, list[Term]] = defaultdict(list)
        for row in self.case.rows:
            if len(polynomial(row)) == 2:
                for mono in polynomial(row):
                    found[mono].append(row)
        return found

    def _novelty(self, product: Term) -> int:
        return sum(x is not UNIT and x not in self.case.monomials for x in polynomial(product))

    def stays_local(self, product: Term) -> bool:
        """Whether at most one local link of each side is in a product."""
        sides = [w.value.value for w in witnesses_in(product) & self.case.memory.local]
        return len(sides) == len(set(sides))


@cache
def anchors(mono: Term) -> tuple[Term, ...]:
    """Atoms of a monomial that are in each of its multiples, or failing that in most."""
    return tuple(atom for atom in mono.args if not invertible(atom)) or mono.args


@cache
def multiple(weight: Term, row: Term) -> Term:
    return as_term(times(polynomial(weight), polynomial(row)))


@cache
def difference(x: Term, y: Term) -> Term:
    return row_of({x: 1, y: -1}) or x


@cache
def _degree(row: Term) -> int:
    return max((sum(map(abs, mono.value)) for mono in polynomial(row)), default=0)


def _linked(start: Term, rows: list[Term]) -> list[Term]:
    """The rows that share a monomial with the first, or with one that does, the nearest first."""
    found = [start]
    for reached in found:
        monos = polynomial(reached).keys() - {UNIT}
        found += [row for row in rows if row not in found and not monos.isdisjoint(polynomial(row))]
    return found
