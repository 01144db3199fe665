"""Large junctions made of a few kinds of link, described by a small junction with one link of each kind."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from symjunction.definitions import XI
from symjunction.search.points import links, slots
from symjunction.terms.core import FALSE, ZERO, M, Symbol, Term, num, rebuild, truth
from symjunction.terms.evaluate import Point, Slot
from symjunction.terms.expand import combine
from symjunction.terms.symmetry_reduction import Counting, Kinds


class Layout:
    """Each link has the values of its kind, but a turn to a kind of exit is shared among those exits."""

    def __init__(self, upstream: list[int], downstream: list[int]) -> None:
        """Each list says how many links there are of each kind, in the order of their numbers."""
        self.m, self.n = sum(upstream), sum(downstream)
        self.small = len(upstream), len(downstream)
        kinds = [kind for kind, count in enumerate((*upstream, *downstream), 1) for _ in range(count)]
        self.kind = dict(enumerate(kinds, 1))
        self.count = Counter(kinds)

    def spread(self, symbols: Iterable[Symbol], small: Point) -> Point:
        """The large junction's point. What the small one leaves open is as plain as can be."""
        point: dict[Slot, Any] = {}
        for symbol in symbols:
            values = {x[1]: small.get(x, Fraction(symbol.positive)) for x in slots(symbol, *self.small)}
            if symbol.name == XI.name:
                values = {place: value / self.count[place[1]] for place, value in values.items()}
            for slot in slots(symbol, self.m, self.n):
                point[slot] = values[tuple([self.kind[link] for link in slot[1]])]
        return point


class UnknownLink(Exception):
    """Which link a term names depends on the values."""


class Reduction(Counting):
    """Terms about the large junction as terms about the small one, equal wherever they are defined."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.layout = layout
        self._known: dict[tuple[Term, tuple[Any, ...]], Term] = {}

    def kinds(self, side: str) -> Kinds:
        kind, small = self.layout.kind, self.layout.small
        return [[link for link in kind if kind[link] == each] for each in links(side, *small)]

    def trait(self, term: Term, variables: tuple[Any, ...]) -> Any:
        value = self(term, variables)
        return value.value if value.op == "num" else value

    def __call__(self, term: Term, variables: tuple[Any, ...] = ()) -> Term:
        key = (term, variables[: term.loose.bit_length()])
        if key not in self._known:
            self._known[key] = self._reduce(*key)
        return self._known[key]

    def _reduce(self, term: Term, variables: tuple[Any, ...]) -> Term:
        args, layout = term.args, self.layout
        match term.op:
            case "size":
                return num(layout.m if term is M else layout.n)
            case "bound":
                return num(variables[term.value[0]])
            case "link":
                return self(args[0], variables)
            case "symbol":
                return self._symbol(term.value, [self.link(arg, variables) for arg in args])
            case "member" if args[1].op == "set":
                return self(args[1].args[0], (self.link(args[0], variables), *variables))
            case "member":
                return truth(self.link(args[0], variables) in variables[args[1].value[0]])
            case "all" | "sum" | "least" | "greatest":
                cases = []
                for element, count in self.counted(term, variables):
                    if (test := self(args[0], (element, *variables))) is not FALSE:
                        value = self(args[1], (element, *variables))
                        cases.append((test, value * count if term.op == "sum" else value))
                return combine(term.op, cases)
        return rebuild(term, tuple([self(arg, variables) for arg in args]))

    def link(self, term: Term, variables: tuple[Any, ...]) -> int:
        link = self(term, variables)
        if link.op != "num":
            raise UnknownLink
        return int(link.value)

    def _symbol(self, symbol: Symbol, place: list[int]) -> Term:
        layout = self.layout
        if any(x not in links(side, layout.m, layout.n) for x, side in zip(place, symbol.sides, strict=True)):
            return ZERO
        kinds = [layout.kind[link] for link in place]
        return symbol(*kinds) * Fraction(1, layout.count[kinds[1]] if symbol.name == XI.name else 1)
