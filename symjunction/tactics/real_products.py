"""A tactic for the paths of a small junction: keep the products real, and let z3 decide.

One path has a dozen symbols and comparisons of low degree, which z3's complete procedure mostly
settles in milliseconds, either way.
"""

import time
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from symjunction.kernel import rules
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.terms.core import subterms
from symjunction.terms.evaluate import Point


@dataclass
class RealProducts:
    deadline: float
    seed: int = 0
    last: Obligation | None = None

    def __call__(self, goal: Goal) -> Obligation:
        self.last = obligation = Obligation(goal, seed=self.seed, nonlinear=True)
        for term in subterms(*goal.facts):
            if term.op in ("min", "max"):
                obligation.apply(rules.extremum, term)
            elif term.op == "div":
                obligation.apply(rules.quotient, term, term)
        obligation.close(self.deadline - time.monotonic())
        return obligation

    def candidate(self) -> Point | None:
        """The solver's values for the symbols that it saw, if it has any and all are fractions."""
        if self.last and self.last.satisfied:
            read = self.last.values()
            with suppress(Exception):  # z3's own error at an irrational value; tactics do not import z3
                return {
                    (x.value.name, tuple(link.value for link in x.args)): Fraction(*read(name))
                    for x, name in self.last.constants.items()
                    if x.op == "symbol"
                }
        return None
