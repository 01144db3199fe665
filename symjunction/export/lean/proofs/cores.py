"""Cutting a proof down to the facts that it needs."""

import time
from collections.abc import Sequence

import z3

from symjunction.kernel.log import reopened
from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Leaf
from symjunction.kernel.rules import RULES
from symjunction.kernel.smtlib import Script
from symjunction.support.budget import share
from symjunction.tactics.product_search import by_products
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import Term

_RULES = {rule.__name__: rule for rule in RULES}


def unsat_core(given: Sequence[Term], optional: Sequence[Term], deadline: float) -> list[int] | None:
    """The places of some optional facts that contradict the given ones, if z3 finds any.

    The facts are in normal form, and their products are linearised. Unless time runs short, none can be
    dropped. Later facts are dropped first.
    """
    script, until = Script(nonlinear=False), share(deadline, 0.2)
    for fact in given:
        script.add(fact)
    for place, fact in enumerate(optional):
        text = script.text(fact)
        script.lines += [f"(declare-const use{place} Bool)", f"(assert (=> use{place} {text}))"]
    solver = z3.SimpleSolver(z3.Context())
    solver.set("arith.solver", 2)
    solver.from_string("\n".join(script.lines))
    switches = [z3.Bool(f"use{place}", solver.ctx) for place in range(len(optional))]

    def core_within(places: Sequence[int]) -> list[int] | None:
        solver.set(timeout=max(1, int(1000 * min(deadline - time.monotonic(), 1e6))))
        if solver.check([switches[place] for place in places]) != z3.unsat:
            return None
        return sorted(int(switch.decl().name().removeprefix("use")) for switch in solver.unsat_core())

    core = core_within(range(len(optional)))
    if core is None:
        return None
    for place in core[::-1]:
        if place in core and time.monotonic() < until:
            smaller = core_within([other for other in core if other != place])
            core = core if smaller is None else smaller
    return core


def facts_of(goal: Goal, leaf: Leaf) -> list[Term]:
    """The fact that each step of the leaf adds, in normal form."""
    return [
        goal.lemmas[arguments[0]][1] if rule == "cite" else normal(_RULES[rule](*arguments))
        for rule, arguments in leaf.steps
    ]


def leaf_core(goal: Goal, leaf: Leaf, deadline: float) -> Leaf | None:
    """The leaf with only the steps that it needs. None if it needs real products, or z3 takes too long."""
    core = unsat_core((*goal.facts, goal.sizes), facts_of(goal, leaf), deadline)
    if core is None:
        return None
    return leaf._replace(steps=tuple(leaf.steps[place] for place in core), nonlinear=False)


def linear_core(goal: Goal, leaf: Leaf, deadline: float) -> Leaf | None:
    """A core that linear arithmetic closes. Where z3 used real products, facts about them are looked for."""
    found = leaf_core(goal, leaf, deadline)
    if found or not leaf.nonlinear:
        return found
    obligation = Strategy(share(deadline, 0.2), linear=True)(goal)
    obligation = obligation or by_products(
        reopened(goal, leaf._replace(nonlinear=False)), share(deadline, 0.4)
    )
    return leaf_core(goal, obligation.leaf, deadline) if obligation else None
