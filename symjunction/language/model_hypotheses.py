"""Where a statement supposes that flows meet their model's definition.

A junction may have no such flows, and a statement says nothing of flows that do not exist. That must not
excuse the rest of it, so flows are supposed only in the parts that speak of them.
"""

from symjunction.language.flows import Copy, Flows
from symjunction.language.guards import conjuncts, negation_inward, wherever_reached
from symjunction.language.surface_terms import has
from symjunction.terms.binding import abstract, binder, exists
from symjunction.terms.core import ONE, TRUE, ZERO, Term, and_, implies, make, not_, or_, subterms
from symjunction.terms.statement import Statement, defined

_REACHED = make("reached")


def with_definitions(flows: Flows, statement: Statement) -> Statement:
    """The statement, about every choice of flows that meet their definitions."""
    return _Supposer(flows).statement(statement) if flows.copies else statement


def _ignores_guards(copy: Copy) -> bool:
    """At another junction, or for a function that may fail, a definition may have a value only behind one."""
    return copy.present and ONE / ZERO not in subterms(copy.model.relation)


class _Supposer:
    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.hypotheses: list[Term] = []
        self.waiting = {copy for copy in flows.copies.values() if not copy.bound}

    def statement(self, original: Statement) -> Statement:
        for hypothesis in original.hypotheses:
            self._assume(hypothesis)
        self._assume_flows_of(original.conclusion, assumed=False)
        conclusion = self._scoped(original.conclusion)
        if scoped := [x for x in self.flows.copies_in(original.conclusion) if x in self.waiting]:
            # This leaves out no counterexample, but a witness now has to show that some of the flows exist.
            self.hypotheses.append(or_(not_(conclusion), *map(self._solved, scoped)))
        return Statement(tuple(self.hypotheses), conclusion)

    def _assume(self, term: Term) -> None:
        self._assume_flows_of(term, assumed=True)
        self.hypotheses += (*conjuncts(self.flows.definitions(term, self.waiting)), term)

    def _assume_flows_of(self, term: Term, assumed: bool) -> None:
        """The definitions that all of the term needs. A hypothesis needs the present flows it names."""
        for copy in self.flows.copies_in(term):
            if copy not in self.waiting:
                continue
            if (assumed and _ignores_guards(copy)) or self._needs_throughout(term, copy):
                self.waiting.remove(copy)
                for part in conjuncts(copy.definition):
                    self._assume(part)

    def _needs_throughout(self, term: Term, copy: Copy) -> bool:
        term = negation_inward(term)
        if term.op == "and":
            return all(self._needs_throughout(part, copy) for part in term.args)
        if term.op == "or":
            parts = term.args if _ignores_guards(copy) else term.args[:1]
            return any(self._needs_throughout(part, copy) for part in parts)
        if term.op == "all":
            return self._needs_throughout(implies(*term.args), copy)
        if _ignores_guards(copy):
            return copy in self.flows.copies_in(term)

        def demand(part: Term) -> Term:
            return _REACHED if part.op == "symbol" and self.flows.by_symbol.get(part.value) is copy else TRUE

        return not copy.indices and _REACHED in conjuncts(wherever_reached(term, demand))

    def _scoped(self, term: Term) -> Term:
        if self.waiting.isdisjoint(self.flows.copies_in(term)):
            return term
        term = negation_inward(term)
        if term.op == "or":
            return or_(*map(self._scoped, term.args))
        if term.op == "and":
            return and_(*(self._after(term.args[:index], part) for index, part in enumerate(term.args)))
        if term.op == "all":
            return binder("all", term.value, self._scoped(implies(*term.args)))
        return implies(self.flows.definitions(term, self.waiting), term)

    def _after(self, guards: tuple[Term, ...], part: Term) -> Term:
        """A guard on flows that are no solution is passed, so what it protects then needs no value."""
        scoped, supposed = self._scoped(part), self.flows.definitions(and_(*guards), self.waiting)
        if supposed is TRUE or has(part, "exists") or defined(part) is TRUE:
            return scoped
        return or_(and_(not_(defined(part)), not_(supposed)), scoped)

    def _solved(self, copy: Copy) -> Term:
        """That the flows meet their definition, for some values of the indices."""
        found = and_(self.flows.definitions(copy.definition, self.waiting - {copy}), copy.definition)
        for index in copy.indices:
            found = abstract(found, index, index.value[1])
        found = make("holds", (found,)) if has(found, "exists") else and_(defined(found), found)
        for index in reversed(copy.indices):  # the last one abstracted is variable 0
            found = exists(index.value[1], found)
        return found
