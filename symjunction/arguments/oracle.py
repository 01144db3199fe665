"""Quick questions to z3 about which facts contradict each other. The answers only guide the search."""

import time
from collections.abc import Iterable, Sequence
from typing import Any

import z3

from symjunction.kernel.smtlib import Script
from symjunction.terms.core import Term

_EFFORT = 2_000_000  # of z3's own steps, for one question


class GaveUp(Exception):
    """The time ran out, or z3 could not answer."""


class Oracle:
    def __init__(self, background: Iterable[Term], nonlinear: bool, deadline: float) -> None:
        self._script, self._sent, self._deadline = Script(nonlinear), 0, deadline
        self._solver = z3.SimpleSolver(z3.Context())
        self._parser = z3.ParserContext(self._solver.ctx)
        self._solver.set(rlimit=_EFFORT, timeout=5000, **({} if nonlinear else {"arith.solver": 2}))
        self._switches: dict[Term, Any] = {}  # a constant that turns the formula on
        self._meanings: dict[Term, Any] = {}
        self._formulas: dict[int, Term] = {}
        for formula in background:
            self._script.add(formula)

    def _declare(self, formulas: Iterable[Term]) -> None:
        lines = self._script.lines
        new = {x: self._script.text(x) for x in dict.fromkeys(formulas) if x not in self._switches}
        for number, text in enumerate(new.values(), len(self._switches)):
            lines.append(f"(declare-const on{number} Bool) (assert (=> on{number} {text}))")
        if self._sent == len(lines):
            return
        self._sent, asserted = len(lines), self._parser.from_string("\n".join(lines[self._sent :]))
        self._solver.add(asserted)
        for place, formula in enumerate(new, len(asserted) - len(new)):
            self._switches[formula], self._meanings[formula] = asserted[place].children()
            self._formulas[self._switches[formula].get_id()] = formula

    def clash(self, formulas: Sequence[Term]) -> bool:
        """Whether the formulas cannot all hold."""
        if time.monotonic() > self._deadline:
            raise GaveUp
        self._declare(formulas)
        # `Solver.check` would spend longer on its arguments than z3 does on the question.
        switches = (z3.Ast * len(formulas))(*(self._switches[x].ast for x in formulas))
        answer = z3.Z3_solver_check_assumptions(
            self._solver.ctx.ref(), self._solver.solver, len(formulas), switches
        )
        if answer == z3.Z3_L_UNDEF:
            raise GaveUp
        return bool(answer == z3.Z3_L_FALSE)

    def core(self, fixed: Sequence[Term], formulas: Sequence[Term]) -> list[Term] | None:
        """Formulas that clash with the fixed ones, with none to spare. The last are dropped first."""
        if not self.clash([*fixed, *formulas]):
            return None
        pending, kept, used = list(formulas), list[Term](), self._used()
        while pending:
            formula = pending.pop()
            if formula not in used:
                continue
            if self.clash([*fixed, *pending, *kept]):
                used = self._used()
            else:
                kept.insert(0, formula)
        return kept

    def _used(self) -> set[Term]:
        return {self._formulas[x.get_id()] for x in self._solver.unsat_core()}

    def true_with(self, formulas: Sequence[Term], asked: Sequence[Term]) -> set[Term]:
        """Those asked about that are true at some one point where the formulas hold."""
        self._declare(asked)
        if self.clash(formulas):
            return set()
        model, context, value = self._solver.model(), self._solver.ctx.ref(), (z3.Ast * 1)()
        return {
            x
            for x in asked
            if z3.Z3_model_eval(context, model.model, self._meanings[x].ast, True, value)
            and z3.Z3_get_bool_value(context, value[0]) == z3.Z3_L_TRUE
        }
