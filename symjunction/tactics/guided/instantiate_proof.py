"""Products for a proof at one size, found by a search in which the sums are not written out.

Written out, a sum hides that its terms are alike. The search for any number of links sees it, and each
product that it takes at some link is offered at every link. Nothing else of that search is used.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

from symjunction.kernel import rules
from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.tactics.guided.search import ModelGuidedSearch
from symjunction.tactics.term_queries import (
    witnesses_in,
)
from symjunction.terms.binding import domain_of
from symjunction.terms.core import SIDES, Term, num, rebuild
from symjunction.terms.expand import expand

_MOST_LINKS = 3  # in one product


class ProofInstantiation:
    """A tactic that notes the products of its search."""

    def __init__(self, guided: ModelGuidedSearch) -> None:
        self._guided = guided
        self._products: list[tuple[Term, ...]] = []

    def __call__(self, goal: Goal) -> Obligation | None:
        log = self._guided.search(goal)
        self._products = log.arguments_of(rules.product)
        return log.obligation

    def products_at(self, m: int, n: int) -> list[tuple[Term, ...]]:
        return list(dict.fromkeys(x for factors in self._products for x in _written_out(factors, m, n)))


def _written_out(factors: tuple[Term, ...], m: int, n: int) -> Iterator[tuple[Term, ...]]:
    witnesses = sorted(frozenset().union(*map(witnesses_in, factors)), key=lambda w: w.key)
    if len(witnesses) <= _MOST_LINKS and all(domain_of(w) in SIDES for w in witnesses):
        ranges = [range(1, m + 1) if domain_of(w) == "A" else range(m + 1, m + n + 1) for w in witnesses]
        for links in product(*ranges):
            chosen = tuple(zip(witnesses, links, strict=True))
            yield tuple(normal(expand(_at_links(factor, chosen), m, n)) for factor in factors)


@cache
def _at_links(term: Term, chosen: tuple[tuple[Term, int], ...]) -> Term:
    if term.op == "witness":
        return num(dict(chosen)[term])
    return rebuild(term, tuple(_at_links(x, chosen) for x in term.args)) if witnesses_in(term) else term
