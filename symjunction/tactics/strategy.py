"""The order in which facts are added and the solver is asked, cheapest first."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from symjunction.prover import rules
from symjunction.prover.kernel import Goal, Obligation
from symjunction.prover.polynomials import TooLarge
from symjunction.tactics.binders import Binders
from symjunction.tactics.products import Products
from symjunction.tactics.sums import Sums
from symjunction.tactics.survey import OutOfTime, Survey
from symjunction.terms.core import BINDERS, Term, subterms

_ROUNDS = 6


@dataclass(frozen=True)
class Strategy:
    """A tactic for the kernel. It gives up at the deadline, which is a `time.monotonic()`."""

    deadline: float
    thorough: bool = True
    seed: int = 0
    hints: tuple[Term, ...] = ()

    def __call__(self, goal: Goal) -> Obligation | None:
        facts = (*goal.facts, *(fact for _, fact in goal.lemmas))
        has_binders = any(term.op in BINDERS for term in subterms(*facts))
        try:
            for obligation in self._for_every_size(goal) if has_binders else self._at_one_size(goal):
                if obligation.close(self.deadline - time.monotonic()):
                    return obligation
        except (OutOfTime, TooLarge):
            pass
        return None

    def _survey(self, goal: Goal, exact: bool = False) -> Survey:
        obligation = Obligation(goal, self.seed, exact)
        for index in range(len(goal.lemmas)):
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
        # A max over subsets is costly to open, and where there are lemmas they usually say enough of it.
        attempts = [self._instances(goal, open_subsets) for open_subsets in (False, True)]
        while attempts:
            # Carry on with whichever attempt is smallest.
            yield from attempts.pop(0)

    def _instances(self, goal: Goal, open_subsets: bool) -> Iterator[Obligation]:
        survey = self._survey(goal)
        binders, products = Binders(survey, self.hints), Products(survey)
        sums = Sums(survey, binders)
        for limit in range(2):
            for pairs in (None, False, True):
                before = len(survey.obligation.facts)
                if pairs is not None:
                    sums.compare(limit, pairs)
                binders.saturate(limit, open_subsets)
                products.first_facts()
                binders.relate_links()
                if len(survey.obligation.facts) > before or (limit, pairs) == (0, None):
                    yield survey.obligation


@dataclass(frozen=True)
class Nonlinear(Strategy):
    """The last resort at one size: real products, and z3's complete but slow procedure for them."""

    def _at_one_size(self, goal: Goal) -> Iterator[Obligation]:
        survey = self._survey(goal, exact=True)
        survey.define_extrema()
        for atom in [atom for atom in survey.atoms if atom.op == "div"]:
            survey.apply(rules.quotient, atom, atom)
        yield survey.obligation
