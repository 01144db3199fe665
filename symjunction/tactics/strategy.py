"""The order in which facts are added and the solver is asked, cheapest first."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from symjunction.prover import rules
from symjunction.prover.kernel import Goal, Obligation
from symjunction.prover.polynomials import TooLarge
from symjunction.tactics.binders import Binders, over_subsets
from symjunction.tactics.products import Products
from symjunction.tactics.sums import Sums
from symjunction.tactics.survey import OutOfTime, OverAllowance, Survey
from symjunction.terms.core import BINDERS, Term, subterms

_ROUNDS = 6
_FIRST_ALLOWANCE = 400


class Step(NamedTuple):
    generation: int  # of the newest elements to instantiate at
    opened: int  # 1 opens a min or max that holds one over subsets, 2 opens that one too
    sums: int = 0  # 1 compares the sums within a comparison, 2 across comparisons, 3 all sums
    products: int = 0  # rounds of wider search among products


# A max over subsets is costly to open, and lemmas usually say enough of it.
_WITHOUT_SUMS = (Step(0, 0), Step(0, 1), Step(1, 1), Step(0, 2), Step(2, 1), Step(1, 2), Step(1, 2, 0, 2))
_WITH_SUMS = (Step(0, 0), Step(0, 0, 1), Step(0, 0, 2), Step(0, 0, 3), Step(0, 0, 0, 2), Step(1, 0, 2))
_WITH_BOTH = (Step(0, 1), Step(0, 1, 2), Step(0, 2), Step(0, 2, 2), Step(1, 2, 3))


@dataclass(frozen=True)
class Strategy:
    """A tactic for the kernel. It gives up at the deadline, which is a `time.monotonic()`."""

    deadline: float
    thorough: bool = True
    seed: int = 0
    hints: tuple[Term, ...] = ()

    def __call__(self, goal: Goal) -> Obligation | None:
        try:
            for obligation in self._attempts(goal):
                seconds = self.deadline - time.monotonic()
                if obligation.close(seconds / 4 if obligation.script.exact else seconds):
                    return obligation
        except (OutOfTime, TooLarge):
            pass
        return None

    def _attempts(self, goal: Goal) -> Iterator[Obligation]:
        # Plain algebra, with no link in it, is what z3's nonlinear procedure is good at.
        if not any(term.args for term in subterms(goal.facts[-1]) if term.op == "symbol"):
            yield _with_real_products(self._survey(goal, exact=True))
        if not any(term.op in BINDERS for term in subterms(*goal.facts, *(x for _, x in goal.lemmas))):
            yield from self._at_one_size(goal)
            return
        if goal.name == "defined":  # this seldom depends on the hypotheses
            steps = self._follow(self._survey(goal, cite=False), (Step(0, 0), Step(1, 0)))
            yield from (obligation for obligation, _ in takewhile(lambda step: not step[1], steps))
        yield from self._for_every_size(goal)

    def _survey(self, goal: Goal, exact: bool = False, cite: bool = True) -> Survey:
        obligation = Obligation(goal, self.seed, exact)
        for index in range(len(goal.lemmas) * cite):
            obligation.cite(index)
        return Survey(obligation, self.deadline)

    def _at_one_size(self, goal: Goal) -> Iterator[Obligation]:
        survey = self._survey(goal)
        products = Products(survey)
        products.first_facts()
        yield survey.obligation
        for step in range(_ROUNDS if self.thorough else 0):
            if products.more_facts(200 << step):
                yield survey.obligation

    def _for_every_size(self, goal: Goal) -> Iterator[Obligation]:
        """Several plans side by side. Each runs until it has so many facts, then the allowance grows."""
        plans: list[Sequence[Step]] = (
            [_WITHOUT_SUMS, _WITH_SUMS] if goal.lemmas else [_WITH_SUMS, _WITHOUT_SUMS]
        )
        if any(map(over_subsets, (*goal.facts, *(fact for _, fact in goal.lemmas)))):
            plans.append(_WITH_BOTH)

        def follow(plan: Sequence[Step]) -> Iterator[tuple[Obligation, bool]]:
            yield from self._follow(self._survey(goal), plan)

        waiting = list(map(follow, plans if self.thorough else [_WITH_SUMS[:2]]))
        while waiting:
            attempt = waiting.pop(0)
            for obligation, paused in attempt:
                yield obligation
                if paused:
                    waiting += [attempt] * self.thorough
                    break

    def _follow(self, survey: Survey, plan: Sequence[Step]) -> Iterator[tuple[Obligation, bool]]:
        obligation, survey.allowance = survey.obligation, _FIRST_ALLOWANCE
        binders, products = Binders(survey, self.hints), Products(survey)
        sums, asked = Sums(survey, binders), 0
        binders.merge_premises()
        for step in plan:
            actions: list[Callable[[], object]] = [
                partial(sums.compare, step.generation, step.sums),
                partial(binders.saturate, step.generation, step.opened),
                partial(sums.bound_denominators, step.generation),
                products.first_facts,
                *[partial(products.more_facts, 200)] * step.products,
                binders.relate_links,
            ]
            while actions:
                try:
                    actions[0]()
                    del actions[0]
                except OverAllowance:
                    survey.allowance *= 2
                    yield obligation, True
            if len(obligation.facts) > asked:
                yield obligation, False
                asked = len(obligation.facts)


@dataclass(frozen=True)
class Nonlinear(Strategy):
    """The last resort at one size: real products, and z3's complete but slow procedure for them."""

    def __call__(self, goal: Goal) -> Obligation | None:
        try:
            obligation = _with_real_products(self._survey(goal, exact=True))
        except (OutOfTime, TooLarge):
            return None
        return obligation if obligation.close(self.deadline - time.monotonic()) else None


def _with_real_products(survey: Survey) -> Obligation:
    survey.define_extrema()
    for atom in [atom for atom in survey.atoms if atom.op == "div"]:
        survey.apply(rules.quotient, atom, atom)
    return survey.obligation
