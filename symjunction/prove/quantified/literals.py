"""Particular links, sets and values as terms."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import product

from symjunction.search.points import slots
from symjunction.terms.binding import bound, rewrite
from symjunction.terms.core import Symbol, Term, and_, eq, ite, make, num, or_, subterms
from symjunction.terms.evaluate import Evaluator, Point


def literal(element: int | frozenset[int], m: int) -> Term:
    if isinstance(element, int):
        return num(element)
    side = "A" if min(element) <= m else "B"
    return make("set", (or_(*(eq(bound(0, side), num(link)) for link in sorted(element))),), side)


def fillings(node: Term, m: int, n: int) -> Iterator[Callable[[Term], Term]]:
    """For each choice of the links and sets around an `exists`, what puts them into a term."""
    holes = [part for part in subterms(node) if part.op == "placeholder"]
    elements = Evaluator(m, n, {}).elements
    for choice in product(*(elements(hole.value[1]) for hole in holes)):
        yield partial(_filled, {hole: literal(x, m) for hole, x in zip(holes, choice, strict=True)})


def _filled(values: dict[Term, Term], term: Term) -> Term:
    return rewrite(term, lambda part: values.get(part, part)) if values else term


def numbers_of(symbols: list[Symbol], point: Point, m: int, n: int) -> dict[Symbol, Term] | None:
    """The symbols' values at the point, as `at` takes them, if all are rational."""
    values = {x(*slot[1]): point[slot] for x in symbols for slot in slots(x, m, n)}
    if not all(isinstance(value, int | Fraction) for value in values.values()):
        return None
    return by_link({place: num(value) for place, value in values.items()})


def by_link(values: Mapping[Term, Term]) -> dict[Symbol, Term]:
    """From a term for each place, such as y[2], to one term for each symbol."""
    found: dict[Symbol, Term] = {}
    first: dict[Symbol, Term] = {}
    for place, value in values.items():
        symbol = place.value
        if first.setdefault(symbol, value) is value:
            found.setdefault(symbol, value)
        else:
            here = (eq(bound(index, symbol.sides[index]), link) for index, link in enumerate(place.args))
            found[symbol] = ite(and_(*here), value, found[symbol])
    return found
