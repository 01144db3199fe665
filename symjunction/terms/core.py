"""Terms. Equal terms are one object, so comparing and memoising them is cheap.

    op                          value             args
    num, bool                   the constant
    size                        "m" or "n"
    symbol                      a Symbol          its links
    add, mul, min, max                            any number of numbers
    floor                                         one number; only traced models make it
    div, le, lt, eq                               two numbers
    signs                       1 or -1           two numbers; only the prover's rules make it
    and, or, not, ite                             evaluated left to right, as in Python
    all, sum, least, greatest   a domain          filter, body; both bind one variable
    set                         "A" or "B"        predicate; binds one variable
    member                                        link, set
    link                        "A" or "B"        an integer, undefined unless it is a link of that side
    bound                       (index, domain)   the variable of the index-th enclosing binder

Constructors fold constants but never drop a part that would be evaluated: `0 * (1/x)` stays
undefined at x = 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any, NamedTuple
from zlib import crc32

Number = int | Fraction

SIDES = ("A", "B")
SUBSETS = {"A": "subsets(A)", "B": "subsets(B)"}  # domains of non-empty subsets
SIDE_OF = {domain: side for side, domain in SUBSETS.items()}
BINDERS = frozenset({"all", "sum", "least", "greatest", "set"})


class Symbol(NamedTuple):
    """A real parameter with one value per link of each side named. `positive` is a hypothesis."""

    name: str
    sides: tuple[str, ...] = ()
    positive: bool = False

    def __call__(self, *links: Term | int) -> Term:
        return make("symbol", tuple(map(as_term, links)), self)


class Term:
    __slots__ = ("args", "depth", "key", "loose", "op", "value")

    def __init__(self, op: str, args: tuple[Term, ...], value: Any) -> None:
        self.op, self.args, self.value = op, args, value
        loose, depth, key = 1 << value[0] if op == "bound" else 0, 0, _checksum(op, value)
        for arg in args:
            loose |= arg.loose
            key = hash((key, arg.key))
            if arg.depth > depth:
                depth = arg.depth
        self.loose: int = loose >> 1 if op in BINDERS else loose  # bit i: variable i is free here
        self.depth: int = depth + 1
        self.key: int = key  # orders terms the same way in every process

    def __reduce__(self) -> tuple[Any, ...]:
        return make, (self.op, self.args, self.value)

    def __repr__(self) -> str:
        parts = ([] if self.value is None else [self.value]) + list(self.args)
        return f"{self.op}({', '.join(map(str, parts))})"

    def __add__(self, other: Term | Number) -> Term:
        return add(self, as_term(other))

    def __sub__(self, other: Term | Number) -> Term:
        return add(self, -as_term(other))

    def __neg__(self) -> Term:
        return mul(MINUS_ONE, self)

    def __mul__(self, other: Term | Number) -> Term:
        return mul(self, as_term(other))

    def __truediv__(self, other: Term | Number) -> Term:
        return div(self, as_term(other))


_TERMS: dict[tuple[str, tuple[Term, ...], Any], Term] = {}


def make(op: str, args: tuple[Term, ...] = (), value: Any = None) -> Term:
    identity = (op, args, value)
    term = _TERMS.get(identity)
    return _TERMS.setdefault(identity, Term(op, args, value)) if term is None else term


@cache
def _checksum(op: str, value: Any) -> int:
    try:
        return crc32(f"{op} {value.key if isinstance(value, Term) else value}".encode())
    except ValueError:  # Python refuses to spell a number of thousands of digits
        return hash(value)


def num(value: Number) -> Term:
    return make("num", (), value.numerator if value.denominator == 1 else value)


def truth(value: bool) -> Term:
    return make("bool", (), value)


def as_term(value: Term | Number) -> Term:
    return value if isinstance(value, Term) else num(value)


ZERO, ONE, MINUS_ONE, TRUE, FALSE = num(0), num(1), num(-1), truth(True), truth(False)
M, N = make("size", (), "m"), make("size", (), "n")


def _gather(op: str, args: tuple[Term, ...], fold: Any, neutral: Term | None = None) -> Term:
    for arg in args:
        if arg.op != "num":
            break
    else:
        return num(fold([arg.value for arg in args]))
    if neutral in args:
        args = tuple([arg for arg in args if arg is not neutral])
    return args[0] if len(args) == 1 else make(op, args)


def add(*args: Term) -> Term:
    return _gather("add", args, sum, ZERO)


def mul(*args: Term) -> Term:
    return _gather("mul", args, prod, ONE)


def min_(*args: Term) -> Term:
    return _gather("min", tuple(dict.fromkeys(args)), min)


def max_(*args: Term) -> Term:
    return _gather("max", tuple(dict.fromkeys(args)), max)


def div(top: Term, bottom: Term) -> Term:
    if top.op == bottom.op == "num" and bottom is not ZERO:
        return num(Fraction(top.value, bottom.value))
    return make("div", (top, bottom))


def floor(x: Term) -> Term:
    return num(x.value // 1) if x.op == "num" else make("floor", (x,))


def le(x: Term, y: Term) -> Term:
    return truth(x.value <= y.value) if x.op == y.op == "num" else make("le", (x, y))


def lt(x: Term, y: Term) -> Term:
    return truth(x.value < y.value) if x.op == y.op == "num" else make("lt", (x, y))


def eq(x: Term, y: Term) -> Term:
    return truth(x is y) if x.op == y.op == "num" else make("eq", (x, y))


def signs(x: Term, y: Term, factor: int) -> Term:
    """The sign of x is that of factor·y, where the factor is 1 or -1."""
    return make("signs", (x, y), factor)


def not_(p: Term) -> Term:
    if p.op == "bool":
        return truth(not p.value)
    return p.args[0] if p.op == "not" else make("not", (p,))


def _connect(op: str, args: tuple[Term, ...], neutral: Term) -> Term:
    kept: dict[Term, None] = {}
    for arg in args:
        if arg.op == op:
            kept.update(dict.fromkeys(arg.args))
        elif arg is not neutral:
            kept[arg] = None
            if arg.op == "bool":
                break
    return make(op, tuple(kept)) if len(kept) > 1 else next(iter(kept), neutral)


def and_(*args: Term) -> Term:
    return _connect("and", args, TRUE)


def or_(*args: Term) -> Term:
    return _connect("or", args, FALSE)


def implies(p: Term, q: Term) -> Term:
    return _connect("or", (not_(p), q), FALSE)


def iff(p: Term, q: Term) -> Term:
    return and_(implies(p, q), implies(q, p))


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    """A choice between two numbers."""
    if condition.op == "bool":
        return then if condition.value else otherwise
    return make("ite", (condition, then, otherwise))


_CONSTRUCTORS: dict[str, Any] = {
    "add": add, "mul": mul, "min": min_, "max": max_, "div": div, "le": le, "lt": lt, "eq": eq,
    "not": not_, "and": and_, "or": or_, "ite": ite, "floor": floor,
}  # fmt: skip


def rebuild(term: Term, args: tuple[Term, ...]) -> Term:
    """The same operation on other arguments."""
    if args == term.args:
        return term
    constructor = _CONSTRUCTORS.get(term.op)
    return constructor(*args) if constructor else make(term.op, args, term.value)


def subterms(*roots: Term) -> Iterator[Term]:
    """Every distinct subterm, parents first."""
    seen, stack = set(), list(reversed(roots))
    while stack:
        term = stack.pop()
        if term not in seen:
            seen.add(term)
            yield term
            stack.extend(reversed(term.args))
