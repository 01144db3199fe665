"""Facts about sums over any number of links: what holds term by term holds of the sums."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from symjunction.prover import rules
from symjunction.prover.normal import normal, polynomial
from symjunction.prover.polynomials import merged, monomial, powers
from symjunction.tactics.binders import Binders, witnesses_in
from symjunction.tactics.survey import CLEARED, STATED, Survey
from symjunction.terms.binding import binder, bound, domain_of, shift
from symjunction.terms.core import ONE, SIDES, ZERO, M, N, Term, add, eq, le, not_, num, subterms


def _summand(p: Term, side: str) -> Term | None:
    """One term whose sum over the side is the part of the polynomial that is made of such sums."""
    parts, sums = [], 0
    for mono, coefficient in polynomial(p).items():
        for atom, power in powers(mono).items():
            if power == 1 and ((atom.op, atom.value) == ("sum", side) or atom is (M if side == "A" else N)):
                sums += atom.op == "sum"
                body = atom.args[1] if atom.op == "sum" else ONE
                parts.append(num(coefficient) * merged(mono, monomial({atom: 1}), -1) * body)
                break
    if not sums:
        return None
    body = normal(add(*parts))
    coefficients = list(polynomial(body).values())
    return normal(-body) if coefficients and (sum(coefficients) or coefficients[0]) < 0 else body


class Sums:
    def __init__(self, survey: Survey, binders: Binders) -> None:
        self.survey, self.binders = survey, binders

    def compare(self, limit: int, pairs: bool) -> None:
        """Compare the sums within each comparison; with `pairs`, those of two comparisons too."""
        self._commute()
        for side in SIDES:
            links = [x for x, age in self.binders.pools[side].items() if age <= limit]
            links = [x for x in links if not witnesses_in(x) & self.binders.local]
            for body in list(self._bodies(side, pairs)):
                for signed in (body, normal(-body)):
                    self._bound(side, signed, links, limit)

    def _commute(self) -> None:
        for atom, generation in list(self.survey.atoms.items()):
            for mono in polynomial(atom.args[1]) if atom.op == "sum" else ():
                for inner in (x for x, power in powers(mono).items() if x.op == "sum" and power == 1):
                    body = shift(merged(mono, monomial({inner: 1}), -1), 1) * inner.args[1]
                    if generation < 2:
                        self.survey.apply(
                            rules.sums_commute, atom.value, inner.value, body, origin=STATED, generation=2
                        )

    def _bodies(self, side: str, pairs: bool) -> Iterator[Term]:
        groups: dict[frozenset[Term], dict[Term, None]] = defaultdict(dict)
        compared = [p for p, origin in self.survey.compared.items() if origin <= CLEARED]
        alone = [atom for atom in self.survey.atoms if atom.op == "sum"] if pairs else []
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
            if pairs:
                yield from (normal(x - y) for x, y in combinations(bodies, 2))

    def _bound(self, side: str, body: Term, links: list[Term], limit: int) -> None:
        compared = {term.args[0] for term in subterms(body) if term.op in ("le", "lt", "eq")}
        for link in links:
            apart = normal(eq(bound(0, side), link))
            if apart.args[0] in compared:
                self._apply(
                    side, body, link, normal(binder("all", side, le(ZERO, body), not_(apart))), limit, True
                )
        premise = normal(binder("all", side, le(ZERO, body)))
        own = [rules.witness(premise)] if premise.op == "all" else []
        for link in (own + links) or [ONE if side == "A" else normal(M + 1)]:
            self._apply(side, body, link, premise, limit, False)

    def _apply(self, side: str, body: Term, link: Term, premise: Term, limit: int, others_only: bool) -> None:
        if premise.op == "all":
            self.binders.witness(premise, limit, local=True)
        self.survey.apply(rules.sum_bounds_term, side, body, link, others_only, generation=limit + 1)
