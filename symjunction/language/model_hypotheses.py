"""Where a statement supposes that flows meet their model's definition.

A junction may have no such flows, and a statement says nothing of flows that do not exist. That must not
excuse the rest of it, so flows are supposed only in the comparisons that evaluate them. Where that excuses
the whole statement anyway, the definition becomes a hypothesis, which suits the prover better.
"""

from collections.abc import Callable, Sequence

from symjunction.language.flows import Copy, Flows
from symjunction.language.guards import negation_inward, wherever_reached
from symjunction.language.skolemize import has_value
from symjunction.language.surface_terms import has
from symjunction.terms.binding import abstract, binder, exists
from symjunction.terms.core import FALSE, TRUE, Term, and_, implies, make, not_, or_
from symjunction.terms.statement import Statement, conjuncts, defined

_REACHED = make("reached")


def with_definitions(flows: Flows, statement: Statement, is_total: Callable[[Term], bool]) -> Statement:
    """The statement, about every choice of flows. `is_total` knows of some terms that they have a value."""
    return _Supposer(flows, is_total).statement(statement) if flows.copies else statement


def _is_any(term: Term) -> bool:
    return term.op == "not" and term.args[0].op == "all"


class _Supposer:
    def __init__(self, flows: Flows, is_total: Callable[[Term], bool]) -> None:
        self.flows, self.is_total = flows, is_total
        self.hypotheses: list[Term] = []
        self.waiting = {copy for copy in flows.copies.values() if not copy.bound}

    def statement(self, original: Statement) -> Statement:
        self._assume(original.hypotheses, original.conclusion)
        self._assume_flows_of(original.conclusion, (), original.conclusion)
        conclusion = self._scoped(original.conclusion)
        if scoped := self._waiting_in(original.conclusion):
            # This leaves out no counterexample, but a witness now has to show that some of the flows exist.
            self.hypotheses.append(or_(not_(conclusion), *map(self._solved, scoped)))
        return Statement(tuple(self.hypotheses), conclusion)

    def _waiting_in(self, term: Term) -> list[Copy]:
        return [copy for copy in self.flows.copies_in(term) if copy in self.waiting]

    def _assume(self, terms: Sequence[Term], conclusion: Term) -> None:
        for index, term in enumerate(terms):
            self._assume_flows_of(term, terms[index:], conclusion)
            self.hypotheses += (*conjuncts(self.flows.definitions(term, self.waiting)), term)

    def _assume_flows_of(self, term: Term, hypotheses: Sequence[Term], conclusion: Term) -> None:
        """Suppose those flows in the term without which the rest of the statement is true."""
        for copy in self.flows.copies_in(term):
            if copy not in self.waiting:
                continue
            ways = [(x, self._always_reached(x, copy)) for x in hypotheses]
            if self._gets_to([*ways, (conclusion, self._excused(conclusion, copy))], copy):
                self.waiting.remove(copy)
                self._assume(conjuncts(copy.definition), FALSE)

    def _always_reached(self, term: Term, copy: Copy) -> bool:
        def demand(part: Term) -> Term:
            return _REACHED if part.op == "symbol" and self.flows.by_symbol.get(part.value) is copy else TRUE

        return not copy.indices and _REACHED in conjuncts(wherever_reached(term, demand))

    def _excused(self, term: Term, copy: Copy) -> bool:
        """Whether the term counts as true wherever these flows do not exist."""
        term = negation_inward(term)
        if term.op == "and":
            return all(self._excused(part, copy) for part in term.args)
        if term.op == "or":
            return self._gets_to([(part, self._excused(part, copy)) for part in term.args], copy)
        if term.op == "all":
            return self._excused(implies(*term.args), copy)
        if _is_any(term):
            return self._excused(not_(implies(*term.args[0].args)), copy)
        return self._always_reached(term, copy)

    def _gets_to(self, ways: list[tuple[Term, bool]], copy: Copy) -> bool:
        """Whether a marked term is first, or else comes after guards that the definition may overtake."""
        for term, marked in ways:
            if marked:
                return True
            if not (copy.present and self._harmless(copy.definition) and self._harmless(term)):
                break
        return False

    def _harmless(self, term: Term) -> bool:
        return self.is_total(term) and all(self.is_total(x.definition) for x in self._used_by(term))

    def _used_by(self, term: Term) -> list[Copy]:
        found = self._waiting_in(term)
        for copy in found:
            found += [other for other in self._waiting_in(copy.definition) if other not in found]
        return found

    def _scoped(self, term: Term) -> Term:
        if not self._waiting_in(term):
            return term
        term = negation_inward(term)
        if term.op == "or":
            return or_(*map(self._scoped, term.args))
        if term.op == "and":
            return and_(*(self._after(term.args[:index], part) for index, part in enumerate(term.args)))
        if term.op == "all":
            return binder("all", term.value, self._scoped(implies(*term.args)))
        if _is_any(term):
            return exists(term.args[0].value, self._scoped(not_(implies(*term.args[0].args))))
        return implies(self.flows.definitions(term, self.waiting), term)

    def _after(self, guards: tuple[Term, ...], part: Term) -> Term:
        """A guard on flows that are no solution is passed, so what it protects then needs no value."""
        scoped, supposed = self._scoped(part), self.flows.definitions(and_(*guards), self.waiting)
        if supposed is TRUE or has_value(part) is TRUE:
            return scoped
        return or_(and_(not_(has_value(part)), not_(supposed)), scoped)

    def _solved(self, copy: Copy) -> Term:
        """That the flows meet their definition, for some values of the indices."""
        found = and_(self.flows.definitions(copy.definition, self.waiting - {copy}), copy.definition)
        for index in copy.indices:
            found = abstract(found, index, index.value[1])
        found = make("holds", (found,)) if has(found, "exists") else and_(defined(found), found)
        for index in reversed(copy.indices):  # the last one abstracted is variable 0
            found = exists(index.value[1], found)
        return found
