"""The values with which the solver satisfied an open obligation. They show which facts it lacks."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

from symjunction.kernel.normal import polynomial
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT, merged
from symjunction.tactics.term_index import bare
from symjunction.terms.core import Number, Term

_RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq}


class SolverValues:
    def __init__(self, obligation: Obligation) -> None:
        self._read, self._names = obligation.values(), obligation.constants
        self._known: dict[Term, Number] = {UNIT: 1}
        self._truths: dict[Term, bool] = {}

    def monomial(self, mono: Term) -> Number:
        """The value of a monomial with no condition in it: 0 if the solver has not seen it."""
        if mono not in self._known:
            name = self._names.get(mono.args[0] if mono.value == (1,) else mono)
            top, bottom = self._read(name) if name else (0, 1)
            self._known[mono] = top if bottom == 1 else Fraction(top, bottom)
        return self._known[mono]

    def number(self, term: Term) -> Number:
        return self.times(UNIT, term)

    def times(self, weight: Term, term: Term) -> Number:
        """The value that the solver gives to the product, which need not be the product of the values."""
        total: Number = 0
        for mono, tests, coefficient in _parts(weight, term):
            if (value := self.monomial(mono)) and all(map(self.holds, tests)):
                total += coefficient * value
        return total

    def holds(self, fact: Term) -> bool:
        if fact not in self._truths:
            self._truths[fact] = self._decide(fact)
        return self._truths[fact]

    def _decide(self, fact: Term) -> bool:
        if fact.op in _RELATIONS:
            return bool(_RELATIONS[fact.op](self.number(fact.args[0]), 0))
        if fact.op in ("and", "or"):
            return (all if fact.op == "and" else any)(map(self.holds, fact.args))
        if fact.op == "not":
            return not self.holds(fact.args[0])
        return fact in self._names and self._read.holds(self._names[fact])


@cache
def _parts(weight: Term, term: Term) -> list[tuple[Term, list[Term], Number]]:
    """Each monomial of the product without its conditions, then those, then its coefficient."""
    return [
        (merged(weight, bare(mono)), [atom.args[0] for atom in mono.args if atom.op == "if"], coefficient)
        for mono, coefficient in polynomial(term).items()
    ]


def must_fail(obligation: Obligation, quantifiers: list[Term]) -> list[Term]:
    """Enough of the quantifiers that the solver is content with all the others holding."""
    names = obligation.constants
    hopeful = {names[term]: term for term in quantifiers if term in names}
    failing: list[Term] = []
    while hopeful and (conflict := obligation.conflict(hopeful)):
        failing += map(hopeful.pop, conflict)
    return failing


def while_inconsistent(
    obligation: Obligation, *repairs: Callable[[SolverValues], bool]
) -> Iterator[Obligation]:
    """The obligation, again and again while the solver's values break a fact that can be added."""
    while obligation.satisfied:
        values = SolverValues(obligation)
        if not sum(repair(values) for repair in repairs):
            return
        yield obligation
