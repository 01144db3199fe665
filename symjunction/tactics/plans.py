"""Proof search for any number of links: plans that add instances, sums and products step by step."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from symjunction.kernel import rules
from symjunction.kernel.normal import polynomial
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.tactics.binders import Binders, Hint, over_subsets
from symjunction.tactics.links import equal_pairs, fractional, renamed
from symjunction.tactics.products import Products
from symjunction.tactics.solver_values import SolverValues, while_inconsistent
from symjunction.tactics.sums import Sums
from symjunction.tactics.term_index import OverAllowance, TermIndex
from symjunction.tactics.term_queries import (
    witnesses_in,
)
from symjunction.terms.core import SIDES, Term

# Facts, before another plan has its turn; it doubles each time. The first plan is the likeliest to succeed.
_FIRST_ALLOWANCE, _ALLOWANCE = 1000, 400


class Step(NamedTuple):
    generation: int = 0  # of the newest elements to instantiate at
    # 1 opens a min or max over links, 2 even if it holds one over subsets; 3 opens one over subsets in
    # the goal, 4 any.
    opened: int = 1
    sums: int = 0  # 1 compares the sums within a comparison, 2 across comparisons, 3 all sums
    products: int = 1  # 0 leaves quotients alone, 2 and more search further among products
    demands: int = 0  # rounds of making witnesses that the solver asks for


Plan = Sequence[Step]

# Lemmas usually say enough of sums, quotients and the max over subsets, which are costly to open.
FROM_LEMMAS = (
    Step(opened=0, products=0, demands=1),
    Step(products=0, demands=2),
    Step(opened=2, products=0, demands=2),
    Step(opened=2),
    Step(opened=3, demands=1),
    Step(opened=3, products=2),
    Step(opened=4, demands=1),
    Step(generation=1, opened=2, demands=3),
    Step(generation=1, opened=4, products=3),
)
BY_SUMS = (
    Step(),
    Step(sums=1),
    Step(sums=2, demands=1),
    Step(sums=2),
    Step(products=2),
    Step(sums=3, products=2, demands=2),
    Step(generation=1, sums=2, products=3, demands=2),
)
BY_SUBSETS = (
    Step(opened=2),
    Step(opened=2, sums=2),
    Step(opened=4, sums=2, demands=1),
    Step(generation=1, opened=4, sums=3, products=2, demands=2),
)
BRIEF = ((Step(), Step(products=3)), BY_SUMS[:3])
LINKS_ONLY = (Step(opened=0, products=0, demands=2), Step(generation=1, opened=0, products=0, demands=2))


def plans_for(goal: Goal) -> list[Plan]:
    with_sums = (Step(demands=1), *BY_SUMS[1:])
    has_subsets = any(map(over_subsets, goal.facts))
    if goal.lemmas:
        plans: list[Plan] = [FROM_LEMMAS[:6], with_sums, FROM_LEMMAS[6:]]
    elif has_subsets:
        plans = [FROM_LEMMAS[1:6], BY_SUMS]
    else:  # with nothing costly to open, sums can be compared in the same obligation
        plans = [(FROM_LEMMAS[1], *with_sums), FROM_LEMMAS[6:]]
    return plans + ([BY_SUBSETS] if has_subsets else [])


def side_by_side(
    plans: Sequence[Plan], start: Callable[[], TermIndex], hints: tuple[Hint, ...], persist: bool
) -> Iterator[Obligation]:
    """Obligations to try. A plan out of allowance waits for the others, or without `persist` ends."""
    waiting = [
        _follow(plan, start, hints, _ALLOWANCE if index else _FIRST_ALLOWANCE)
        for index, plan in enumerate(plans)
    ]
    while waiting:
        attempt = waiting.pop(0)
        for obligation in attempt:
            if obligation is None:
                waiting += [attempt] if persist else []
                break
            yield obligation


def _follow(
    plan: Plan, start: Callable[[], TermIndex], hints: tuple[Hint, ...], allowance: int
) -> Iterator[Obligation | None]:
    index, asked = start(), 0
    binders, products = Binders(index, hints), Products(index, lazy=True)
    sums, links, obligation = Sums(index, binders), _Links(index, binders), index.obligation

    def within_allowance(*actions: Callable[[], object]) -> Iterator[None]:
        nonlocal allowance
        for action in actions:
            while True:
                try:
                    index.allowance = allowance
                    action()
                    break
                except OverAllowance:
                    allowance *= 2
                    yield None
        index.allowance = math.inf

    for step in plan:
        yield from within_allowance(partial(sums.compare, step.generation, step.sums))
        for demand in range(step.demands + 1):
            if demand and not binders.demand():
                break
            yield from within_allowance(
                partial(binders.saturate, step.generation, step.opened),
                partial(sums.bound_denominators, step.generation),
                links.bound,
            )
            # The instances are often enough, and then the search among products is spared.
            if len(obligation.facts) > asked:
                asked = len(obligation.facts)
                yield obligation
            yield from within_allowance(
                products.first_facts if step.products else products.connect,
                *[partial(products.more_facts, 200)] * (step.products - 1),
            )
            if len(obligation.facts) > asked:
                yield obligation
            yield from while_inconsistent(obligation, products.repair, links.repair)
            asked = len(obligation.facts)


class _Links:
    def __init__(self, index: TermIndex, binders: Binders) -> None:
        self.index, self.binders = index, binders
        self._counted: set[Term] = set()  # the witnesses that are compared as numbers

    def bound(self) -> None:
        self._counted = {atom for atom in self.index.atoms if atom.op == "witness"}
        for x in (x for side in SIDES for x in self.binders.pools[side] if x in self._counted):
            self.index.apply(rules.in_domain, x.value)

    def repair(self, values: SolverValues) -> bool:
        """Add the facts about links that the solver's values break, and say whether there were any."""
        index, local, before = self.index, self.binders.local, len(self.index.obligation.facts)
        if sum(index.apply(rules.whole_number, p) for p in fractional(index.compared, values)):
            return True
        for x, y in (
            pair for side in SIDES for pair in equal_pairs(self.binders.pools[side], self._counted, values)
        ):
            if witnesses_in(x) & local and witnesses_in(y) & local:
                continue
            for mono in [mono for mono in index.monomials if x in witnesses_in(mono)]:
                other = next(iter(polynomial(renamed(mono, x, y))), mono)
                if other in index.monomials and values.monomial(other) != values.monomial(mono):
                    index.apply(rules.equal_links, x, y, mono, True)
            for membership in [fact for fact in index.memberships if fact.args[0] is x]:
                index.apply(rules.equal_links, x, y, membership, False)
        return len(index.obligation.facts) > before
