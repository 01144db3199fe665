"""Counterexamples and witnesses at sizes that are too large to expand.

Splitting a link into equal parts changes no flow level, and nor does an idle link, so a small point usually
grows into a large one. Where it does not, the solver looks among junctions with only a few kinds of link.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from math import prod
from typing import NamedTuple

from symjunction.definitions import PARAMETERS, STATES, XI
from symjunction.search import find
from symjunction.search.layouts import Layout, Reduction, UnknownLink
from symjunction.search.points import slots
from symjunction.search.shrink import shrink
from symjunction.support.budget import share
from symjunction.terms.core import FALSE, Symbol, Term, and_, not_, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Statement, defined
from symjunction.terms.symmetry_reduction import TooManySubsets

MAX_POINT_LINKS = 100  # a side

Size = tuple[int, int]
Confirm = Callable[[int, int, Point], bool]  # whether a point of that size is what is sought

# How a symbol's value changes when its link is split.
FLOW, LEVEL, TURN = "is divided among the parts", "stays", "is divided among the parts of an exit"
PAIRING = "pairs each part with itself, as a permutation matrix does"
_SUPPLIES = [symbol for symbol in STATES if symbol.name.startswith("s")]
_MAX_GUESSES = 8
_MAX_FAILURES = 5  # at the full size
_MOST_KINDS = 20  # up to so many links a side, the last resort lets them all differ


class _Growth(NamedTuple):
    """One way to make a small junction larger."""

    natures: dict[Symbol, str]
    upstream: int | None  # which link is split, counting from 0; None adds idle links instead
    downstream: int
    scaled: bool  # multiplying every flow keeps the numbers simple, unless the claim has a unit of its own

    def at(self, point: Point, small: Size, size: Size) -> Point:
        (few, exits), (m, n) = small, size
        if self.upstream is None:
            layout = Layout([1] * few + [m - few], _counts(exits, n, self.downstream))
            point, parts = _with_idle_link(point, small, self.natures), {**layout.count, few + 1: 1}
        else:
            layout = Layout(_counts(few, m, self.upstream), _counts(exits, n, self.downstream))
            parts = layout.count
        scale, values = parts[self.upstream + 1] if self.scaled and self.upstream is not None else 1, {}
        for symbol, nature in self.natures.items():
            for slot in slots(symbol, *layout.small):
                counts = [parts[link] for link in slot[1]]
                factor = Fraction(scale, prod(counts)) if nature == FLOW else Fraction(1)
                values[slot] = point[slot] * (Fraction(1, counts[-1]) if nature == TURN else factor)
        spread = dict(layout.spread(self.natures, values))
        for symbol in (symbol for symbol, nature in self.natures.items() if nature == PAIRING):
            for name, (link, other) in slots(symbol, m, n):
                if link != other and layout.kind[link] == layout.kind[other]:
                    spread[name, (link, other)] = Fraction(0)
        return spread


def empty_road(symbols: list[Symbol], m: int, n: int) -> Point:
    """Unit weights, even turns and no traffic. Most models plainly have flows there."""
    point = {slot: Fraction(symbol.positive) for symbol in symbols for slot in slots(symbol, m, n)}
    return point | {slot: Fraction(1, n) for slot in point if slot[0] == XI.name}


def grown(
    symbols: list[Symbol], point: Point, small: Size, size: Size, confirm: Confirm, deadline: float
) -> Point | None:
    """A point of the size that `confirm` accepts, made from that of a small junction."""
    # A witness is shared by claims with the same hypotheses, so it may lack a symbol of the conclusion.
    point = {slot: point.get(slot, Fraction(1)) for symbol in symbols for slot in slots(symbol, *small)}
    next_size, failures = (min(small[0] + 1, size[0]), min(small[1] + 1, size[1])), 0
    for growth in _growths(symbols, small, size):
        if time.monotonic() > deadline or failures == _MAX_FAILURES:
            break
        with suppress(TooManySubsets):
            # The first way usually works. The others fail more cheaply with a single link added.
            if failures and not confirm(*next_size, growth.at(point, small, next_size)):
                continue
            failures += 1
            if confirm(*size, candidate := growth.at(point, small, size)):
                return candidate
    return None


def _growths(symbols: list[Symbol], small: Size, size: Size) -> Iterator[_Growth]:
    """The last link is split first, as claims name the first ones."""
    upstream, downstream = (
        range(few)[::-1] if many > few else [0] for few, many in zip(small, size, strict=True)
    )
    guesses = list(islice(_guesses(symbols), _MAX_GUESSES))
    for natures, a, b, scaled in product(guesses, upstream, downstream, (True, False)):
        yield _Growth(natures, a, b, scaled)
    if size[0] > small[0]:
        yield from (_Growth(natures, None, b, scaled=False) for natures, b in product(guesses, downstream))


def _counts(few: int, many: int, split: int) -> list[int]:
    return [many - few + 1 if link == split else 1 for link in range(few)]


def _with_idle_link(point: Point, small: Size, natures: dict[Symbol, str]) -> Point:
    """One more upstream link: like the last, but with no traffic."""
    few, values = small[0], {}
    for symbol, nature in natures.items():
        for name, place in slots(symbol, few + 1, small[1]):
            source = tuple(link - (link > few) for link in place)
            values[name, place] = point[name, source]
            if few + 1 in place and nature == FLOW and not symbol.positive:
                values[name, place] = point["C", source] if symbol in _SUPPLIES else Fraction(0)
    return values


def _guesses(symbols: list[Symbol]) -> Iterator[dict[Symbol, str]]:
    """What each of the claim's own variables may stand for, the fewest unlikely guesses first."""

    def choices(symbol: Symbol) -> tuple[str, ...]:
        if symbol.name == XI.name:
            return (LEVEL,)  # the layout shares it out
        if symbol in (*PARAMETERS, *STATES):
            return (FLOW,)
        if symbol.sides in (("A", "A"), ("B", "B")):
            return (PAIRING, LEVEL, FLOW)
        if len(symbol.sides) > 1:
            return (TURN, FLOW, LEVEL) if symbol.name.startswith(XI.name) else (FLOW, TURN, LEVEL)
        return (FLOW, LEVEL) if symbol.sides else (LEVEL, FLOW)

    ranked = islice(product(*(list(enumerate(choices(symbol))) for symbol in symbols)), 1000)
    for guess in sorted(ranked, key=lambda guess: sum(rank for rank, _ in guess)):
        yield {symbol: nature for symbol, (_, nature) in zip(symbols, guess, strict=True)}


def counterexample(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    """A simple point with few kinds of link that breaks the statement."""
    formula = statement.formula()
    failures = (and_(defined(formula), not_(formula)), not_(defined(formula)))
    for layout, small, point in _small_points(statement, failures, m, n, deadline, thorough):
        with suppress(TooManySubsets):
            simple = shrink(small, *layout.small, point, deadline, convincing=True)
            if find.breaks(statement, m, n, large := layout.spread(statement.symbols(), simple)):
                return large
    return None


def witness(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    """A point with few kinds of link at which the hypotheses hold."""
    holds = and_(defined(statement.premise()), statement.premise())
    for layout, _, point in _small_points(statement, [holds], m, n, deadline, thorough):
        with suppress(TooManySubsets):
            if find.satisfies(statement, m, n, large := layout.spread(statement.symbols(), point)):
                return large
    return None


def _small_points(
    statement: Statement, wanted: Sequence[Term], m: int, n: int, deadline: float, thorough: bool
) -> Iterator[tuple[Layout, Statement, Point]]:
    """Small junctions at which one of the wanted formulas holds, the fewest kinds of link first.

    Links that the claim names by number, or the first, or the last, stand out.
    """
    named = _named_links(statement, m, n)
    sides = _cuts(m, named, thorough), _cuts(n, {link - m for link in named}, thorough)
    for counts in sorted(product(*sides), key=lambda x: (len(x[0]) + len(x[1]), len(x[0]))):
        if time.monotonic() > deadline:
            return
        layout = Layout(*counts)
        with suppress(TooManySubsets, UnknownLink):
            for formula in (x for x in map(Reduction(layout), wanted) if x is not FALSE):
                small, until = Statement((formula,), FALSE), share(deadline, 1 / 8)
                point = find.witness(small, *layout.small, share(deadline, 1 / 2), thorough=False)
                if point is None and thorough:
                    point = find.witness(small, *layout.small, until, thorough=True)
                if point is not None:
                    yield layout, small, point


def _named_links(statement: Statement, m: int, n: int) -> set[int]:
    reduce, named = Reduction(Layout([m], [n])), set()
    for part in subterms(statement.formula()):
        places = {"symbol": part.args, "member": part.args[:1]}.get(part.op, ())
        for place in (place for place in places if not place.loose):
            with suppress(TooManySubsets, UnknownLink):
                named.add(reduce.link(place, ()))
    return named


def _cuts(size: int, named: set[int], thorough: bool) -> list[list[int]]:
    """Ways to cut a side into runs of links that are alike, each as the lengths of the runs."""
    around = {link - before for link in named for before in (0, 1)}
    ways = [set(), around or {1}]
    if thorough:
        ways += [
            {1},
            {size - 1},
            {size // 2},
            {1, 2},
            around | {1, size - 1},
            set(range(size) if size <= _MOST_KINDS else ()),
        ]
    found = []
    for way in ways:
        ends = sorted({cut for cut in way if 0 < cut < size} | {size})
        found.append(tuple(end - start for start, end in zip([0, *ends], ends, strict=False)))
    return list(map(list, dict.fromkeys(found)))
