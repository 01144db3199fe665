"""Quick questions to z3 about which facts contradict each other. The answers only guide the search.

An outline asks thousands, of a few facts each, so one solver is kept, with a switch for each fact.
"""

import time
from collections.abc import Iterable, Sequence
from typing import Any

import z3

from symjunction.kernel.smtlib import Script
from symjunction.terms.core import Term

_EFFORT = 2_000_000  # of z3's own steps, for one question
_SPARE = 25  # facts that may stay in the solver though they are switched off; each slows it down


class GaveUp(Exception):
    """The time ran out, or z3 could not answer."""


class Oracle:
    def __init__(self, background: Iterable[Term], nonlinear: bool, deadline: float) -> None:
        self.nonlinear, self._script, self._sent, self.deadline = nonlinear, Script(nonlinear), 0, deadline
        self._solver = z3.SimpleSolver(z3.Context())
        self._parser = z3.ParserContext(self._solver.ctx)
        self._solver.set(rlimit=_EFFORT, **{"arith.solver": 2})
        self._solver.push()
        self._switched: dict[
            Term, tuple[Any, Any, Any]
        ] = {}  # that a switch implies it, the switch, and itself
        self._formulas: dict[int, Term] = {}  # by the id of the switch
        self._loaded: set[Term] = set()
        self._lasting: list[Any] = []  # what has to be said again once the solver is cleared
        self._cores: dict[tuple[frozenset[Term], tuple[Term, ...]], list[Term] | None] = {}
        for formula in background:
            self._script.add(formula)

    def _declare(self, formulas: Iterable[Term]) -> None:
        lines = self._script.lines
        new = {x: self._script.text(x) for x in dict.fromkeys(formulas) if x not in self._switched}
        for number, text in enumerate(new.values(), len(self._switched)):
            lines.append(f"(declare-const on{number} Bool) (assert (=> on{number} {text}))")
        if self._sent == len(lines):
            return
        self._sent, parsed = len(lines), list(self._parser.from_string("\n".join(lines[self._sent :])))
        lasting = parsed[: len(parsed) - len(new)]
        self._lasting += lasting
        self._assert(lasting)
        for formula, implication in zip(new, parsed[len(lasting) :], strict=True):
            switch, meaning = implication.children()
            self._switched[formula], self._formulas[switch.get_id()] = (implication, switch, meaning), formula

    def _assert(self, assertions: Iterable[Any]) -> None:
        # Here and below, z3's Python classes would spend longer on the arguments than z3 on the question.
        for assertion in assertions:
            z3.Z3_solver_assert(self._solver.ctx.ref(), self._solver.solver, assertion.ast)

    def _load(self, formulas: Sequence[Term]) -> None:
        self._declare(formulas)
        if len(self._loaded.difference(formulas)) > _SPARE:
            self._solver.pop()
            self._assert(self._lasting)
            self._solver.push()
            self._lasting, self._loaded = [], set()
        self._assert(self._switched[x][0] for x in dict.fromkeys(formulas) if x not in self._loaded)
        self._loaded.update(formulas)

    def _answer(self, formulas: Sequence[Term]) -> int:
        if time.monotonic() > self.deadline:
            raise GaveUp
        if self.nonlinear:
            return self._with_real_products(formulas)
        self._load(formulas)
        switches = (z3.Ast * len(formulas))(*(self._switched[x][1].ast for x in formulas))
        return int(
            z3.Z3_solver_check_assumptions(
                self._solver.ctx.ref(), self._solver.solver, len(formulas), switches
            )
        )

    def _with_real_products(self, formulas: Sequence[Term]) -> int:
        """z3's procedure for these takes no switches."""
        self._declare(formulas)
        solver = z3.Tactic("qfnra-nlsat", self._solver.ctx).solver()
        solver.set(rlimit=_EFFORT)
        solver.add(*self._lasting, *(self._switched[x][2] for x in formulas))
        return int(solver.check().r)

    def clash(self, formulas: Sequence[Term]) -> bool:
        """Whether z3 finds that the formulas cannot all hold."""
        return bool(self._answer(formulas) == z3.Z3_L_FALSE)

    def core(self, fixed: Sequence[Term], formulas: Sequence[Term]) -> list[Term] | None:
        """Formulas that clash with the fixed ones, with none to spare. The last are dropped first."""
        question = frozenset(fixed), tuple(formulas)
        if question not in self._cores:
            self._cores[question] = self._least(fixed, formulas) if self.clash([*fixed, *formulas]) else None
        return self._cores[question]

    def _least(self, fixed: Sequence[Term], formulas: Sequence[Term]) -> list[Term]:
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
        if self.nonlinear:
            return set(self._switched)
        return {self._formulas[x.get_id()] for x in self._solver.unsat_core()}

    def true_with(self, formulas: Sequence[Term], asked: Sequence[Term]) -> set[Term]:
        """Those asked about that are true at some one point where the formulas hold."""
        self._declare(asked)
        if self._answer(formulas) != z3.Z3_L_TRUE:
            return set()
        model, context, value = self._solver.model(), self._solver.ctx.ref(), (z3.Ast * 1)()
        return {
            x
            for x in asked
            if z3.Z3_model_eval(context, model.model, self._switched[x][2].ast, True, value)
            and z3.Z3_get_bool_value(context, value[0]) == z3.Z3_L_TRUE
        }
