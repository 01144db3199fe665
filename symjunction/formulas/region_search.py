"""Finding the regimes of piecewise terms: by walking from each into its neighbours, or else by branching.

A regime is all the points that share one formula, however the mins and maxes arrive at it. From a point
inside, look in many directions; where the formula changes, bisect to find the comparison that flips. So
only real borders are collected, and the work grows with the regimes, not with the ways through the term.

The walk is guesswork in floating point, and assumes that each regime is an intersection of inequalities.
The kernel has the last word.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from symjunction.algebra.choices import first_choice, outcomes
from symjunction.algebra.fractions import ratio, terms_of, written
from symjunction.algebra.positivity import always_defined, plainly, signed_factors
from symjunction.algebra.simplify import COMPARISONS, order, sides, simplify, size
from symjunction.definitions import SUPPLY
from symjunction.formulas.pieces import Piece, Regime, floats
from symjunction.formulas.proving import check_condition
from symjunction.models.domain import Domain, parameters_in, replaced
from symjunction.search.points import slot
from symjunction.support.errors import InputError
from symjunction.tactics.extrema import Clearing
from symjunction.terms.core import TRUE, Term, and_, le, lt, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.statement import conjuncts, defined

MAX_CASES = 256

_DIRECTIONS = 24  # random ones, besides those along the axes
_HALVINGS = 30


def require_few(cases: int) -> None:
    if cases > MAX_CASES:
        raise InputError(f"there are more than the limit of {MAX_CASES} cases")


def branches(
    domain: Domain, terms: tuple[Term, ...], seconds: float, known: Term = TRUE, total: bool = True
) -> list[Regime]:
    """Follow each outcome of each choice that is possible where `known` holds. It may cut a regime in parts.

    Unless the terms are `total`, each branch says too that its choices have a value.
    """

    def under(path: tuple[Term, ...], rest: tuple[Term, ...]) -> list[Regime]:
        if (choice := next(filter(None, map(first_choice, rest)), None)) is None:
            return [Regime(path, rest)]
        if total and choice.op == "ite":  # one comparison at a time keeps each condition a list of them
            choice = next(x for x in subterms(choice.args[0]) if x.op in COMPARISONS)
        found = []
        for condition, value in outcomes(choice):
            further = (
                *path,
                *conjuncts(condition if total else and_(plainly(defined(condition)), condition)),
            )
            if not check_condition(domain, and_(known, *further), seconds, Clearing()).proved:
                found += under(further, tuple(replaced(term, {choice: value}) for term in rest))
                require_few(len(found))
        if total and len({tuple(simplify(x, domain.rows) for x in each.values) for each in found}) == 1:
            return [Regime(path, found[0].values)]
        return found

    return under((), terms)


class Lost(Exception):
    """A regime is no intersection of inequalities, as far as the walk can tell."""


@dataclass(eq=False)
class _FoundRegime:
    values: tuple[Term, ...]
    point: Point
    borders: dict[Term, Term] = field(default_factory=dict)  # a polynomial: the comparison that it decides
    beyond: list[Point] = field(default_factory=list)

    def bound(self, border: Term, comparison: Term, beyond: Point) -> None:
        self.beyond.append(beyond)
        self.borders[border] = comparison

    def admits(self, point: Point) -> bool:
        return all(floats(x).at(point)(x) for x in self.borders.values())


def _between(x: Point, y: Point, share: float = 0.5) -> Point:
    return {name: value + (y[name] - value) * share for name, value in x.items()}


def walk(domain: Domain, terms: Sequence[Term], seed: int) -> list[Regime]:
    """The regimes that a walk finds. Raises Lost."""
    return _Walk(domain, terms, seed).regimes()


class _Walk:
    def __init__(self, domain: Domain, terms: Sequence[Term], seed: int) -> None:
        self.domain, self.terms, self.rng = domain, terms, random.Random(seed)
        self.floats = floats(*terms)
        self.found: list[_FoundRegime] = []
        self._by_values: dict[tuple[Term, ...], _FoundRegime] = {}
        self._by_print: dict[tuple[Fraction, ...], _FoundRegime] = {}
        # Formulas that agree at two random points are taken to be the same.
        self._probes = [Evaluator(domain.m, domain.n, domain.sample(self.rng)) for _ in range(2)]
        self._targets = [self._sample() for _ in range(6 * _DIRECTIONS)]

    def regimes(self) -> list[Regime]:
        for point in self._targets:
            self._regime(point)
        for regime in self.found:  # which grows meanwhile
            for target in self._directions(regime.point):
                self._look(regime, target)
        if not all(self._regime(point).admits(point) for point in self._targets):
            raise Lost
        return [Regime(tuple(x.borders.values()), x.values, x.point, tuple(x.beyond)) for x in self.found]

    def _sample(self) -> Point:
        return {
            name: float(x) * (1 - self.rng.random() * 1e-4 * (name[0] in "ds"))
            for name, x in self.domain.sample(self.rng).items()
        }

    def _regime(self, point: Point) -> _FoundRegime:
        values = tuple(map(Piece(self.floats.at(point)), self.terms))
        if values not in self._by_values:
            try:
                fingerprint = tuple(probe(value) for probe in self._probes for value in values)
            except Undefined:
                raise Lost from None
            if fingerprint not in self._by_print:
                require_few(len(self.found) + 1)
                self.found.append(self._by_print.setdefault(fingerprint, _FoundRegime(values, point)))
            self._by_values[values] = self._by_print[fingerprint]
        return self._by_values[values]

    def _directions(self, start: Point) -> Iterator[Point]:
        for name, links in (slot(x) for x in self.domain.parameters if not x.value.positive):
            end = start.get(("C", links), 1)  # a variable may belong to no link
            for share in (0.001, 0.999):
                yield {**start, (name, links): end * (share + self.rng.uniform(-1e-4, 1e-4))}
        yield from self.rng.sample(self._targets, _DIRECTIONS)

    def _look(self, regime: _FoundRegime, target: Point) -> None:
        """Go towards the target as far as the known borders allow, and add any border passed on the way."""
        while True:
            inside, outside = regime.point, target
            for _ in range(0 if regime.admits(target) else 10):
                middle = _between(inside, outside)
                inside, outside = (middle, outside) if regime.admits(middle) else (inside, middle)
            target = target if regime.admits(target) else _between(regime.point, inside, 0.999)
            if self._regime(target) is regime or not self._cross(regime, target):
                return

    def _cross(self, regime: _FoundRegime, outside: Point) -> bool:
        """Find the border on the way to a point outside, and say whether it is new."""
        inside = regime.point
        for _ in range(_HALVINGS):
            middle = _between(inside, outside)
            inside, outside = (middle, outside) if self._regime(middle) is regime else (inside, middle)
        known = len(regime.borders)
        for side, here, there in ((regime, inside, outside), (self._regime(outside), outside, inside)):
            found = sorted(self._flips(here, there), key=lambda pair: _complexity(pair[1]))
            if found and found[0][0] not in side.borders:
                side.bound(*found[0], there)
                if not side.admits(side.point):
                    raise Lost
        return len(regime.borders) > known

    def _flips(self, here: Point, there: Point) -> Iterator[tuple[Term, Term]]:
        """The comparisons that hold here and fail there, each after the polynomial that changes sign."""
        for x, y in Piece(self.floats.at(here)).near_ties(self.terms):
            signed = signed_factors(ratio(x - y))
            for border in signed:
                value = _value(border, here)
                if value * _value(border, there) < 0:
                    plain = signed == {border: 1} and always_defined(x - y)
                    low, high = (x, y) if plain else sides(terms_of(border))[:: 1 if value < 0 else -1]
                    yield border, (le if _rises(border, here) == (value > 0) else lt)(low, high)


def _value(polynomial: Term, point: Point) -> float:
    term = written(polynomial)
    return float(floats(term).at(point)(term))


def _rises(border: Term, point: Point) -> bool:
    """Whether the polynomial grows when a tie is broken.

    A tie goes to the regime reached by raising the last supply a little, or if that changes nothing the
    one before, and so on; then by lowering demands and weights. One rule for all borders makes a partition.
    """
    x = max(parameters_in(border), key=lambda x: (x.value == SUPPLY, not x.value.positive, order(x)))
    moved = {**point, slot(x): point[slot(x)] + (1e-6 if x.value == SUPPLY else -1e-6)}
    return _value(border, moved) > _value(border, point)


def _complexity(comparison: Term) -> tuple[int, int]:
    return sum(part.op == "div" for part in subterms(comparison)), size(comparison)
