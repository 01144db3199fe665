"""The values with which the solver satisfied an open obligation. They show which facts it lacks."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import z3

from symjunction.prover.kernel import Obligation
from symjunction.prover.normal import polynomial
from symjunction.prover.polynomials import UNIT
from symjunction.terms.core import Number, Term


def reader(obligation: Obligation) -> Callable[[str], tuple[int, int]]:
    """Gives the numerator and denominator of a constant. z3's C interface is many times the faster."""
    model = obligation.solver.model()
    real = z3.RealSort(model.ctx)

    def read(name: str) -> tuple[int, int]:
        context = model.ctx.ref()
        constant = z3.Z3_mk_func_decl(context, z3.Z3_mk_string_symbol(context, name), 0, None, real.ast)
        value = z3.Z3_model_get_const_interp(context, model.model, constant)
        top, _, bottom = (z3.Z3_get_numeral_string(context, value) if value.value else "0").partition("/")
        return int(top), int(bottom or 1)

    return read


class Guess:
    def __init__(self, obligation: Obligation) -> None:
        self._read, self._names = reader(obligation), obligation.script.constants
        self._known: dict[Term, Number] = {UNIT: 1}

    def monomial(self, mono: Term) -> Number:
        """The value of a monomial with no condition in it: 0 if the solver has not seen it."""
        if mono not in self._known:
            name = self._names.get(mono.args[0] if mono.value == (1,) else mono)
            top, bottom = self._read(name) if name else (0, 1)
            self._known[mono] = top if bottom == 1 else Fraction(top, bottom)
        return self._known[mono]

    def number(self, term: Term) -> Number:
        return sum(coefficient * self.monomial(mono) for mono, coefficient in polynomial(term).items())


def must_fail(obligation: Obligation, quantifiers: list[Term]) -> list[Term]:
    """Enough of the quantifiers that the solver is content with all the others holding."""
    names, solver = obligation.script.constants, obligation.solver
    hopeful = {names[term]: term for term in quantifiers if term in names}
    failing: list[Term] = []
    while hopeful and solver.check(*(z3.Bool(name, solver.ctx) for name in hopeful)) == z3.unsat:
        core = sorted(literal.decl().name() for literal in solver.unsat_core())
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
