"""Normal formulas as SMT-LIB 2. Every name is generated, so no user's text reaches the solver.

Each atom becomes a constant. So does each product of atoms, which keeps the problem linear, unless
`nonlinear` asks for real products. Forgetting what a constant stands for can only lose proofs.
"""

from functools import cache, lru_cache

from symjunction.kernel.normal import polynomial, positive
from symjunction.kernel.polynomials import as_term, invertible, monomial, over, powers
from symjunction.terms.core import Number, Term
from symjunction.terms.numbers import digits

_RELATIONS = {"le": "<=", "lt": "<", "eq": "="}
_OPERATORS = {"and": "and", "or": "or", "not": "not", **_RELATIONS}
_LONG = 1000


@lru_cache(maxsize=1024)
def numeral(value: Number) -> str:
    top, bottom = digits(abs(value.numerator)), digits(value.denominator)
    size = f"{top}.0" if bottom == "1" else f"(/ {top}.0 {bottom}.0)"
    return f"(- {size})" if value < 0 else size


def applied(operator: str, parts: list[str], neutral: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else neutral


@cache
def rounds(term: Term) -> bool:
    return term.op == "floor" or any(map(rounds, term.args))


@cache
def _cleared(number: Term) -> Term:
    """A positive multiple in which no positive symbol is a denominator or a common factor."""
    p = polynomial(number)
    symbols = {atom for mono in p for atom in mono.args if invertible(atom)}
    return as_term(over(p, monomial({x: min(powers(mono).get(x, 0) for mono in p) for x in symbols}), 1))


class Script:
    def __init__(self, nonlinear: bool) -> None:
        self.nonlinear = nonlinear
        self.lines: list[str] = []
        self.constants: dict[Term, str] = {}
        self._texts: dict[Term, str] = {}

    @property
    def logic(self) -> str:
        if self.nonlinear:
            return "QF_NRA"
        return "QF_LIRA" if any(term.op == "floor" for term in self.constants) else "QF_LRA"

    def add(self, fact: Term) -> None:
        self.lines.append(f"(assert {self.text(fact)})")

    def text(self, term: Term) -> str:
        known = self._texts.get(term)
        if known is None:
            known = self._texts[term] = self._write(term)
        elif len(known) > _LONG:
            # Name a long text that recurs. With define-fun, z3 would keep it in every later model.
            name = f"p{len(self.lines)}"
            sort = "Bool" if term.op in _OPERATORS or term.op == "signs" else "Real"
            self.lines += [f"(declare-const {name} {sort})", f"(assert (= {name} {known}))"]
            known = self._texts[term] = name
        return known

    def _write(self, term: Term) -> str:
        op, args = term.op, term.args
        if op in _RELATIONS and self.nonlinear:
            return f"({_RELATIONS[op]} {self.text(_cleared(args[0] - args[1]))} 0.0)"
        if op == "signs":
            x, y = map(self.text, map(_cleared, args) if self.nonlinear else args)
            less = "<" if term.value == 1 else ">"
            return (
                f"(let ((a {x}) (b {y})) (and (= (< a 0.0) ({less} b 0.0)) (= (<= a 0.0) ({less}= b 0.0))))"
            )
        if op in _OPERATORS:
            return f"({_OPERATORS[op]} {' '.join(map(self.text, args))})"
        if op == "bool":
            return "true" if term.value else "false"
        if op == "num":
            return numeral(term.value)
        if op == "poly":
            pairs = zip(map(self.text, args), term.value, strict=True)
            return applied("+", [x if c == 1 else f"(* {numeral(c)} {x})" for x, c in pairs], "0.0")
        if op == "if":
            return f"(ite {self.text(args[0])} 1.0 0.0)"
        if op == "mono":
            return self._monomial(term)
        return self._constant(term, "Bool" if op in ("all", "member") else "Real")

    def _monomial(self, mono: Term) -> str:
        if mono.value == (1,) and mono.args[0].op != "if":
            return self.text(mono.args[0])
        factors = powers(mono)
        if tests := [self.text(atom.args[0]) for atom in factors if atom.op == "if"]:
            rest = monomial({atom: power for atom, power in factors.items() if atom.op != "if"})
            return f"(ite {applied('and', tests, 'true')} {self.text(rest)} 0.0)"
        if mono.args and not self.nonlinear:
            return self._constant(mono, "Real")
        above, below = (
            applied("*", [self.text(x) for x, power in factors.items() for _ in range(sign * power)], "1.0")
            for sign in (1, -1)
        )
        return above if below == "1.0" else f"(/ {above} {below})"

    def _constant(self, term: Term, sort: str) -> str:
        name = self.constants[term] = f"x{len(self.constants)}"
        self.lines.append(f"(declare-const {name} {sort})")
        if positive(term):
            self.lines.append(f"(assert (> {name} 0.0))")
        if term.op == "floor" and not self.nonlinear:
            self.lines.append(f"(assert (= {name} (to_real (to_int {self.text(term.args[0])}))))")
        return name
