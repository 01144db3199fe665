"""A tactic at one size: keep the products real, and let z3's complete procedure decide.

That is the last resort for a claim. But one path of a small junction has a dozen symbols and comparisons
of low degree, which it mostly settles in milliseconds, either way.
"""

import time
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from symjunction.kernel import rules
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.terms.core import subterms
from symjunction.terms.evaluate import Point


def with_real_products(obligation: Obligation) -> Obligation:
    """A nonlinear obligation with its lemmas, and the definition of each min, max and quotient."""
    for index in range(len(obligation.goal.lemmas)):
        obligation.cite(index)
    for term in list(subterms(*obligation.facts)):
        if term.op in ("min", "max") and not term.loose:
            obligation.apply(rules.extremum, term)
        elif term.op == "div" and not term.loose:
            obligation.apply(rules.quotient, term, term)
    return obligation


@dataclass
class RealProducts:
    deadline: float
    seed: int = 0
    isolated: bool = False
    last: Obligation | None = None

    def __call__(self, goal: Goal) -> Obligation:
        self.last = with_real_products(Obligation(goal, self.seed, nonlinear=True, isolated=self.isolated))
        self.last.close(self.deadline - time.monotonic())
        return self.last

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
