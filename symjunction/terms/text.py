"""Expanded terms as text. `Printer` writes the claim language; a subclass changes the spelling."""

from typing import ClassVar

from symjunction.terms.core import Number, Term, mul, num

# How tightly a piece of text binds, loosest first.
CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, ATOM = range(8)

_DENIED = {"le": "gt", "lt": "ge", "eq": "ne"}


def negated(term: Term) -> Term | None:
    """The term without its minus sign, if it is written with one."""
    if term.op == "num":
        return num(-term.value) if term.value < 0 else None
    if term.op in ("mul", "div") and (first := negated(term.args[0])):
        return mul(first, *term.args[1:]) if term.op == "mul" else first / term.args[1]
    return None


class Printer:
    words: ClassVar[dict[str, str]] = {
        "le": " <= ", "lt": " < ", "eq": " == ", "gt": " > ", "ge": " >= ", "ne": " != ",
        "and": " and ", "or": " or ", "not": "not ", "True": "True", "False": "False",
        "+": " + ", "-": " - ", "*": "*", "(": "(", ")": ")", ",": ", ", "if": " if ", "else": " else ",
    }  # fmt: skip

    def __call__(self, term: Term, within: int = CHOICE) -> str:
        """The term's text, in brackets if it binds less tightly than `within`."""
        text, binding = self._write(term)
        return text if binding >= within else self.words["("] + text + self.words[")"]

    def number(self, value: Number) -> tuple[str, int]:
        return str(value), ATOM if value.denominator == 1 else PRODUCT

    def symbol(self, name: str, links: list[int]) -> str:
        return f"{name}[{','.join(map(str, links))}]" if links else name

    def product(self, args: tuple[Term, ...]) -> str:
        return self.words["*"].join(self(arg, PRODUCT) for arg in args)

    def quotient(self, top: Term, bottom: Term) -> tuple[str, int]:
        return f"{self(top, PRODUCT)}/{self(bottom, ATOM)}", PRODUCT

    def extremum(self, op: str, args: tuple[Term, ...]) -> str:
        return f"{op}({self.words[','].join(map(self, args))})"

    def choice(self, test: Term, then: Term, otherwise: Term) -> str:
        return self(then, OR) + self.words["if"] + self(test, OR) + self.words["else"] + self(otherwise)

    def _write(self, term: Term) -> tuple[str, int]:
        op, args, words = term.op, term.args, self.words
        if size := negated(term):
            return "-" + self(size, PRODUCT), SUM
        match op:
            case "num":
                return self.number(term.value)
            case "bool":
                return words[str(term.value)], ATOM
            case "symbol":
                return self.symbol(term.value.name, [link.value for link in args]), ATOM
            case "add":
                return self(args[0], SUM) + "".join(map(self._summand, args[1:])), SUM
            case "mul":
                return self.product(args), PRODUCT
            case "div":
                return self.quotient(*args)
            case "min" | "max":
                return self.extremum(op, args), ATOM
            case "le" | "lt" | "eq":
                return words[op].join(self(arg, SUM) for arg in args), COMPARISON
            case "not" if args[0].op in _DENIED:
                return words[_DENIED[args[0].op]].join(self(arg, SUM) for arg in args[0].args), COMPARISON
            case "not":
                return words[op] + self(args[0], ATOM), NOT
            case "and" | "or":
                return words[op].join(self(arg, NOT) for arg in args), AND if op == "and" else OR
            case "ite":
                return self.choice(*args), CHOICE
        raise TypeError(f"expand the term before printing it: it holds {op!r}")

    def _summand(self, term: Term) -> str:
        size = negated(term)
        return self.words["-"] + self(size, PRODUCT) if size else self.words["+"] + self(term, SUM)


to_text = Printer()
