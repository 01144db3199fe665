"""The values with which the solver satisfied an open obligation. They show which facts it lacks."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from math import lcm, prod

from symjunction.kernel.normal import polynomial, positive
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT, as_term, collect, merged, powers
from symjunction.tactics.term_queries import alone, bare, conditions, sign
from symjunction.terms.core import Number, Term

_RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq}


class SolverValues:
    """A product has a value of its own, which may well not be the product of its factors' values."""

    def __init__(self, obligation: Obligation, guess: bool = False, whole: bool = False) -> None:
        """A monomial that the solver has not seen is 0, or with `guess` what its factors suggest.

        `whole` scales all values to whole numbers, which is quicker where most of them are needed.
        """
        self._read, self._names, self._guess = obligation.values(), dict(obligation.constants), guess
        self._monomials: dict[Term, Number] = {UNIT: 1}
        self._numbers: dict[Term, Number] = {}
        self._truths: dict[Term, bool] = {}
        if whole:
            found = {x if x.op == "mono" else alone(x): self._read(name) for x, name in self._names.items()}
            scale = lcm(*{bottom for _, bottom in found.values()})
            self._monomials = {x: top * (scale // bottom) for x, (top, bottom) in found.items()}
            self._monomials[UNIT] = scale

    def _name(self, mono: Term) -> str | None:
        return self._names.get(mono.args[0] if mono.value == (1,) else mono)

    def knows(self, mono: Term) -> bool:
        return mono is UNIT or self._name(mono) is not None

    def monomial(self, mono: Term) -> Number:
        """The value of a monomial with no condition in it."""
        value = self._monomials.get(mono)
        if value is None:
            if name := self._name(mono):
                top, bottom = self._read(name)
                value = top if bottom == 1 else Fraction(top, bottom)
            else:
                value = self._guessed(mono) if self._guess else 0
            self._monomials[mono] = value
        return value

    def _guessed(self, mono: Term) -> Number:
        if mono.value != (1,):
            factors = [(Fraction(self.number(atom)), power) for atom, power in powers(mono).items()]
            return prod(x**power if x else 0 for x, power in factors)
        (atom,) = mono.args
        if atom.op in ("min", "max"):
            return (min if atom.op == "min" else max)(map(self.number, atom.args))
        return int(positive(atom))

    def number(self, term: Term) -> Number:
        value = self._numbers.get(term)
        if value is None:
            value = self._numbers[term] = self.times(UNIT, term)
        return value

    def times(self, weight: Term, term: Term) -> Number:
        total: Number = 0
        for mono, tests, coefficient in _parts(weight, term):
            if (value := self.monomial(mono)) and all(map(self.holds, tests)):
                total += value if coefficient == 1 else coefficient * value
        return total

    def sign_by_factors(self, mono: Term) -> int:
        return prod(sign(self.number(x)) ** power for x, power in powers(mono).items() if not positive(x))

    def resolved(self, p: Term) -> Term:
        """The polynomial with each of its conditions replaced by 0 or 1."""
        if not conditions(p):
            return p
        return as_term(collect((x, c) for x, tests, c in _parts(UNIT, p) if all(map(self.holds, tests))))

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
        if fact.op == "bool":
            return bool(fact.value)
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
