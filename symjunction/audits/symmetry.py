"""Renumbering the links, and the two shortcuts that rest on it. Proofs depend on both.

Symmetry is judged between any two inputs of the domain that differ by a renumbering. A few renumberings
can stand for all, but only by way of inputs that are in the domain, where the model is defined, and with
no tolerance. And in an exactly symmetric model, on a domain that treats all links alike, a fault at any
link is one at the first.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, permutations, product
from typing import Any, NamedTuple

from symjunction.kernel.normal import normal
from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.support.results import Result
from symjunction.terms.core import FALSE, Term, and_
from symjunction.terms.statement import conjuncts

GROUNDS = ("defined", "symmetry")
MAX_RENUMBERINGS = 15_000  # 5×5 has 14,400

Order = tuple[int, ...]  # for each link from 0, the link whose values it takes


class Renumbering(NamedTuple):
    order: Order
    m: int
    sides: tuple[tuple[str, ...], ...]  # for each of the model's variables, the links of each index

    @property
    def fault(self) -> str:
        moved = [(old + 1, new + 1) for new, old in enumerate(self.order) if old != new]
        if len(moved) == 2:
            return f"swapping links {moved[0][1]} and {moved[1][1]} does not just swap their flows"
        old, new = (", ".join(map(str, links)) for links in zip(*sorted(moved), strict=True))
        return f"renumbering links {old} as {new} does not just renumber the flows"

    def of(self, values: Any, *sides: str) -> Any:
        if not sides:
            return values
        upstream, downstream = self.order[: self.m], [i - self.m for i in self.order[self.m :]]
        order = {"A": upstream, "B": downstream, "AB": self.order}[sides[0]]
        return tuple(self.of(values[i], *sides[1:]) for i in order)

    def of_inputs(self, inputs: Inputs) -> Inputs:
        d, s, C, xi, p, extra = inputs
        extra = tuple((name, self.of(x, *sides)) for (name, x), sides in zip(extra, self.sides, strict=True))
        of = self.of
        return Inputs(of(d, "A"), of(s, "B"), of(C, "AB"), of(xi, "A", "B"), p and of(p, "A"), extra)

    def of_flows(self, flows: Flows) -> Flows:
        received = flows.received and self.of(flows.received, "B")
        return Flows(self.of(flows.out, "A"), self.of(flows.turns, "A", "B"), received)


def treats_links_alike(domain: Domain) -> bool:
    return all(_keeps(domain, _staying(domain, order)) for order in _swaps(domain))


def renumberings(domain: Domain, chained: bool) -> list[Renumbering] | None:
    """Enough to stand for all, or None if that is too many. `chained`: two may stand for their product."""
    if chained and treats_links_alike(domain):
        return [_renumbering(domain, order) for order in _swaps(domain)]
    orders = list(islice(_plausible(domain), MAX_RENUMBERINGS + 1))
    if len(orders) > MAX_RENUMBERINGS:
        return None
    orders.sort(key=lambda order: sum(old != new for new, old in enumerate(order)))
    identity, *others = orders
    conditions = {order: x for order in others if normal(x := _staying(domain, order)) is not FALSE}
    # Those that keep the whole domain form a group. With them, any other stands for its double coset.
    generators: list[Order] = []
    covered = {identity}
    for order, condition in conditions.items():
        if chained and order not in covered and _keeps(domain, condition):
            generators.append(order)
            covered = _reached([identity], generators)
    chosen = list(generators)
    for order in conditions:
        if order not in covered:
            chosen.append(order)
            inverse = tuple(map(order.index, range(len(order))))
            covered |= _reached([order, inverse], generators)
    return [_renumbering(domain, order) for order in chosen]


def _renumbering(domain: Domain, order: Order) -> Renumbering:
    def sides(name: str) -> tuple[str, ...]:
        first, *others = (x.sides for x in domain.variables if x.name == name)
        return ("AB",) if others else first

    return Renumbering(order, domain.m, tuple(map(sides, domain.keywords)))


def _swaps(domain: Domain) -> Iterator[Order]:
    """The swaps of neighbours. Every renumbering is a sequence of them."""
    links = range(domain.m + domain.n)
    for i in links[:-1]:
        if i != domain.m - 1:
            yield (*links[:i], i + 1, i, *links[i + 2 :])


def _plausible(domain: Domain) -> Iterator[Order]:
    """Every renumbering, but those that put one fixed capacity or turn in the place of another."""
    m, inputs = domain.m, domain.inputs

    def clash(old: Iterable[Term], new: Iterable[Term]) -> bool:
        return any(x is not y and x.op == y.op == "num" for x, y in zip(old, new, strict=True))

    def side(links: range) -> list[Order]:
        own = [inputs.C[i] for i in links]
        return [order for order in permutations(links) if not clash(own, (inputs.C[i] for i in order))]

    turns = [x for row in inputs.xi for x in row]
    for upstream, downstream in product(side(range(m)), side(range(m, m + domain.n))):
        if not clash(turns, (inputs.xi[a][b - m] for a in upstream for b in downstream)):
            yield upstream + downstream


def _staying(domain: Domain, order: Order) -> Term:
    """The condition for an input of the domain to stay in it."""
    return domain.allows(_renumbering(domain, order).of_inputs(domain.inputs))


def _keeps(domain: Domain, condition: Term) -> bool:
    """Whether the condition only repeats the domain's hypotheses."""
    return set(conjuncts(normal(condition))) <= set(conjuncts(normal(and_(*domain.hypotheses))))


def _reached(start: Sequence[Order], generators: Sequence[Order]) -> set[Order]:
    found, pending = set(start), list(start)
    while pending:
        order = pending.pop()
        for step in generators:
            new = {tuple(order[i] for i in step), tuple(step[i] for i in order)} - found
            found |= new
            pending += new
    return found


def may_apply(results: Mapping[str, Result]) -> bool:
    """Whether nothing known so far rules out judging one link for all. While so, the others can wait."""
    return all(results[name].verdict == "proved" for name in GROUNDS if name in results)


def applies(results: Mapping[str, Result]) -> bool:
    return all(name in results and results[name].verdict == "proved" for name in GROUNDS)
