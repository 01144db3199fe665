"""A formula at one size as z3 sees it, with real products. Fixing the weights usually makes it linear.

Effort is counted in z3's own steps, not in seconds, so that a busy machine finds the same points.
"""

import time
import weakref
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import z3

from symjunction.kernel.smtlib import applied, numeral
from symjunction.search.order import SoftConstraint
from symjunction.search.points import is_weight, rational
from symjunction.terms.core import Symbol, Term, subterms
from symjunction.terms.evaluate import Point, Slot
from symjunction.terms.numbers import digits, fraction, spelt

QUICK, PATIENT, UNLIMITED = 1_200_000, 6_000_000, 0  # steps for one question

Choices = Mapping[Slot, Iterable[Fraction]]

_OPERATORS = {"add": "+", "mul": "*", "div": "/", "le": "<=", "lt": "<", "eq": "="}
_RELATIONS = ("le", "lt", "eq")


@cache
def _symbols(term: Term) -> frozenset[Symbol]:
    return frozenset([term.value]) if term.op == "symbol" else frozenset().union(*map(_symbols, term.args))


@cache
def _multiplied(term: Term) -> frozenset[Symbol]:
    """The symbols that occur in a product of unknowns, or in a quotient by one."""
    unknowns = [arg for arg in term.args if _symbols(arg)]
    if (term.op == "mul" and len(unknowns) > 1) or (term.op == "div" and term.args[1] in unknowns):
        return _symbols(term)
    return frozenset().union(*map(_multiplied, term.args))


@cache
def _degree(term: Term, unknown: frozenset[str]) -> int:
    """In the symbols of these names. Dividing by one of them, or rounding, counts as 2."""
    if term.op == "symbol":
        return int(term.value.name in unknown)
    degrees = [_degree(arg, unknown) for arg in term.args]
    if term.op in ("div", "floor") and degrees[-1]:
        return 2
    return sum(degrees) if term.op == "mul" else max(degrees, default=0)


def _script(formula: Term, names: Mapping[Slot, str], forget: Callable[[Term], bool]) -> str:
    """SMT-LIB that asserts the formula, with the comparisons to forget left free to be true or false."""
    lines: list[str] = []

    def define(sort: str, body: str | None) -> str:
        name = f"t{len(lines)}"
        lines.append(f"(define-fun {name} () {sort} {body})" if body else f"(declare-const {name} {sort})")
        return name

    @cache
    def text(term: Term) -> str:
        if term.op in ("num", "bool"):
            return numeral(term.value) if term.op == "num" else str(term.value).lower()
        if term.op == "symbol":
            # A link that does not exist is only reached where the formula is undefined.
            return names.get((term.value.name, tuple(link.value for link in term.args)), "0.0")
        if term.op in _RELATIONS and forget(term):
            return define("Bool", None)
        parts = [text(arg) for arg in term.args]
        if term.op == "floor":
            return define("Real", f"(to_real (to_int {parts[0]}))")
        if term.op in ("min", "max"):
            # A bound that is attained: z3 is several times quicker on this than on nested choices.
            best, within = define("Real", None), "<=" if term.op == "min" else ">="
            lines.extend(f"(assert ({within} {best} {part}))" for part in parts)
            lines.append(f"(assert (or {' '.join(f'({within} {part} {best})' for part in parts)}))")
            return best
        sort = "Bool" if term.op in (*_RELATIONS, "not", "and", "or") else "Real"
        return define(sort, f"({_OPERATORS.get(term.op, term.op)} {' '.join(parts)})")

    goal = text(formula)
    return "\n".join([*lines, f"(assert {goal})"])


class Problem:
    """The points at which an expanded formula is true."""

    def __init__(self, formula: Term, slots: Iterable[Slot], deadline: float) -> None:
        self.formula, self.deadline = formula, deadline
        self.names = {slot: f"v{index}" for index, slot in enumerate(slots)}
        self.multiplied = _multiplied(formula)
        self.given_up = 0  # questions that z3 left open
        # A context of its own keeps the answers independent of what this process solved before.
        self.context = z3.Context()
        self.variables = {slot: z3.Real(name, self.context) for slot, name in self.names.items()}
        self._script = _script(formula, self.names, lambda comparison: False)

    @cached_property
    def scale(self) -> int:
        """A power of ten beyond every number in the formula, and beyond their reciprocals."""
        numbers = [term.value for term in subterms(self.formula) if term.op == "num"]
        height = max((abs(part) for number in numbers for part in number.as_integer_ratio()), default=1)
        return int(10 ** len(digits(height)))

    def asserting(self, wishes: Iterable[SoftConstraint]) -> str:
        return "".join(f"(assert (< {self.names[x] if x else '0.0'} {self.names[y]}))" for x, y in wishes)

    def insist(self, wishes: Iterable[SoftConstraint]) -> None:
        """Hold all later questions to these wishes."""
        self._script += self.asserting(wishes)

    def given(self, fixed: Point, effort: int = QUICK, nonlinear: bool = False) -> "Question":
        """The problem with some slots fixed. `nonlinear` asks for the method that is complete, and slow."""
        return Question(self, self._script, fixed, effort, nonlinear)

    @cached_property
    def _outline(self) -> "Question":
        """The comparisons that are linear or speak of weights alone."""

        def hard(comparison: Term) -> bool:
            return bool(_multiplied(comparison)) and not all(map(is_weight, _symbols(comparison)))

        # No cycle of references: the context holds 17 MB until it is freed.
        return Question(weakref.proxy(self), _script(self.formula, self.names, hard), {}, QUICK, False)

    def fitted(self, weights: Point) -> Point | None:
        """The weights, with a few changed if the formula plainly demands it, as `C[1] == 1800` does.

        Any that have to be irrational are left out.
        """
        kept = dict(weights)
        while (point := self._outline.solve(kept)) is None:
            if not self._outline.conflict:
                return None
            del kept[self._outline.conflict[-1]]
        return rational(point, weights)


class Question:
    """One solver, which can be asked again and again under further conditions."""

    def __init__(self, problem: Problem, script: str, fixed: Point, effort: int, nonlinear: bool) -> None:
        self._problem, self._fixed, self._effort = problem, fixed, effort
        self.conflict: list[Slot] = []
        context = problem.context
        self._solver = (
            z3.Tactic("qfnra-nlsat", context).solver() if nonlinear else z3.SimpleSolver(ctx=context)
        )
        unknown = frozenset(slot[0] for slot in problem.names if slot not in fixed)
        if not nonlinear and _degree(problem.formula, unknown) <= 1:
            self._solver.set("smt.logic", "QF_LRA")  # z3 then sets up no other theory
        header = [
            f"(define-fun {name} () Real {numeral(fixed[slot])})"
            if slot in fixed
            else f"(declare-const {name} Real)"
            for slot, name in problem.names.items()
        ]
        self._solver.from_string("\n".join([*header, script]))
        self._guesses: dict[tuple[Slot, Fraction], Any] = {}

    def insist(self, wishes: Iterable[SoftConstraint]) -> None:
        self._solver.from_string(self._problem.asserting(wishes))

    def restrict(self, choices: Choices) -> None:
        """From now on, each of these slots takes one of its choices."""
        lines = []
        for slot, values in choices.items():
            options = [f"(= {self._problem.names[slot]} {numeral(value)})" for value in values]
            lines.append(f"(assert {applied('or', options, 'false')})")
        self._solver.from_string("".join(lines))

    def among(self, choices: Choices, wishes: Iterable[SoftConstraint] = ()) -> Point | None:
        """A point at which each of these slots takes one of its choices, and that meets these wishes."""
        self._solver.push()
        self.restrict(choices)
        self.insist(wishes)
        point = self.solve()
        self._solver.pop()
        return point

    def solve(self, guesses: Point | None = None) -> Point | None:
        """A point with the guessed values. If there is none, `conflict` names some that cannot all be."""
        seconds, self.conflict = self._problem.deadline - time.monotonic(), []
        assumed = {slot: self._guess(slot, value) for slot, value in (guesses or {}).items()}
        self._solver.set(timeout=int(min(seconds, 1e6) * 1000) + 1 if seconds > 0 else 1, rlimit=self._effort)
        answer = self._solver.check(*assumed.values())
        if answer == z3.sat:
            return self._point(self._solver.model())
        if answer == z3.unknown:
            self._problem.given_up += 1
        elif assumed:
            core = {guess.get_id() for guess in self._solver.unsat_core()}
            self.conflict = [slot for slot, guess in assumed.items() if guess.get_id() in core]
        return None

    def _guess(self, slot: Slot, value: Fraction) -> Any:
        if (slot, value) not in self._guesses:
            number = z3.RealVal(spelt(value), self._problem.context)
            self._guesses[slot, value] = self._problem.variables[slot] == number
        return self._guesses[slot, value]

    def _point(self, model: Any) -> Point | None:
        point, irrational = dict(self._fixed), {}
        context = model.ctx.ref()
        for slot, variable in self._problem.variables.items():
            if slot in point:
                continue
            # z3's C interface is many times the faster.
            value = z3.Z3_model_get_const_interp(
                context, model.model, z3.Z3_get_app_decl(context, variable.ast)
            )
            if not value.value:
                point[slot] = Fraction(0)
            elif z3.Z3_is_numeral_ast(context, value):
                point[slot] = fraction(z3.Z3_get_numeral_string(context, value))
            elif z3.Z3_is_algebraic_number(context, value):
                root = z3.AlgebraicNumRef(value, model.ctx)
                irrational[slot] = ([fraction(x.as_string()) for x in root.poly()][::-1], root.index() - 1)
            else:
                return None
        if not irrational:
            return point
        from symjunction.search.algebraic import real_roots

        values = real_roots(list(irrational.values()))
        return None if values is None else point | dict(zip(irrational, values, strict=True))
