"""The order in which facts are added and the solver is asked, cheapest first."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from symjunction.kernel.obligation import Goal, Obligation
from symjunction.kernel.polynomials import TooLarge
from symjunction.support.budget import Budget, OutOfBudget
from symjunction.tactics.binders import Hint
from symjunction.tactics.plans import BRIEF, LINKS_ONLY, plans_for, side_by_side
from symjunction.tactics.products import Products
from symjunction.tactics.real_products import with_real_products
from symjunction.tactics.solver_values import while_inconsistent
from symjunction.tactics.term_index import TermIndex
from symjunction.terms.core import BINDERS, subterms

_ROUNDS = 6


@dataclass(frozen=True)
class Strategy:
    """A tactic for the kernel. It gives up at the deadline, which is a `time.monotonic()`."""

    deadline: float
    thorough: bool = True
    seed: int = 0
    hints: tuple[Hint, ...] = ()
    work: int = 0  # the most rules to apply to one goal; 0 for no limit
    linear: bool = False  # whether to do without real products
    _first: list[Obligation] = field(default_factory=list, init=False, compare=False)

    def __call__(self, goal: Goal) -> Obligation | None:
        try:
            for obligation in self._attempts(goal, Budget(self.deadline, self.work or math.inf)):
                seconds = self.deadline - time.monotonic()
                if obligation.close(seconds / 4 if obligation.nonlinear else seconds):
                    return obligation
        except (OutOfBudget, TooLarge):
            pass
        return None

    def _attempts(self, goal: Goal, budget: Budget) -> Iterator[Obligation]:
        # Plain algebra, with no link in it, is what z3's nonlinear procedure is good at.
        has_links = any(term.args for term in subterms(goal.facts[-1]) if term.op in ("symbol", *BINDERS))
        if not (has_links or self.linear):
            yield with_real_products(self._obligation(goal, nonlinear=True))
        if not any(term.op in BINDERS for term in subterms(*goal.facts, *(x for _, x in goal.lemmas))):
            yield from self._at_one_size(self._indexed(goal, budget))
            return
        if goal.name == "defined":  # this seldom depends on the hypotheses
            yield from side_by_side(
                [LINKS_ONLY], partial(self._indexed, goal, budget, cite=False), (), persist=False
            )
        plans = plans_for(goal) if self.thorough else BRIEF
        yield from side_by_side(plans, partial(self._indexed, goal, budget), self.hints, self.thorough)

    def _obligation(self, goal: Goal, nonlinear: bool = False) -> Obligation:
        # Were they not isolated, z3's guesses, and so the proof, would depend on the claims before this one.
        first = next(iter(self._first), None)
        obligation = Obligation(goal, self.seed, nonlinear, isolated=True, lean=True, beside=first)
        if not self._first:
            self._first.append(obligation)
        return obligation

    def _indexed(self, goal: Goal, budget: Budget, cite: bool = True) -> TermIndex:
        obligation = self._obligation(goal)
        for place in range(len(goal.lemmas) if cite else 0):
            obligation.cite(place)
        return TermIndex(obligation, budget)

    def _at_one_size(self, index: TermIndex) -> Iterator[Obligation]:
        if index.obligation.goal.lemmas:  # they often say all that is needed of products
            index.define_extrema()
            yield index.obligation
        products = Products(index)
        products.first_facts()
        for step in range(_ROUNDS if self.thorough else 1):
            if step == 0 or products.more_facts(100 << step):
                yield index.obligation
                yield from while_inconsistent(index.obligation, products.repair)
