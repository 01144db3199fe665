"""The loop: ask the solver, read its case, add what the case lacks."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from symjunction.kernel import rules
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.kernel.polynomials import TooLarge
from symjunction.support.budget import Budget, OutOfBudget
from symjunction.tactics.guided.arithmetic import Arithmetic
from symjunction.tactics.guided.implicant import Implicant, Memory
from symjunction.tactics.guided.monotonicity import Monotonicity
from symjunction.tactics.guided.product_lemmas import ProductLemmas
from symjunction.tactics.guided.proof_log import ProofLog
from symjunction.tactics.guided.summing import Sums
from symjunction.tactics.guided.units import Units
from symjunction.tactics.solver_values import SolverValues
from symjunction.terms.core import Term

log = logging.getLogger(__name__)

_DEEPEST = 5


@dataclass(frozen=True)
class ModelGuidedSearch:
    """A tactic for the kernel. It gives up after adding `work` facts, or at the deadline."""

    deadline: float
    work: int
    seed: int = 0
    opened: bool = False  # whether extrema over subsets get their definitions, or are left to lemmas
    levels_opened: bool = False  # whether those just above them get theirs at once, or when all else fails
    products: Sequence[tuple[Term, ...]] = ()  # pairs of factors to start with

    def __call__(self, goal: Goal) -> Obligation | None:
        proof = self.search(goal)
        return proof.with_fewest_lemmas() if proof.obligation.closed else None

    def search(self, goal: Goal) -> ProofLog:
        proof = ProofLog(goal, self.seed, Budget(self.deadline, self.work))
        memory, sums, rounds = Memory(proof, Units(goal), self.opened), Sums(), 0
        memory.levels_opened = self.levels_opened
        with suppress(OutOfBudget, TooLarge):
            if goal.name == "true":
                for factors in self.products:
                    proof.apply(rules.product, *factors)
            while not proof.close() and proof.obligation.satisfied:
                rounds += 1
                if not _advance(memory, sums):
                    break
        outcome = "closed" if proof.obligation.closed else "open"
        log.debug("  obligation %r: %s after %d cases and %d facts", goal.name, outcome, rounds, proof.added)
        return proof


def _advance(memory: Memory, sums: Sums) -> bool:
    """Add facts against the solver's values, the surest kind first, and say whether there were any."""
    proof, before = memory.log, memory.log.added
    case = Implicant(memory, SolverValues(proof.obligation, guess=True))
    sums.follow(case)
    if proof.added > before:
        return True
    case.repair_links()
    arithmetic = Arithmetic(case)
    forms, orders = ProductLemmas(arithmetic), Monotonicity(arithmetic)
    forms.distribute()
    forms.use_equations()
    forms.factor()
    forms.square()
    orders.fix_orders()
    arithmetic.repair()
    if proof.added > before:
        return True
    sums.compare(case, arithmetic, count=3, doubt=0, widely=False)
    if proof.added > before:
        return True
    arithmetic.multiply_rows()
    forms.compare_levels()
    forms.unfold()
    sums.compare(case, arithmetic, count=2, doubt=1, widely=False)
    if proof.added > before:
        return True
    arithmetic.carry()
    orders.fix_rectangles()
    if proof.added > before:
        return True
    if case.has_closed_level:
        memory.levels_opened = True
        return _advance(memory, sums)
    if case.empty_domains() and not memory.fills_domains:
        memory.fills_domains = True
        return _advance(memory, sums)
    if case.too_deep and memory.depth < _DEEPEST:
        memory.depth += 1
        return _advance(memory, sums)
    orders.fix_orders(across=True)
    sums.compare(case, arithmetic, count=2, doubt=2)
    forms.distribute_at_named_links()
    if proof.added < before + 10:
        arithmetic.widen(most_new=1, count=20)
    if proof.added == before:
        sums.compare(case, arithmetic, count=3, doubt=6)
        arithmetic.widen(most_new=2, count=40)
    return proof.added > before
