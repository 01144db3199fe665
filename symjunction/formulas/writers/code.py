"""Python and C functions that compute the m out-fluxes."""

import re
from collections.abc import Iterator, Sequence
from typing import ClassVar

from symjunction.formulas.equations import Equation, needed, shared_parts
from symjunction.formulas.verdict import Derivation
from symjunction.formulas.writers.layout import (
    BRANCH,
    CLAUSE,
    TEST,
    Breakable,
    commented,
    filled,
    preamble,
    subject,
)
from symjunction.support.errors import InputError
from symjunction.terms.core import TRUE, Number, Term
from symjunction.terms.text import ATOM, OR, PRODUCT

_INDENT = " " * 4
_ARRAYS = (
    "Those links count from 1, upstream first, but the arrays from 0: d holds the demands, s the "
    "supplies, and C the upstream capacities, then the downstream ones. Inputs are not checked."
)


class _Code(Breakable):
    """The body of the function, in either language."""

    comment: ClassVar[str]

    def __init__(self, formula: Derivation) -> None:
        self.formula, self.m, self.n = formula, formula.domain.m, formula.domain.n
        self.arguments = ["d", "s", "C", "xi", *(x.name for x in formula.domain.families if x.name == "p")]

    def symbol(self, name: str, links: list[int]) -> str:
        if name == "xi":
            return self.turn(links[0] - 1, links[1] - self.m - 1)
        if name in self.arguments:
            return f"{name}[{links[0] - 1 - self.m * (name == 's')}]"
        return "_".join((name, *map(str, links)))

    def turn(self, row: int, column: int) -> str:
        raise NotImplementedError

    def steps(self, equations: Sequence[Equation], values: Sequence[Term], indent: str) -> Iterator[str]:
        """Statements that compute the values and return them."""
        raise NotImplementedError

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        raise NotImplementedError

    def header(self) -> str:
        returned = "Turn flows" if self.formula.remarks.own_turns else "Out-fluxes"
        title = f"{returned} of a {self.m}x{self.n} junction, written by symjunction."
        proved = f"Proved equal to {subject(self.formula)}, in exact arithmetic, wherever"
        sign = self.comment
        lines = [*commented(sign, title), *preamble(self.formula, sign, proved, f"{sign}   ")]
        return "\n".join((*lines, *commented(sign, _ARRAYS), ""))

    def body(self) -> str:
        lines = []
        returned = slice(self.m, None) if self.formula.remarks.own_turns else slice(self.m)
        for case in self.formula.cases:
            lines += commented(_INDENT + self.comment, str(case.pattern))
            shared, values = shared_parts(case.values[returned])
            if case.condition is TRUE:
                return "\n".join((*lines, *self.steps(shared, values, _INDENT), ""))
            lines += self.guarded(case.condition, self.steps(shared, values, 2 * _INDENT))
        if lines:
            lines.append(
                f"{_INDENT}{self.comment} Rounding can leave a point on a border in none of the cases."
            )
        fluxes = [x.value for x in self.formula.equations if x.name.value.name == "f"][returned]
        return "\n".join((*lines, *self.steps(needed(self.formula.equations, *fluxes), fluxes, _INDENT), ""))


class _Python(_Code):
    comment = "#"

    def number(self, value: Number) -> tuple[str, int]:
        top, bottom = value.numerator, value.denominator
        return (str(top) if bottom == 1 else f"Fraction({top}, {bottom})"), ATOM

    def turn(self, row: int, column: int) -> str:
        return f"xi[{row}][{column}]"

    def _line(self, head: str, term: Term, indent: str) -> str:
        """The term after the head, in brackets if it takes several lines and has none of its own."""
        line = filled(head, self(term), indent)
        if "\n" in line and term.op not in ("min", "max"):
            return filled(head, f"({self(term)})", indent)
        return line

    def steps(self, equations: Sequence[Equation], values: Sequence[Term], indent: str) -> Iterator[str]:
        yield from (
            self._line(f"{indent}{self(name)} = ", value, indent + _INDENT) for name, value in equations
        )
        start, end = ("[[", "]]") if self.formula.remarks.own_turns else ("[", "]")
        yield f"{indent}return {start}"
        yield from (filled(indent + _INDENT, self(x) + ",", indent + 2 * _INDENT) for x in values)
        yield indent + end

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        yield self._line(f"{_INDENT}if ", condition, 3 * _INDENT) + ":"
        yield from body


def write_python(formula: Derivation) -> str:
    code = _Python(formula)
    body = code.body()
    imports = "\nfrom fractions import Fraction\n" if "Fraction(" in body else ""
    return f"{code.header()}{imports}\n\ndef flux({', '.join(code.arguments)}):\n{body}"


class _C(_Code):
    comment = "//"
    words: ClassVar[dict[str, str]] = {
        **Breakable.words,
        **{"and": CLAUSE + " && ", "or": CLAUSE + " || ", "not": "!", "True": "1", "False": "0"},
    }

    def number(self, value: Number) -> tuple[str, int]:
        if max(value.numerator, value.denominator) > 10**300:
            raise InputError("the formula holds a number that is too large for a C double")
        return (f"{value}.0", ATOM) if value.denominator == 1 else (f"{value}.0".replace("/", ".0/"), PRODUCT)

    def turn(self, row: int, column: int) -> str:
        return f"xi[{row * self.n + column}]"

    def extremum(self, op: str, args: tuple[Term, ...]) -> str:
        """A min or max as nested pairs, since C++ has no array literals. Halving keeps it shallow."""
        if len(args) == 1:
            return self(args[0])
        halves = (self.extremum(op, half) for half in (args[: len(args) // 2], args[len(args) // 2 :]))
        return f"{op}_2({self.words[','].join(halves)})"

    def choice(self, test: Term, then: Term, otherwise: Term) -> str:
        return f"{self(test, OR)}{TEST} ? {self(then, OR)}{BRANCH} : {self(otherwise)}"

    def steps(self, equations: Sequence[Equation], values: Sequence[Term], indent: str) -> Iterator[str]:
        heads = [f"const double {self(x.name)}" for x in equations] + [f"f[{a}]" for a in range(self.m)]
        for head, value in zip(heads, (*(x.value for x in equations), *values), strict=True):
            yield filled(f"{indent}{head} = ", self(value) + ";", indent + _INDENT)

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        yield filled(f"{_INDENT}if (", self(condition) + ") {", 3 * _INDENT)
        yield from (*body, f"{2 * _INDENT}return;", f"{_INDENT}}}")


_C_HELPER = "\nstatic double {op}_2(double x, double y) {{ return y {sign} x ? y : x; }}\n"


def write_c(formula: Derivation) -> str:
    if formula.remarks.own_turns:
        raise InputError(
            f"the C function gives only out-fluxes, which do not fix the in-fluxes of {subject(formula)}; "
            "the Python function returns the turn flows"
        )
    code = _C(formula)
    body = code.body()
    signs = {"min": "<", "max": ">"}
    helpers = [_C_HELPER.format(op=op, sign=sign) for op, sign in signs.items() if f"{op}_2(" in body]
    unused = "".join(f"{_INDENT}(void){x};\n" for x in code.arguments if not re.search(rf"\b{x}\[", body))
    arguments = "".join(f"const double *{x},{CLAUSE} " for x in code.arguments)
    head = filled("void flux(", arguments + "double *f) {", " " * 10)
    note = "// xi is in row-major order, and f receives the out-fluxes.\n"
    return f"{code.header()}{note}{''.join(helpers)}\n{head}\n{unused}{body}}}\n"
