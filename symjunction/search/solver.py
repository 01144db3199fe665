"""A formula at one size as z3 sees it, with real products. Fixing the weights makes it linear."""

import time
from fractions import Fraction
from functools import cache

import z3

from symjunction.prover.smtlib import numeral
from symjunction.terms.core import Term
from symjunction.terms.evaluate import Point, Slot

_OPERATORS = {"add": "+", "mul": "*", "div": "/", "le": "<=", "lt": "<", "eq": "="}
_BOOLEAN = ("le", "lt", "eq", "not", "and", "or")


class Problem:
    def __init__(self, formula: Term, slots: list[Slot]) -> None:
        """`formula` is expanded, and true at the points wanted."""
        self.variables = {slot: z3.Real(f"v{index}") for index, slot in enumerate(slots)}
        names = {slot: f"v{index}" for index, slot in enumerate(slots)}
        lines = [f"(declare-const {name} Real)" for name in names.values()]

        def define(sort: str, body: str) -> str:
            lines.append(f"(define-fun t{len(lines)} () {sort} {body})")
            return f"t{len(lines) - 1}"

        @cache
        def text(term: Term) -> str:
            if term.op in ("num", "bool"):
                return numeral(term.value) if term.op == "num" else str(term.value).lower()
            if term.op == "symbol":
                # A link that does not exist is only reached where the formula is undefined.
                return names.get((term.value.name, tuple(link.value for link in term.args)), "0.0")
            parts = [text(arg) for arg in term.args]
            if term.op in ("min", "max"):
                best = parts[0]
                for part in parts[1:]:
                    best = define(
                        "Real", f"(ite ({'<' if term.op == 'min' else '>'} {part} {best}) {part} {best})"
                    )
                return best
            sort = "Bool" if term.op in _BOOLEAN else "Real"
            return define(sort, f"({_OPERATORS.get(term.op, term.op)} {' '.join(parts)})")

        goal = text(formula)
        self.formula = z3.And(z3.parse_smt2_string("\n".join([*lines, f"(assert {goal})"])))

    def solve(self, fixed: Point, deadline: float, nonlinear: bool = False) -> Point | None:
        """A rational point that extends `fixed`, if z3 finds one in time."""
        pairs = [(self.variables[slot], z3.RealVal(str(value))) for slot, value in fixed.items()]
        solver = z3.Tactic("qfnra-nlsat").solver() if nonlinear else z3.SimpleSolver()
        solver.set("timeout", int(min(max(deadline - time.monotonic(), 0.001), 1e6) * 1000))
        solver.add(z3.simplify(z3.substitute(self.formula, *pairs)))
        if solver.check() != z3.sat:
            return None
        model = solver.model()
        values = {slot: model.eval(x, model_completion=True) for slot, x in self.variables.items()}
        if not all(map(z3.is_rational_value, values.values())):
            return None
        return {slot: Fraction(value.as_string()) for slot, value in values.items()} | dict(fixed)
