"""The comparisons that the solver's values rely on, to make a goal's facts hold."""

from collections.abc import Mapping, Sequence

from symjunction.kernel.normal import polynomial
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT
from symjunction.tactics.solver_values import SolverValues
from symjunction.tactics.term_queries import conditions
from symjunction.terms.core import Term


class Relevancy:
    def __init__(self, obligation: Obligation, follow: Mapping[Term, Sequence[Term]]) -> None:
        """`follow` has, for a term, those that matter wherever it does."""
        self.values, self._follow = SolverValues(obligation, whole=True), follow
        self._used: set[Term] = set()
        self.polynomials: dict[Term, None] = {}
        self.monomials: dict[Term, None] = {UNIT: None}
        for fact in obligation.goal.facts:
            self._rely_on(fact)

    def _rely_on(self, fact: Term) -> None:
        """Use what gives a formula its truth value: one part where one is enough."""
        if fact in self._used:
            return
        self._used.add(fact)
        if fact.op in ("le", "lt", "eq"):
            self._use(fact.args[0])
        elif fact.op in ("and", "or") and self.values.holds(fact) == (fact.op == "or"):
            self._rely_on(next(x for x in fact.args if self.values.holds(x) == (fact.op == "or")))
        else:
            for part in fact.args:
                self._rely_on(part)

    def _use(self, number: Term) -> None:
        if number in self._used:
            return
        self._used.add(number)
        if tests := conditions(number):
            for test in tests:
                self._rely_on(test)
            self._use(self.values.resolved(number))
            return
        self.polynomials[number] = None
        for mono in polynomial(number):
            if mono not in self.monomials:
                self.monomials[mono] = None
                for source in (mono, *mono.args):
                    for part in self._follow.get(source, ()):
                        self._use(part)
        for part in self._follow.get(number, ()):
            self._use(part)
