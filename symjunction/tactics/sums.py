"""Facts about sums over any number of links: what holds term by term holds of the sums."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial, positive
from symjunction.kernel.polynomials import powers
from symjunction.tactics.binders import Binders, prefix_ends
from symjunction.tactics.term_index import CLEARED, STATED, TermIndex
from symjunction.tactics.term_queries import (
    atoms_of,
    without,
    witnesses_in,
)
from symjunction.terms.binding import binder, bound, domain_of, instantiate, shift
from symjunction.terms.core import ONE, SIDES, TRUE, ZERO, M, N, Term, add, eq, ite, le, num, subterms


@cache
def _summand(p: Term, side: str) -> Term | None:
    """One term whose sum over the side is the part of the polynomial that is made of such sums."""
    parts, sums = [], 0
    for mono, coefficient in polynomial(p).items():
        for atom, power in powers(mono).items():
            if power == 1 and ((atom.op, atom.value) == ("sum", side) or atom is (M if side == "A" else N)):
                sums += atom.op == "sum"
                body = atom.args[1] if atom.op == "sum" else ONE
                parts.append(num(coefficient) * without(mono, atom) * body)
                break
    if not sums:
        return None
    body = normal(add(*parts))
    coefficients = list(polynomial(body).values())
    return normal(-body) if coefficients and (sum(coefficients) or coefficients[0]) < 0 else body


@cache
def _less_term(total: Term, link: Term) -> Term | None:
    """The polynomial that stands for a sum less its term at the link, in comparisons."""
    return next(iter(normal(eq(total - instantiate(total.args[1], (link,)), ZERO)).args), None)


class Sums:
    def __init__(self, index: TermIndex, binders: Binders) -> None:
        self.index, self.binders = index, binders

    def compare(self, limit: int, reach: int) -> None:
        """Compare the sums within each comparison; with more reach across comparisons, then all sums."""
        if reach:
            self._commute()
            for side in SIDES:
                links = self.binders.links(side, limit)
                for body in list(self._bodies(side, reach)):
                    for part in (body, *_without_edges(side, body, links)):
                        self._bound(side, part, links, limit)
                        self._bound(side, normal(-part), links, limit)

    def bound_denominators(self, limit: int) -> None:
        """A sum of weights is at least each of them: this costs no new link."""
        index = self.index
        below = {x for q in index.atoms if q.op == "div" for x in atoms_of(q.args[1])}
        below |= {x for fact in index.equations for x in atoms_of(fact.args[0])}
        pairs = {x for p in index.compared if len(p.args) == 2 for x in atoms_of(p)}
        for atom in [x for x in index.atoms if x.op == "sum" and x.value in SIDES and x in below]:
            side, body = atom.value, atom.args[1]
            if normal(le(ZERO, body)) is not TRUE:
                continue
            links = self.binders.links(side, limit)
            if not positive(atom):
                self._bound(side, body, prefix_ends(atom) or links, limit)
            for link in links:
                if atom in pairs and _less_term(atom, link) in index.compared:
                    self._bound(side, normal(ite(eq(bound(0, side), link), ZERO, body)), links, limit)

    def _commute(self) -> None:
        for atom, generation in list(self.index.atoms.items()):
            if atom.op == "sum":
                for mono in polynomial(atom.args[1]):
                    for inner in (x for x, power in powers(mono).items() if x.op == "sum" and power == 1):
                        body = shift(without(mono, inner), 1) * inner.args[1]
                        if generation < 2:
                            self.index.apply(
                                rules.sums_commute, atom.value, inner.value, body, origin=STATED, generation=2
                            )

    def _bodies(self, side: str, reach: int) -> Iterator[Term]:
        groups: dict[frozenset[Term], dict[Term, None]] = defaultdict(dict)
        compared = [p for p, origin in self.index.compared.items() if origin <= CLEARED]
        alone = [atom for atom in self.index.atoms if atom.op == "sum"] if reach > 2 else []
        for p in (*compared, *alone):
            body = _summand(p, side)
            if body and body is not ZERO:
                # Sums for different exits have nothing to do with each other.
                across = frozenset(
                    w for w in witnesses_in(body) if domain_of(w) in SIDES and domain_of(w) != side
                )
                groups[across][body] = None
        for bodies in groups.values():
            yield from bodies
            if reach > 1:
                yield from (normal(x - y) for x, y in combinations(bodies, 2))

    def _bound(self, side: str, body: Term, links: list[Term], limit: int) -> None:
        premise = normal(binder("all", side, le(ZERO, body)))
        own = [self.binders.witness(premise, limit, local=True)] if premise.op == "all" else []
        for link in (own + links) or [ONE if side == "A" else normal(M + 1)]:
            self.index.apply(rules.sum_bounds_term, side, body, link, generation=limit + 1)


def _without_edges(side: str, body: Term, links: list[Term]) -> Iterator[Term]:
    """The summand less its term at a link where a prefix ends: there, two prefixes differ."""
    edges = {term.args[0] for term in subterms(body) if term.op in ("le", "lt")}
    if len(edges) > 1:
        for link in links:
            here = normal(eq(bound(0, side), link))
            if here.args[0] in edges:
                yield normal(ite(here, ZERO, body))
