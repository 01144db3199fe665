"""The values with which the solver satisfied an open obligation. They show which facts it lacks."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import z3

from symjunction.prover.kernel import Obligation
from symjunction.prover.normal import polynomial
from symjunction.prover.polynomials import UNIT
from symjunction.terms.core import Number, Term


@cache
def _declaration(name: str) -> Any:
    return z3.Real(name).decl()


class Guess:
    def __init__(self, obligation: Obligation) -> None:
        self._model, self._names = obligation.solver.model(), obligation.script.constants
        self._known: dict[Term, Number] = {UNIT: 1}

    def monomial(self, mono: Term) -> Number:
        """The value of a monomial with no condition in it: 0 if the solver has not seen it."""
        if mono not in self._known:
            name = self._names.get(mono.args[0] if mono.value == (1,) else mono)
            self._known[mono] = self._read(name) if name else 0
        return self._known[mono]

    def number(self, term: Term) -> Number:
        return sum(coefficient * self.monomial(mono) for mono, coefficient in polynomial(term).items())

    def _read(self, name: str) -> Number:
        # z3's C interface is many times faster than its objects.
        context = self._model.ctx.ref()
        value = z3.Z3_model_get_const_interp(context, self._model.model, _declaration(name).ast)
        top, _, bottom = (z3.Z3_get_numeral_string(context, value) if value.value else "0").partition("/")
        return Fraction(int(top), int(bottom)) if bottom else int(top)


def must_fail(obligation: Obligation, quantifiers: list[Term]) -> list[Term]:
    """Enough of the quantifiers that the solver is content with all the others holding."""
    names = obligation.script.constants
    hopeful = {names[term]: term for term in quantifiers if term in names}
    failing: list[Term] = []
    while hopeful and obligation.solver.check(*map(z3.Bool, hopeful)) == z3.unsat:
        core = sorted(literal.decl().name() for literal in obligation.solver.unsat_core())
        if not core:
            break
        failing += map(hopeful.pop, core)
    return failing


def until_consistent(obligation: Obligation, *repairs: Callable[[Guess], bool]) -> Iterator[Obligation]:
    """The obligation, again and again while the solver's values break a fact that can be added."""
    yield obligation
    while obligation.answer == z3.sat:
        guess = Guess(obligation)
        if not sum(repair(guess) for repair in repairs):
            return
        yield obligation
