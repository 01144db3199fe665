"""Products that a row's own form calls for: by its mins and maxes, its factors and its squares."""

from collections.abc import Collection
from functools import cache
from itertools import combinations, permutations

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import UNIT, as_term, invertible, merged, monomial, over, powers
from symjunction.tactics.guided.arithmetic import Arithmetic, anchors, difference, multiple
from symjunction.tactics.term_queries import (
    alone,
    atoms_of,
    cofactor,
    content,
    is_level,
    links_in,
    row_of,
    weight_of,
    witnesses_in,
)
from symjunction.terms.core import Term, add, mul, num


class ProductLemmas:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.case = arithmetic, arithmetic.case
        self.log, self.values = arithmetic.log, arithmetic.values

    def distribute(self) -> None:
        """Carry a factor into a min or max, where a row has no common factor to drop instead."""
        for row, stated in self.case.rows.items():
            if stated and content(row) is UNIT:
                for weight, gap in _choices(row):
                    choice = row_of(polynomial(self.values.resolved(gap)))
                    if choice is not None and not self.log.has(rules.product, weight, choice):
                        self.arithmetic.keep_multiple(weight, choice)
                for weight, atom in _ranges(row):
                    for choice in self._instances(atom, weight):
                        self.arithmetic.keep_multiple(weight, choice)

    def _instances(self, atom: Term, weight: Term) -> list[Term]:
        """The rows that compare a min or max over links with one of its terms, at the weight's links."""
        sides = {side for side, _ in links_in(weight)}
        return [
            row
            for row in self.arithmetic.short_rows.get(alone(atom), ())
            if all(x in links_in(weight) or x[0] not in sides for x in links_in(row))
        ]

    def distribute_at_named_links(self) -> None:
        """Carry a factor into a min or max, to the argument that it is equal to."""
        for mono in self.case.monomials:
            if not witnesses_in(mono) & self.case.memory.local:
                for weight, gap in _choices(mono):
                    choice = row_of(polynomial(self.values.resolved(gap)))
                    if choice is not None and not self.values.number(choice):
                        self.arithmetic.keep_multiple(weight, choice)

    def use_equations(self) -> None:
        """Where two monomials at given links are equal, put one for the other in every product."""
        for row in self.case.equations:
            if row in self.case.rows and len(polynomial(row)) == 2 and _is_at_given_links(row):
                first = next(x for x in polynomial(row) if x is not UNIT)
                anchor = min((self.arithmetic.multiples[atom] for atom in anchors(first)), key=len)
                for weight in (cofactor(mono, first) for mono in anchor):
                    if weight and self.arithmetic.stays_local(weight) and not _inverts(weight):
                        self.arithmetic.keep_multiple(weight, row)

    def factor(self) -> None:
        """Where a row is a product of two differences, its sign follows from theirs."""
        for row, stated in self.case.rows.items():
            if stated and (factors := _factors(row)):
                self.log.apply(rules.product, *factors)
                for factor in factors:
                    self.case.memory.keep(row, factor)

    def square(self) -> None:
        """Where a row has two squares, the square of the difference is not negative."""
        for row in [row for row, stated in self.case.rows.items() if stated]:
            roots = [root for mono in polynomial(row) if (root := _root(mono))]
            for x, y in combinations(roots, 2):
                gap = difference(x, y)
                self.log.apply(rules.product, gap, gap)
                self.case.memory.keep(row, gap)
                self.case.memory.keep(row, multiple(gap, gap))

    def compare_levels(self) -> None:
        """At a given link, compare the two arguments of a min or max with their weight divided out."""
        for atom in self.case.atoms:
            if atom.op in ("min", "max") and len(atom.args) == 2 and _is_at_given_links(atom):
                row = row_of(polynomial(self.values.resolved(normal(atom.args[0] - atom.args[1]))))
                weights = [weight_of(x) for x in polynomial(row) if weight_of(x) is not UNIT] if row else []
                if row and len(weights) == 1 and len(polynomial(row)) == 2:
                    self.arithmetic.multiply(merged(UNIT, weights[0], -1), row)
                    level = multiple(merged(UNIT, weights[0], -1), row)
                    self.case.memory.keep(row_of(polynomial(normal(atom - atom.args[0]))) or row, level)

    def unfold(self) -> None:
        """Put arguments in place of a row's mins and maxes, where that leaves a factor to drop.

        What is left may be a relation between levels, which then carries over to other links.
        """
        for row, stated in list(self.case.rows.items()):
            atoms = [x for x in atoms_of(row) if x.op in ("min", "max") and not is_level(x)]
            if len(atoms) > 1 and (stated or not witnesses_in(row) & self.case.memory.local):
                for choose in (self._equal_argument, _argument_with_level):
                    self._unfold(row, {x: self.values.resolved(choose(x)) for x in atoms})

    def _equal_argument(self, atom: Term) -> Term:
        return (min if atom.op == "min" else max)(atom.args, key=self.values.number)

    def _unfold(self, row: Term, chosen: dict[Term, Term]) -> None:
        unfolded = row_of(polynomial(_replaced(row, tuple(chosen.items()))))
        if unfolded is not None and content(unfolded) is not UNIT and not self._is_kept(row, unfolded):
            self.case.memory.keep(row, unfolded)
            self.case.add_row(unfolded)
            for weight, gap in _choices(row):
                if choice := row_of(polynomial(self.values.resolved(gap))):
                    self.arithmetic.multiply(weight, choice)

    def _is_kept(self, row: Term, other: Term) -> bool:
        return other in self.case.memory.multiples.get(row, ())


@cache
def _choices(row: Term) -> tuple[tuple[Term, Term], ...]:
    """For each multiple of a min or max of plain numbers: the factor, and the extremum less an argument."""
    found = []
    for mono in polynomial(row):
        for atom in mono.args:
            weight = cofactor(mono, alone(atom))
            if weight and atom.op in ("min", "max") and not is_level(atom):
                found += [(weight, normal(atom - arg)) for arg in atom.args]
    return tuple(found)


@cache
def _ranges(row: Term) -> tuple[tuple[Term, Term], ...]:
    """The multiples in a row of a min or max over links that itself names a link: factor and extremum."""
    return tuple(
        (weight, atom)
        for mono in polynomial(row)
        for atom in mono.args
        if atom.op in ("least", "greatest") and links_in(atom) and (weight := cofactor(mono, alone(atom)))
    )


@cache
def _factors(row: Term) -> tuple[Term, Term] | None:
    terms = polynomial(row)
    if len(terms) != 4 or content(row) is not UNIT:
        return None
    first, *others = terms
    for second, third, fourth in permutations(others):
        proportional = terms[first] * terms[fourth] == terms[second] * terms[third]
        if proportional and merged(first, fourth) is merged(second, third):
            pairs = [as_term({first: terms[first], x: terms[x]}) for x in (second, third)]
            left, right = (as_term(over(polynomial(pair), content(pair), 1)) for pair in pairs)
            return left, right
    return None


@cache
def _root(mono: Term) -> Term | None:
    if mono is UNIT or any(power % 2 for power in mono.value):
        return None
    return monomial({atom: power // 2 for atom, power in powers(mono).items()})


@cache
def _argument_with_level(atom: Term) -> Term:
    return max(atom.args, key=lambda arg: any(map(is_level, atoms_of(arg))))


@cache
def _replaced(row: Term, chosen: tuple[tuple[Term, Term], ...]) -> Term:
    values = dict(chosen)
    terms = (
        mul(num(c), *(values.get(atom, atom) for atom in mono.args if atom in values), _without(mono, values))
        for mono, c in polynomial(row).items()
    )
    return normal(add(*terms))


def _without(mono: Term, atoms: Collection[Term]) -> Term:
    """The monomial with one factor fewer of each of the atoms that it has."""
    return monomial({atom: power - (atom in atoms) for atom, power in powers(mono).items()})


def _inverts(mono: Term) -> bool:
    return any(power < 0 for power in mono.value) and all(map(invertible, mono.args))


@cache
def _is_at_given_links(term: Term) -> bool:
    """Whether the term names a link, on some side, by number only."""
    sides = {side for side, _ in links_in(term)}
    return bool(sides - {side for side, link in links_in(term) if witnesses_in(link)})
