"""A short formula in min and max that takes given values at some points. It is a guess, yet to be proved."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import TypeVar

from symjunction.algebra.simplify import extremum, size
from symjunction.terms.core import Term
from symjunction.terms.evaluate import Evaluator

T = TypeVar("T")
Bits = int  # a set of points, one bit for each


def bits(tests: Iterable[bool]) -> Bits:
    return sum(1 << index for index, holds in enumerate(tests) if holds)


def lattice_form(pieces: Iterable[Term], targets: Sequence[tuple[Evaluator, Term]]) -> Term | None:
    """A min of maxima of the pieces, or a max of minima, that equals its target at each point.

    A continuous function of these pieces has both forms. None if the points show that there is neither.
    """
    pieces = sorted(dict.fromkeys(pieces), key=size)
    below = {x: bits(value(x) <= value(target) for value, target in targets) for x in pieces}
    above = {x: bits(value(x) >= value(target) for value, target in targets) for x in pieces}
    forms = []
    for outer, inner, sides in (("min", "max", (below, above)), ("max", "min", (above, below))):
        if groups := _groups(*sides, len(targets)):
            forms.append(extremum(outer, (extremum(inner, group) for group in groups)))
    return min(forms, key=size, default=None)


def _groups(below: Mapping[Term, Bits], above: Mapping[Term, Bits], count: int) -> list[tuple[Term, ...]]:
    """Groups whose maxima are nowhere under the target. At each point, one of them is not over it either."""
    everywhere, attained = (1 << count) - 1, {}
    for usable in dict.fromkeys(tuple(x for x in below if below[x] >> i & 1) for i in range(count)):
        group = tuple(_set_cover({x: above[x] for x in usable}, everywhere))
        if not group:
            return []
        attained[group] = reduce(and_, map(below.__getitem__, group))
    return _set_cover(attained, everywhere)


def _set_cover(choices: Mapping[T, Bits], wanted: Bits) -> list[T]:
    """A few of the choices that together have all the bits wanted. Empty if there are none."""
    chosen: list[T] = []
    left = wanted
    while left:
        best = max(choices, key=lambda x: (choices[x] & left).bit_count(), default=None)
        if best is None or not choices[best] & left:
            return []
        chosen.append(best)
        left &= ~choices[best]
    for spare in list(chosen):
        if reduce(or_, (choices[x] for x in chosen if x != spare), 0) & wanted == wanted:
            chosen.remove(spare)
    return chosen
