"""Combinations of a case's sums that may be worth comparing term by term."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    invertible,
    merged,
    monomial,
    over,
    plus,
    powers,
    scaled,
    times,
)
from symjunction.tactics.guided.implicant import GOAL, Implicant
from symjunction.tactics.term_queries import (
    alone,
    atoms_of,
    content,
    is_costly,
    is_level,
    is_proper,
    links_in,
    row_of,
    without,
    witnesses_in,
)
from symjunction.terms.binding import binder
from symjunction.terms.core import M, N, Term

Products = tuple[tuple[Term, Term], ...]  # rows, each after a monomial to multiply it by


class Combination(NamedTuple):
    """A polynomial with a sum in each monomial, and the products that tie it to the case."""

    total: Term
    products: Products = ()
    directed: bool = False  # whether it is known to be this total, and not its negative, that matters
    eliminated: bool = False  # whether a row gives it, perhaps with others


@cache
def sum_in(mono: Term, side: str) -> Term | None:
    """A factor that is a sum over the side. The number of links is one."""
    sums = [x for x in mono.args if (x.op, x.value) == ("sum", side)]
    return next(iter(sums), next((x for x in mono.args if x is (M if side == "A" else N)), None))


@cache
def _sum_part(row: Term, side: str) -> Polynomial:
    return {mono: c for mono, c in polynomial(row).items() if sum_in(mono, side)}


@cache
def links_across(term: Term, side: str) -> frozenset[Term]:
    return frozenset(link for its_side, link in links_in(term) if its_side != side)


def _belong_together(sums: Iterable[Term], side: str) -> bool:
    """Sums at different exits have nothing to do with each other."""
    named = sorted((links_across(x, side) for x in sums), key=len)
    return all(links <= named[-1] for links in named)


def _are_comparable(case: Implicant, monos: tuple[Term, ...], side: str) -> bool:
    kinds = {(case.memory.units.of(mono), _is_curved(mono)) for mono in monos}
    return len(kinds) == 1 and _belong_together(monos, side)


def is_lone(row: Term) -> bool:
    """Whether the row compares one atom with a number."""
    return [mono.value for mono in polynomial(row) if mono is not UNIT] == [(1,)]


def combinations_of(case: Implicant, side: str, widely: bool) -> list[Combination]:
    """The sums in each row, alone and after eliminating what else it holds; then sums singly and in pairs."""
    sums = [atom for atom in case.atoms if (atom.op, atom.value) == ("sum", side)]
    if not sums:
        return []
    rows = [row for row, stated in case.rows.items() if stated]
    found: dict[Term, Products] = {}

    def offer(p: Polynomial, products: Products = ()) -> None:
        total = row_of(p)
        if total is not None and (factor := _common_factor(total, side)) is not UNIT:
            total = row_of(over(p, factor, 1))
            products += ((factor, total),) if total else ()
        if total is not None and any(atom.op == "sum" for atom in atoms_of(total)):
            found.setdefault(total, products)

    for row in rows:
        offer(_sum_part(row, side))
    for total in filter(None, map(_summed, case.universals[side])):
        # What holds at every link holds of the sums, and may bring in a sum over both sides.
        if any(x.op == "sum" and x in case.atoms for x in atoms_of(total)) and _is_double(total):
            offer(polynomial(total))
    for atom in sums:
        offer({alone(atom): 1})
    # A sum that is only ever compared with a number has nothing to do with other sums.
    rows = [row for row in rows if not is_lone(row)]
    linked = {atom for row in rows for atom in atoms_of(row)}
    plain = [alone(atom) for atom in sums if atom in linked]
    multiples = [mono for row in rows if case.rows[row] == GOAL for mono in _sum_part(row, side)]
    for x, y in combinations(dict.fromkeys((*plain, *multiples)), 2):
        if _are_comparable(case, (x, y), side):
            offer({x: 1, y: -1})
    for triple in combinations(plain, 3) if widely else ():
        if _are_comparable(case, triple, side) and len({links_across(x, side) for x in triple}) == 1:
            for negative in triple:
                offer(dict.fromkeys(triple, 1) | {negative: -1})
    pairs = set(found)
    for result in _Elimination(rows, side).results():
        if _belong_together(result.sums, side):
            offer(*result)
    listed = [
        Combination(total, products, eliminated=total not in pairs) for total, products in found.items()
    ]
    return [*listed, *_with_multipliers(case, list(found), side)]


@cache
def _summed(universal: Term) -> Term | None:
    """The sum of what a statement compares with zero at every link."""
    body = universal.args[1].args[0] if universal.args[1].op == "not" else universal.args[1]
    if universal.op != "all" or body.op not in ("le", "lt", "eq") or is_lone(body.args[0]):
        return None
    return normal(binder("sum", universal.value, body.args[0]))


def _is_double(total: Term) -> bool:
    return any(x.op == "sum" for atom in atoms_of(total) if atom.op == "sum" for x in atoms_of(atom.args[1]))


def _with_multipliers(case: Implicant, totals: list[Term], side: str) -> Iterator[Combination]:
    """A curved objective less a multiple of a linear constraint, as in Lagrange's method.

    The multiplier is the slope at a level: twice it or once for a square, its inverse for a quotient.
    """
    levels = [alone(atom) for atom in case.atoms if is_level(atom) and not is_costly(atom)]
    for objective in (total for total in totals if total in case.rows and _is_curved(total)):
        p = scaled(polynomial(objective), -1 if case.values.number(objective) > 0 else 1)
        divides = any(atom.op == "div" for atom, _ in _factors(objective))
        for constraint, level in product(totals, levels):
            q = polynomial(constraint)
            alike = {links_across(mono, side) for mono in q} == {links_across(objective, side)}
            if alike and not _is_curved(constraint) and _varying(constraint) == _varying(objective):
                for k in (1, -1) if divides else (2, -2, 1, -1):
                    total = plus(times({level: k}, q), p)
                    if divides:
                        total = plus(times({level: 1}, p), scaled(q, k))
                    yield Combination(as_term(total), ((level, objective if divides else constraint),), True)


def _factors(total: Term) -> list[tuple[Term, int]]:
    """The atoms in the terms of a total's sums, other than weights, each with its power."""
    bodies = [atom.args[1] for atom in atoms_of(total) if atom.op == "sum"]
    found = [pair for body in bodies for mono in polynomial(body) for pair in powers(mono).items()]
    return [(atom, power) for atom, power in found if not invertible(atom)]


@cache
def _is_curved(total: Term) -> bool:
    return any(power > 1 or atom.op == "div" for atom, power in _factors(total))


@cache
def _varying(total: Term) -> frozenset[Term]:
    parts = (part for atom, _ in _factors(total) for part in (atom.args if atom.op == "div" else (atom,)))
    return frozenset(atom for part in parts for atom in atoms_of(part) if not invertible(atom))


@cache
def _common_factor(total: Term, side: str) -> Term:
    shared = powers(content(total))
    return monomial({atom: k for atom, k in shared.items() if not sum_in(alone(atom), side)})


class _Bound(NamedTuple):
    """Sums that the case compares with some monomial, perhaps by way of others."""

    sums: Polynomial
    products: Products


class _Elimination:
    """Rows with their other monomials replaced by the sums that those are compared with."""

    _MOST = 3  # bounds kept for a monomial

    def __init__(self, rows: list[Term], side: str) -> None:
        self._side = side
        self._rows = [row for row in rows if _sum_part(row, side) or not _names_witness(row, side)]
        self._bounds: dict[Term, list[_Bound]] = defaultdict(list)
        for _ in range(3):
            for mono, found in [pair for row in self._rows for pair in self._solved(row)]:
                known = self._bounds[mono]
                if len(known) < self._MOST and all(found.sums != other.sums for other in known):
                    known.append(found)

    def _bounds_of(self, mono: Term) -> list[_Bound]:
        found = list(self._bounds.get(mono, ()))
        for atom in mono.args:
            weight = without(mono, atom)
            if weight is not UNIT and is_proper(weight):
                for sums, products in self._bounds.get(alone(atom), ()):
                    scaled = tuple((merged(weight, w), row) for w, row in products)
                    found.append(_Bound(times({weight: 1}, sums), scaled))
        return found

    def _substituted(self, row: Term, monos: Iterable[Term]) -> list[_Bound]:
        results = [_Bound(_sum_part(row, self._side), ((UNIT, row),))]
        for mono in monos:
            factor = {UNIT: polynomial(row)[mono]}
            options = [x for x in self._bounds_of(mono) if all(used is not row for _, used in x.products)]
            extended = [
                _Bound(plus(so_far.sums, times(factor, x.sums)), so_far.products + x.products)
                for so_far in results
                for x in options
                if _agrees(x, so_far)
            ]
            results = extended[: self._MOST**2] or results
        return [result for result in results if result.sums]

    def _solved(self, row: Term) -> Iterator[tuple[Term, _Bound]]:
        others = _ground(row, self._side)
        for mono in others:
            rest = [x for x in others if x is not mono]
            if mono not in self._bounds and all(map(self._bounds_of, rest)):
                for sums, products in self._substituted(row, rest):
                    yield mono, _Bound(over(sums, UNIT, -polynomial(row)[mono]), products)

    def results(self) -> Iterator[_Bound]:
        for row in self._rows:
            for sums, products in self._substituted(row, _ground(row, self._side)):
                yield _Bound(sums, tuple((w, used) for w, used in products if w is not UNIT))


def _agrees(bound: _Bound, so_far: _Bound) -> bool:
    """In k·x - x, both x are to be replaced alike."""
    row = bound.products[0][1]
    rivals = [used for _, used in so_far.products[1:] if used is not row]
    return not any(_plain_atoms(row) == _plain_atoms(used) for used in rivals)


@cache
def _plain_atoms(row: Term) -> frozenset[Term]:
    return frozenset(atom for atom in atoms_of(row) if atom.op != "sum")


@cache
def _names_witness(term: Term, side: str) -> bool:
    return any(its_side == side and witnesses_in(link) for its_side, link in links_in(term))


@cache
def _ground(row: Term, side: str) -> tuple[Term, ...]:
    """The row's monomials that are neither sums, nor terms split off from sums, nor constants."""
    sums = _sum_part(row, side)
    return tuple(
        mono
        for mono in polynomial(row)
        if mono is not UNIT and mono not in sums and not (sums and _is_term(mono, side))
    )


def _is_term(mono: Term, side: str) -> bool:
    """Whether the monomial looks like a sum's term at one link."""
    named = [atom for atom in mono.args if any(its_side == side for its_side, _ in links_in(atom))]
    return _names_witness(mono, side) or len(named) == len(mono.args)
