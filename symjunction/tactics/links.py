"""Links as numbers: they have bounds, they are whole, and equal links have equal values."""

from functools import cache
from itertools import permutations

from symjunction.prover import rules
from symjunction.prover.normal import polynomial
from symjunction.prover.polynomials import is_integer
from symjunction.tactics.binders import Binders, witnesses_in
from symjunction.tactics.guess import Guess
from symjunction.tactics.survey import Survey
from symjunction.terms.binding import rewrite
from symjunction.terms.core import SIDES, Term


@cache
def _renamed(mono: Term, x: Term, y: Term) -> Term | None:
    return next(iter(polynomial(rewrite(mono, lambda part: y if part is x else part))), None)


class Links:
    def __init__(self, survey: Survey, binders: Binders) -> None:
        self.survey, self.binders = survey, binders
        self._counted: set[Term] = set()  # the witnesses that are compared as numbers

    def bound(self) -> None:
        survey = self.survey
        self._counted = {
            w for p in survey.compared for x in polynomial(p) for w in x.args if w.op == "witness"
        }
        for x in (x for side in SIDES for x in self.binders.pools[side] if x in self._counted):
            survey.apply(rules.in_domain, x.value)

    def repair(self, guess: Guess) -> bool:
        """Add the facts about links that the guess breaks, and say whether there were any."""
        survey, added = self.survey, False
        for p in [
            p for p in survey.compared if is_integer(p) and -1 < guess.number(p) < 1 and guess.number(p)
        ]:
            added |= survey.apply(rules.whole_number, p)
        for side in () if added else SIDES:
            links = [x for x in self.binders.pools[side] if witnesses_in(x) <= self._counted]
            for x, y in permutations(links, 2):
                if x.op == "witness" and guess.number(x) == guess.number(y) and x not in witnesses_in(y):
                    added |= self._identify(x, y, guess)
        return added

    def _identify(self, x: Term, y: Term, guess: Guess) -> bool:
        survey, added = self.survey, False
        for mono in [mono for mono in survey.monomials if x in witnesses_in(mono)]:
            other = _renamed(mono, x, y)
            if other in survey.monomials and other and guess.monomial(other) != guess.monomial(mono):
                added |= survey.apply(rules.equal_links, x, y, mono, True)
        for membership in [fact for fact in survey.memberships if fact.args[0] is x]:
            added |= survey.apply(rules.equal_links, x, y, membership, False)
        return added
