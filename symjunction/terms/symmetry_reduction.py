"""Counting links that are alike, so that a binder need not visit all 2^m subsets.

Links are alike for a binder if they have the same values at the point, and nothing under the binder tells
them apart by number. Swapping such links changes no value under the binder. So one link stands for all of its
kind, and one subset for all that take as many of each kind.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from functools import cache
from itertools import product
from math import comb, prod
from typing import Any, NamedTuple

from symjunction.terms.core import BINDERS, SIDE_OF, Term, make

MAX_SUBSETS = 5000  # that one binder visits
_BY_VALUE = frozenset(
    ("add", "mul", "min", "max", "div", "floor", "le", "lt", "eq", "not", "and", "or", "ite", "link")
)

Kinds = list[list[int]]  # the links of one side, in groups
Counted = list[tuple[Any, int]]  # elements, each with the number that it stands for


class TooManySubsets(Exception):
    """Too few links are alike."""


class Trait(NamedTuple):
    """A term that may tell links apart, and the number of the binder's own variables around it."""

    term: Term
    depth: int
    names_link: bool = False  # its value is a link, which is like no other


@cache
def traits(term: Term, side: str, inner: tuple[str, ...]) -> frozenset[Trait]:
    """What must agree among links of the side for a swap to leave the term's value as it is.

    `inner` has the domains of the variables that the swap acts on, innermost first.
    """
    depth, op, args = len(inner), term.op, term.args
    used = term.loose & ((1 << depth) - 1)
    number = Trait(make("bound", (), (0, side)), 1)

    def is_variable(part: Term) -> bool:
        return part.op == "bound" and part.value[0] < depth and inner[part.value[0]] == side

    def under(*parts: Term) -> frozenset[Trait]:
        return frozenset().union(*(traits(part, side, inner) for part in parts))

    if not used:
        return frozenset()
    if op == "bound":
        return frozenset([number] if is_variable(term) else [])
    if op == "symbol":
        return under(*(arg for arg in args if not is_variable(arg)))
    if op == "eq" and all(map(is_variable, args)):
        return frozenset()
    if op == "member":
        link, links = args
        if not links.loose & ((1 << depth) - 1):
            return frozenset([Trait(term, depth)]) if is_variable(link) else under(link)
        own = links.value if links.op == "set" else SIDE_OF[links.value[1]]
        if own != side:
            return under(link, links)
        if is_variable(link):
            return under(links)
        fixed = not link.loose & ((1 << depth) - 1)
        return under(links) | {Trait(link, depth, names_link=True) if fixed else number}
    if op in BINDERS:
        return frozenset().union(*(traits(arg, side, (term.value, *inner)) for arg in args))
    if op not in _BY_VALUE:
        return frozenset([number])
    found = under(*args)
    # A test of one link's number, such as a <= l, tells apart only those that pass from those that fail.
    if number in found and op in ("le", "lt", "eq") and used.bit_count() == 1:
        return frozenset([Trait(term, depth)]) if inner[used.bit_length() - 1] == side else found
    return found


class Counting(ABC):
    """A walk over terms that visits one element of each kind."""

    def __init__(self) -> None:
        self._counts: dict[tuple[Any, ...], Counted] = {}

    @abstractmethod
    def kinds(self, side: str) -> Kinds:
        """The side's links, grouped by their values."""

    @abstractmethod
    def trait(self, term: Term, variables: tuple[Any, ...]) -> Hashable:
        """The term's value."""

    def counted(self, binder: Term, variables: tuple[Any, ...]) -> Counted:
        domain = binder.value
        side = SIDE_OF.get(domain, domain)
        found = traits(binder.args[0], side, (domain,)) | traits(binder.args[1], side, (domain,))
        needed = max(((x.term.loose >> x.depth).bit_length() for x in found), default=0)
        key = (domain, found, variables[:needed])
        if key not in self._counts:
            kinds = self.kinds(side)
            for trait in found:
                kinds = [part for kind in kinds for part in self._split(kind, trait, variables)]
            kinds = sorted(kinds)
            self._counts[key] = subsets(kinds) if domain in SIDE_OF else [(x[0], len(x)) for x in kinds]
        return self._counts[key]

    def _split(self, kind: list[int], trait: Trait, variables: tuple[Any, ...]) -> Kinds:
        if len(kind) == 1:
            return [kind]
        if trait.term.op == "member" and all(arg.op == "bound" for arg in trait.term.args):
            links = variables[trait.term.args[1].value[0] - trait.depth]  # the commonest trait by far
            inside, outside = [x for x in kind if x in links], [x for x in kind if x not in links]
            return [part for part in (inside, outside) if part]
        parts: dict[Hashable, list[int]] = {}
        for link in kind:
            value = self.trait(trait.term, (link,) * trait.depth + variables)
            parts.setdefault(value == link if trait.names_link else value, []).append(link)
        return list(parts.values())


def subsets(kinds: Kinds) -> Counted:
    """A non-empty subset for each choice of how many links of each kind it has, the smallest first."""
    if prod(len(kind) + 1 for kind in kinds) > MAX_SUBSETS:
        raise TooManySubsets
    found = []
    for counts in sorted(product(*(range(len(kind) + 1) for kind in kinds)), key=sum)[1:]:
        taken = list(zip(kinds, counts, strict=True))
        links = frozenset(link for kind, count in taken for link in kind[:count])
        found.append((links, prod(comb(len(kind), count) for kind, count in taken)))
    return found
