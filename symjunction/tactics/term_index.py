"""What an obligation's facts mention: comparisons, monomials, atoms and quantifiers."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.obligation import Obligation
from symjunction.support.budget import Budget
from symjunction.tactics.term_queries import (
    bare,
)
from symjunction.terms.binding import binder
from symjunction.terms.core import TRUE, Term, and_, not_

# Where a comparison comes from, most telling first.
STATED, DEFINING, CLEARED, DERIVED = range(4)
NEWEST = 99  # a fact about terms that are there already must not make them older


class OverAllowance(Exception):
    """The obligation has as many facts as it may for now. Whatever was interrupted can be run again."""


class TermIndex:
    """An obligation, with its contents kept up to date. A generation counts the instances behind a term."""

    def __init__(self, obligation: Obligation, budget: Budget) -> None:
        self.obligation, self.budget = obligation, budget
        self.allowance = math.inf
        self.compared: dict[Term, int] = {}  # polynomial: origin
        self.monomials: dict[Term, None] = {}
        self.atoms: dict[Term, int] = {}  # generation
        self.claimed: dict[Term, int] = {}  # quantifiers that the facts may need to hold
        self.denied: dict[Term, int] = {}  # and to fail
        self.memberships: dict[Term, int] = {}
        self.choices: dict[Term, list[Term]] = {}  # the instances made of each min or max over a domain
        self.equations: set[Term] = set()  # those that may need to hold
        self._seen: dict[tuple[Term, bool], tuple[int, int]] = {}
        self._applied: set[tuple[Any, ...]] = set()
        # The facts as single statements: these hold whatever else does.
        self.given = {
            part for fact in obligation.facts for part in (fact.args if fact.op == "and" else (fact,))
        }
        denials = [part for _, fact in obligation.goal.lemmas for part in fact.args if part.op == "not"]
        self._conditions = {denial.args[0] for denial in denials}
        self.merged: set[Term] = set()
        self.premises: set[Term] = set()  # of lemmas
        for fact in list(obligation.facts):
            self.read(fact, origin=DERIVED if fact is obligation.goal.sizes else STATED)

    def apply(
        self, rule: Callable[..., Term], *arguments: Any, origin: int = DERIVED, generation: int = NEWEST
    ) -> bool:
        """Apply a rule, and say whether that added anything."""
        if (rule, *arguments) in self._applied:
            return False
        if len(self.obligation.facts) > self.allowance:
            raise OverAllowance
        self.budget.spend()
        self._applied.add((rule, *arguments))
        fact = self.obligation.apply(rule, *arguments)
        # A rule about a quantifier mentions it the other way round, which asks for nothing more.
        if rule in (rules.instance, rules.at_witness) and arguments[0].op == "all":
            parts = fact.args if fact.op == "or" else (fact,)
            for part in parts:
                if arguments[0] not in (part, *part.args[:1]):
                    self.read(part, True, origin, generation)
        else:
            self.read(fact, True, origin, generation)
        return fact is not TRUE

    def has(self, rule: Callable[..., Term], *arguments: Any) -> bool:
        return (rule, *arguments) in self._applied

    def read(self, fact: Term, holds: bool = True, origin: int = STATED, generation: int = 0) -> None:
        before = self._seen.get((fact, holds))
        if before and before[0] <= origin and before[1] <= generation:
            return
        if before:
            origin, generation = min(origin, before[0]), min(generation, before[1])
        self._seen[fact, holds] = (origin, generation)
        if fact.op == "all":
            if (not_(fact) if holds else fact) not in self.given:
                (self.claimed if holds else self.denied)[fact] = generation
        elif fact.op == "member":
            self.memberships[fact] = generation
        elif fact.op in ("le", "lt", "eq", "signs"):
            if fact.op == "eq" and holds:
                self.equations.add(fact)
            for p in fact.args:
                if p.op != "num":
                    self.compared[p] = min(origin, self.compared.get(p, DERIVED))
                    self.read_number(p, origin, generation)
        else:
            parts = self._merged(fact.args) if fact.op == "and" and not holds else fact.args
            if fact in self._conditions:
                self.premises.update(parts)
            for part in parts:
                self.read(part, holds != (fact.op == "not"), origin, generation)

    def _merged(self, parts: Sequence[Term]) -> list[Term]:
        """The parts of a conjunction that may fail, with one quantifier for each domain: one witness each."""
        groups: dict[Any, list[Term]] = {}
        for part in (part for part in parts if part not in self.given):
            groups.setdefault(part.value if part.op == "all" else part, []).append(part)
        for key, group in groups.items():
            if len(group) > 1:
                self.obligation.apply(rules.together, *group)
                groups[key] = [normal(binder("all", key, and_(*(part.args[1] for part in group))))]
                self.merged.update(groups[key])
        return [group[0] for group in groups.values()]

    def read_number(self, term: Term, origin: int = DERIVED, generation: int = 0) -> None:
        for mono in polynomial(term):
            self.monomials[bare(mono)] = None
            for atom in mono.args:
                if atom.op == "if":
                    self.read(atom.args[0], True, origin, generation)
                    self.read(atom.args[0], False, origin, generation)
                elif generation < self.atoms.get(atom, generation + 1):
                    self.atoms[atom] = generation

    def define_extrema(self) -> bool:
        """Give every min and max its definition, and bring the parts of every quotient into view."""
        size = -1
        before = len(self.obligation.facts)
        while size < len(self.atoms):
            size = len(self.atoms)
            for atom, generation in list(self.atoms.items()):
                if atom.op in ("min", "max"):
                    self.apply(rules.extremum, atom, origin=DEFINING, generation=generation)
                elif atom.op == "div":
                    for part in atom.args:
                        self.read_number(part, DEFINING, generation)
        return len(self.obligation.facts) > before
