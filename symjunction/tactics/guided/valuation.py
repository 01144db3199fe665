"""The solver's values, extended to conditions and statements."""

from fractions import Fraction
from functools import cache
from math import prod

from symjunction.kernel.normal import polynomial, positive
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT, as_term, collect, powers
from symjunction.tactics.term_index import bare
from symjunction.terms.core import Number, Term


def sign(x: Number) -> int:
    return (x > 0) - (x < 0)


@cache
def conditions(p: Term) -> tuple[Term, ...]:
    found = (atom.args[0] for mono in polynomial(p) for atom in mono.args if atom.op == "if")
    return tuple(dict.fromkeys(found))


class Valuation:
    """A monomial that the solver has not seen gets the value that its factors suggest."""

    def __init__(self, obligation: Obligation) -> None:
        self._read, self._names = obligation.values(), dict(obligation.constants)
        self._monomials: dict[Term, Number] = {UNIT: 1}
        self._numbers: dict[Term, Number] = {}
        self._truths: dict[Term, bool] = {}

    def _name(self, mono: Term) -> str | None:
        return self._names.get(mono.args[0] if mono.value == (1,) else mono)

    def knows(self, mono: Term) -> bool:
        return mono is UNIT or self._name(mono) is not None

    def monomial(self, mono: Term) -> Number:
        value = self._monomials.get(mono)
        if value is None:
            if name := self._name(mono):
                top, bottom = self._read(name)
                value = top if bottom == 1 else Fraction(top, bottom)
            elif mono.value == (1,):
                value = self._unseen(mono.args[0])
            else:
                factors = [(Fraction(self.number(atom)), power) for atom, power in powers(mono).items()]
                value = prod(x**power if x else 0 for x, power in factors)
            self._monomials[mono] = value
        return value

    def _unseen(self, atom: Term) -> Number:
        if atom.op in ("min", "max"):
            return (min if atom.op == "min" else max)(map(self.number, atom.args))
        return int(positive(atom))

    def resolved(self, p: Term) -> Term:
        """The polynomial with each of its conditions replaced by 0 or 1."""
        if not conditions(p):
            return p
        kept = (
            (bare(mono), coefficient)
            for mono, coefficient in polynomial(p).items()
            if all(self.holds(atom.args[0]) for atom in mono.args if atom.op == "if")
        )
        return as_term(collect(kept))

    def number(self, p: Term) -> Number:
        value = self._numbers.get(p)
        if value is None:
            value = 0
            for mono, coefficient in polynomial(self.resolved(p)).items():
                if x := self.monomial(mono):
                    value = value + x if coefficient == 1 else value + coefficient * x
            self._numbers[p] = value
        return value

    def holds(self, fact: Term) -> bool:
        if fact not in self._truths:
            self._truths[fact] = self._decide(fact)
        return self._truths[fact]

    def _decide(self, fact: Term) -> bool:
        match fact.op:
            case "bool":
                return bool(fact.value)
            case "not":
                return not self.holds(fact.args[0])
            case "and":
                return all(map(self.holds, fact.args))
            case "or":
                return any(map(self.holds, fact.args))
            case "le":
                return self.number(fact.args[0]) <= 0
            case "lt":
                return self.number(fact.args[0]) < 0
            case "eq":
                return self.number(fact.args[0]) == 0
        return fact in self._names and self._read.holds(self._names[fact])
