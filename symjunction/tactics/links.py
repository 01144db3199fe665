"""Links as numbers: they have bounds, they are whole, and equal links have equal values."""

from functools import cache
from itertools import combinations

from symjunction.kernel import rules
from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import is_integer
from symjunction.tactics.binders import Binders, witnesses_in
from symjunction.tactics.solver_values import SolverValues
from symjunction.tactics.term_index import TermIndex
from symjunction.terms.binding import rewrite
from symjunction.terms.core import SIDES, Term


@cache
def _renamed(mono: Term, x: Term, y: Term) -> Term | None:
    return next(iter(polynomial(rewrite(mono, lambda part: y if part is x else part))), None)


class Links:
    def __init__(self, inventory: TermIndex, binders: Binders) -> None:
        self.inventory, self.binders = inventory, binders
        self._counted: set[Term] = set()  # the witnesses that are compared as numbers

    def bound(self) -> None:
        inventory = self.inventory
        self._counted = {atom for atom in inventory.atoms if atom.op == "witness"}
        for x in (x for side in SIDES for x in self.binders.pools[side] if x in self._counted):
            inventory.apply(rules.in_domain, x.value)

    def repair(self, values: SolverValues) -> bool:
        """Add the facts about links that the solver's values break, and say whether there were any."""
        inventory, local, added = self.inventory, self.binders.local, False
        for p in list(filter(is_integer, inventory.compared)):
            if -1 < values.number(p) < 1 and values.number(p):
                added |= inventory.apply(rules.whole_number, p)
        if added:
            return True
        for side in SIDES:
            links = [x for x in self.binders.pools[side] if witnesses_in(x) <= self._counted]
            for x, y in combinations(links, 2):
                if witnesses_in(x) & local and witnesses_in(y) & local:
                    continue
                if x.op != "witness" or x in witnesses_in(y):
                    x, y = y, x
                if x.op == "witness" and x not in witnesses_in(y) and values.number(x) == values.number(y):
                    added |= self._identify(x, y, values)
        return added

    def _identify(self, x: Term, y: Term, values: SolverValues) -> bool:
        inventory, added = self.inventory, False
        for mono in [mono for mono in inventory.monomials if x in witnesses_in(mono)]:
            other = _renamed(mono, x, y)
            if other in inventory.monomials and other and values.monomial(other) != values.monomial(mono):
                added |= inventory.apply(rules.equal_links, x, y, mono, True)
        for membership in [fact for fact in inventory.memberships if fact.args[0] is x]:
            added |= inventory.apply(rules.equal_links, x, y, membership, False)
        return added
