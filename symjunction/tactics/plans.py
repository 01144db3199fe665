"""Proof search for any number of links: plans that add instances, sums and products step by step."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from symjunction.kernel.obligation import Goal, Obligation
from symjunction.tactics.binders import Binders, Hint, over_subsets
from symjunction.tactics.links import Links
from symjunction.tactics.products import Products
from symjunction.tactics.solver_values import while_inconsistent
from symjunction.tactics.sums import Sums
from symjunction.tactics.term_index import OverAllowance, TermIndex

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
    inventory, asked = start(), 0
    binders, products = Binders(inventory, hints), Products(inventory, lazy=True)
    sums, links, obligation = Sums(inventory, binders), Links(inventory, binders), inventory.obligation

    def within_allowance(*actions: Callable[[], object]) -> Iterator[None]:
        nonlocal allowance
        for action in actions:
            while True:
                try:
                    inventory.allowance = allowance
                    action()
                    break
                except OverAllowance:
                    allowance *= 2
                    yield None
        inventory.allowance = math.inf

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
