"""The solver's answer to an open obligation: its values, and the comparisons that it relies on."""

from collections.abc import Mapping, Sequence
from math import lcm, prod
from typing import Any

from symjunction.kernel.normal import polynomial
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT, as_term, collect, invertible, powers
from symjunction.tactics.term_index import bare
from symjunction.terms.core import Term


class Answer:
    """Values are scaled to whole numbers. A product has a value of its own, which may well be wrong."""

    def __init__(self, obligation: Obligation, follow: Mapping[Term, Sequence[Term]]) -> None:
        read = obligation.values()
        found = {term: read(name) for term, name in obligation.constants.items()}
        self._scale, self._follow = lcm(*{bottom for _, bottom in found.values()}), follow
        self._values: dict[Term, Any] = {
            x: top * (self._scale // bottom) for x, (top, bottom) in found.items()
        }
        self._used: set[Term] = set()
        self.polynomials: dict[Term, None] = {}
        self.monomials: dict[Term, None] = {UNIT: None}
        for fact in obligation.goal.facts:
            self._rely_on(fact)

    def value(self, term: Term) -> Any:
        value = self._values.get(term)
        if value is None:
            value = self._values[term] = self._compute(term)
        return value

    def _compute(self, term: Term) -> Any:
        op, args, value = term.op, term.args, self.value
        if op == "poly":
            return sum([c * value(x) for c, x in zip(term.value, args, strict=True)])
        if op == "mono" and bare(term) is not term:
            return value(bare(term)) if self._counts(term) else 0
        if op == "mono" and term.value in ((), (1,)):
            return value(args[0]) if args else self._scale
        if op in ("le", "lt", "eq"):
            x = value(args[0])
            return x <= 0 if op == "le" else x < 0 if op == "lt" else x == 0
        if op in ("and", "or"):
            return (all if op == "and" else any)(map(value, args))
        if op == "not":
            return not value(args[0])
        if op in ("num", "bool", "if"):
            return self._scale * (value(args[0]) if args else term.value)
        return 0  # the solver has not seen it

    def _counts(self, mono: Term) -> bool:
        return all(self.value(atom.args[0]) for atom in mono.args if atom.op == "if")

    def sign(self, mono: Term) -> int:
        """The sign that the monomial has by its factors."""
        factors = [(self.value(atom), power) for atom, power in powers(mono).items() if not invertible(atom)]
        return prod(((x > 0) - (x < 0)) ** power for x, power in factors)

    def _rely_on(self, fact: Term) -> None:
        """Use what gives a formula its truth value: one part where one is enough."""
        if fact in self._used:
            return
        self._used.add(fact)
        if fact.op in ("le", "lt", "eq"):
            self._use(fact.args[0])
        elif fact.op in ("and", "or") and bool(self.value(fact)) == (fact.op == "or"):
            self._rely_on(next(x for x in fact.args if bool(self.value(x)) == (fact.op == "or")))
        else:
            for part in fact.args:
                self._rely_on(part)

    def _use(self, number: Term) -> None:
        if number in self._used:
            return
        self._used.add(number)
        terms = polynomial(number)
        tests = [atom.args[0] for mono in terms for atom in mono.args if atom.op == "if"]
        for test in tests:
            self._rely_on(test)
        if tests:
            self._use(as_term(collect((bare(x), c) for x, c in terms.items() if self._counts(x))))
            return
        self.polynomials[number] = None
        for mono in terms:
            if mono not in self.monomials:
                self.monomials[mono] = None
                for source in (mono, *mono.args):
                    for part in self._follow.get(source, ()):
                        self._use(part)
        for part in self._follow.get(number, ()):
            self._use(part)
