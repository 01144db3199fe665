"""Python and C functions that compute the m out-fluxes, or the turn flows."""

import re
from collections.abc import Iterator, Sequence
from typing import ClassVar

from symjunction.formulas.equations import Equation, needed, shared_parts
from symjunction.formulas.sources import TURN_FLOW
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
from symjunction.models.satisfiability import NotProved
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

    def __init__(self, formula: Derivation, turns: bool) -> None:
        domain = formula.domain
        self.formula, self.turns, self.m, self.n = formula, turns, domain.m, domain.n
        self.arguments = ["d", "s", "C", "xi", *["p"] * domain.priorities, *domain.keywords]

    def symbol(self, name: str, links: list[int]) -> str:
        if name not in self.arguments:
            return "_".join((name, *map(str, links)))
        places = []
        for index, link in enumerate(links):
            sides = {x.sides[index] for x in self.formula.domain.families if x.name == name}
            places.append((link - 1 - self.m, self.n) if sides == {"B"} else (link - 1, self.m))
        return self.entry(name, places)

    def entry(self, name: str, places: list[tuple[int, int]]) -> str:
        """An argument at these indices. Each comes with the length of its side."""
        raise NotImplementedError

    def steps(self, equations: Sequence[Equation], values: Sequence[Term], indent: str) -> Iterator[str]:
        """Statements that compute the values and return them."""
        raise NotImplementedError

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        raise NotImplementedError

    def header(self) -> str:
        returned = "Turn flows" if self.turns else "Out-fluxes"
        title = f"{returned} of a {self.m}x{self.n} junction, written by symjunction."
        proved = f"Proved equal to {subject(self.formula)}, in exact arithmetic, wherever"
        sign = self.comment
        lines = [*commented(sign, title), *preamble(self.formula, sign, proved, f"{sign}   ")]
        return "\n".join((*lines, *commented(sign, _ARRAYS), ""))

    def body(self) -> str:
        lines = []
        returned = slice(self.m, None) if self.turns else slice(self.m)
        if self.turns and self.m > 1:  # the cases do not have these
            flows = [x.value for x in self.formula.equations if x.name.value.name == TURN_FLOW]
            if len(flows) < self.m * self.n:
                raise NotProved("code has to return the turn flows, and not all have a proved formula")
            return "\n".join((*self.steps(needed(self.formula.equations, *flows), flows, _INDENT), ""))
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

    def entry(self, name: str, places: list[tuple[int, int]]) -> str:
        return name + "".join(f"[{index}]" for index, _ in places)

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
        start, end = ("[[", "]]") if self.turns else ("[", "]")
        yield f"{indent}return {start}"
        for index, value in enumerate(values):
            if self.turns and index and index % self.n == 0:
                yield f"{indent}], ["
            yield filled(indent + _INDENT, self(value) + ",", indent + 2 * _INDENT)
        yield indent + end

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        yield self._line(f"{_INDENT}if ", condition, 3 * _INDENT) + ":"
        yield from body


def write_python(formula: Derivation) -> str:
    code = _Python(formula, formula.remarks.own_turns)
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

    def entry(self, name: str, places: list[tuple[int, int]]) -> str:
        flat = 0
        for index, length in places:
            flat = flat * length + index
        return self._spelt(name) + (f"[{flat}]" if places else "")

    def _spelt(self, name: str) -> str:
        """A variable may be called int."""
        return f"var_{name}" if name in self.formula.domain.keywords else name

    def function(self, name: str) -> str:
        body, spelt = self.body(), [*map(self._spelt, self.arguments)]
        numbers = {self._spelt(x.name) for x in self.formula.domain.variables if not x.sides}
        arguments = "".join(f"{'double ' if x in numbers else 'const double *'}{x},{CLAUSE} " for x in spelt)
        head = filled(f"void {name}(", arguments + "double *f) {", " " * (len(name) + 6))
        unused = "".join(f"{_INDENT}(void){x};\n" for x in spelt if not re.search(rf"\b{x}\b", body))
        return f"\n{head}\n{unused}{body}}}\n"

    def extremum(self, op: str, args: tuple[Term, ...]) -> str:
        """A min or max as nested pairs, since C++ has no array literals. Halving keeps it shallow."""
        if len(args) == 1:
            return self(args[0])
        halves = (self.extremum(op, half) for half in (args[: len(args) // 2], args[len(args) // 2 :]))
        return f"{op}_2({self.words[','].join(halves)})"

    def choice(self, test: Term, then: Term, otherwise: Term) -> str:
        return f"{self(test, OR)}{TEST} ? {self(then, OR)}{BRANCH} : {self(otherwise)}"

    def steps(self, equations: Sequence[Equation], values: Sequence[Term], indent: str) -> Iterator[str]:
        heads = [f"const double {self(x.name)}" for x in equations] + [f"f[{i}]" for i in range(len(values))]
        for head, value in zip(heads, (*(x.value for x in equations), *values), strict=True):
            yield filled(f"{indent}{head} = ", self(value) + ";", indent + _INDENT)

    def guarded(self, condition: Term, body: Iterator[str]) -> Iterator[str]:
        yield filled(f"{_INDENT}if (", self(condition) + ") {", 3 * _INDENT)
        yield from (*body, f"{2 * _INDENT}return;", f"{_INDENT}}}")


_C_HELPER = "\nstatic double {op}_2(double x, double y) {{ return y {sign} x ? y : x; }}\n"


def write_c(formula: Derivation) -> str:
    code = _C(formula, turns=False)
    functions = code.function("flux")
    note = "// xi is in row-major order, and f receives the out-fluxes.\n"
    if formula.remarks.own_turns:
        functions += _C(formula, turns=True).function("turn_flows")
        note += "// Do not split those by xi: turn_flows gives the turn flows, in row-major order.\n"
    signs = {"min": "<", "max": ">"}
    helpers = [_C_HELPER.format(op=op, sign=sign) for op, sign in signs.items() if f"{op}_2(" in functions]
    return f"{code.header()}{note}{''.join(helpers)}{functions}"
