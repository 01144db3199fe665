"""Links as numbers: they have bounds, they are whole, and equal links have equal values."""

from functools import cache
from itertools import permutations

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import is_integer
from symjunction.tactics.binders import witnesses_in
from symjunction.tactics.guided.implicant import Implicant
from symjunction.terms.binding import rewrite
from symjunction.terms.core import SIDES, Term


@cache
def _renamed(term: Term, x: Term, y: Term) -> Term:
    return normal(rewrite(term, lambda part: y if part is x else part))


def repair_links(case: Implicant) -> None:
    ledger, values, before = case.ledger, case.values, case.ledger.added
    counted = [atom for atom in case.atoms if atom.op == "witness"]
    for link in counted:
        ledger.apply(rules.in_domain, link.value)
    for row in list(case.rows):
        if is_integer(row) and values.number(row) and -1 < values.number(row) < 1:
            ledger.apply(rules.whole_number, row)
    if ledger.added > before:
        return
    for side in SIDES:
        links = [x for x in case.elements[side] if witnesses_in(x) <= set(counted)]
        for x, y in permutations(links, 2):
            # Each link is replaced by the oldest that equals it.
            older = y.op != "witness" or links.index(y) < links.index(x)
            replaceable = x.op == "witness" and older and x not in witnesses_in(y)
            if replaceable and values.number(x) == values.number(y):
                _identify(case, x, y)


def _identify(case: Implicant, x: Term, y: Term) -> None:
    for mono in [mono for mono in case.monomials if x in witnesses_in(mono) and x not in mono.args]:
        difference = normal(mono - _renamed(mono, x, y))
        if case.values.number(difference) or not all(map(case.values.knows, polynomial(difference))):
            case.ledger.apply(rules.equal_links, x, y, mono, True)
        case.add_row(difference)
    for membership in [fact for fact in case.memberships if fact.args[0] is x]:
        case.ledger.apply(rules.equal_links, x, y, membership, False)
