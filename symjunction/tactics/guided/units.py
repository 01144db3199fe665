"""Units of measure, inferred from what a goal compares. No proof compares a flow with a pure number."""

from fractions import Fraction

from symjunction.kernel.normal import polynomial
from symjunction.kernel.obligation import Goal
from symjunction.kernel.polynomials import Polynomial, plus, scaled
from symjunction.terms.core import Term, make, subterms

Unit = frozenset[tuple[Term, Fraction | int]]  # independent units, each with its power


class Units:
    def __init__(self, goal: Goal) -> None:
        self._forms: dict[Term, Polynomial] = {}
        self._solved: dict[Term, Polynomial] = {}  # a symbol's unit, by those of others
        self._units: dict[Term, Unit] = {}
        for term in subterms(*goal.facts, *(fact for _, fact in goal.lemmas)):
            if term.op in ("poly", "min", "max"):
                first, *others = (x for x in term.args if polynomial(x))
                for other in others:
                    self._equate(self._form(first), self._form(other))

    def of(self, mono: Term) -> Unit:
        if mono not in self._units:
            self._units[mono] = frozenset(self._reduced(self._form(mono)).items())
        return self._units[mono]

    def _form(self, term: Term) -> Polynomial:
        """The power of each symbol's unit in the term's."""
        if term not in self._forms:
            self._forms[term] = self._read(term)
        return self._forms[term]

    def _read(self, term: Term) -> Polynomial:
        match term.op:
            case "symbol":
                return {make("unit", (), term.value): 1}
            case "mono":
                return plus(*map(scaled, map(self._form, term.args), term.value))
            case "div":
                return plus(self._form(term.args[0]), scaled(self._form(term.args[1]), -1))
            case "poly" | "min" | "max":
                return self._form(next(x for x in term.args if polynomial(x)))
            case "sum" | "least" | "greatest":
                return self._form(term.args[1])
        return {}

    def _reduced(self, form: Polynomial) -> Polynomial:
        parts = [scaled(self._reduced(self._solved[x]), k) for x, k in form.items() if x in self._solved]
        return plus({x: k for x, k in form.items() if x not in self._solved}, *parts)

    def _equate(self, left: Polynomial, right: Polynomial) -> None:
        if difference := dict(self._reduced(plus(left, scaled(right, -1)))):
            symbol, power = difference.popitem()
            self._solved[symbol] = scaled(difference, -1 / Fraction(power))
