"""What each term is in Lean."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, reduce, wraps
from typing import Any, NamedTuple, TypeVar

from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.nodes import (
    FIELD,
    FORGETTING,
    NATURAL,
    PROP,
    Node,
    NotExported,
    boolean,
    constant,
    for_all,
    function,
    natural,
    notation,
    rule,
    variable,
)
from symjunction.support.budget import Budget
from symjunction.terms.core import ONE, SIDE_OF, ZERO, M, N, Number, Symbol, Term, make, num

Scope = tuple[int, ...]  # for each free variable of a term, the number of the Lean variable
T = TypeVar("T")

BUDGET: ContextVar[Budget] = ContextVar("budget")  # for the certificate that is being made

SET = notation("arrow", FIELD, PROP)
HEADS = {
    **{op: notation(op) for op in ("add", "sub", "mul", "div", "neg", "inv", "le", "lt", "implies")},
    **{op: constant(op.title()) for op in ("and", "or", "not", "iff")},
    **{op: constant(f"Symjunction.{op}") for op in ("min", "max")},
    "such_that": constant("And"),
    "eq": notation("eq", FIELD),
    "ite": notation("choice"),
    "if": rule("indicator"),
}
FROM_THE_LEFT, FROM_THE_RIGHT = ("add", "mul"), ("and", "or", "min", "max")
_TRUTHS = {"bool", "le", "lt", "eq", "not", "and", "or", "implies", "iff", "member", "all"}
_TRUTHS |= {"every", "any", "everywhere", "chosen"}

SIZES = {M: variable("m", NATURAL), N: variable("n", NATURAL)}
NOT_EMPTY = {x: variable("filled", constant("Nat.le")(natural(1), size)) for x, size in SIZES.items()}
BEFORE, COUNT = {"A": ZERO, "B": M}, {"A": M, "B": N}  # a side's links come after so many, and are so many


def in_scope(make_it: Callable[[Term, Scope], T]) -> Callable[[Term, Scope], T]:
    """Remember the results, by the term and the variables that it has."""
    known: dict[tuple[Term, Scope], T] = {}

    FORGETTING.append(known.clear)

    @wraps(make_it)
    def remembered(term: Term, scope: Scope) -> T:
        free = term.loose
        key = (term, tuple([scope[i] if free >> i & 1 else -1 for i in range(free.bit_length())]))
        if key not in known:
            BUDGET.get().spend(0)
            known[key] = make_it(*key)
        return known[key]

    return remembered


def inside(scope: Scope) -> Scope:
    """The scope under one more binder."""
    return (max(scope, default=-1) + 1, *scope)


def kind_of(term: Term) -> Node:
    return PROP if term.op in _TRUTHS else FIELD


def element_kind(domain: str) -> Node:
    return SET if domain in SIDE_OF else FIELD


def elements(domain: str) -> Node:
    if domain in SIDE_OF:
        return rule("subsetsOf", FIELD, elements(SIDE_OF[domain]))
    return constant("Symjunction.links")(lean(BEFORE[domain], ()), SIZES[COUNT[domain]])


def filled(domain: str) -> Node:
    """The proof that the domain has an element."""
    if domain in SIDE_OF:
        return rule("subsets_filled", FIELD, elements(SIDE_OF[domain]), filled(SIDE_OF[domain]))
    return rule("links_filled", lean(BEFORE[domain], ()), SIZES[COUNT[domain]], NOT_EMPTY[COUNT[domain]])


def element(number: int, domain: str) -> Node:
    return variable(number, element_kind(domain))


def is_member(domain: str, value: Node) -> Node:
    return notation("mem", element_kind(domain), elements(domain), value)


def membership(number: int, domain: str) -> Node:
    """The hypothesis that a variable is in its domain."""
    return variable("member", is_member(domain, element(number, domain)))


def over(domain: str, scope: Scope, *bodies: Term) -> list[Node]:
    """What most rules about binders take: the type, the list, and each body as a function."""
    inner = inside(scope)
    functions = [function([element(inner[0], domain)], lean(body, inner)) for body in bodies]
    return [element_kind(domain), elements(domain), *functions]


def for_each(domain: str, scope: Scope, prove: Callable[[Scope], Node]) -> Node:
    """A proof about every element, from one in the scope that has its variable."""
    inner = inside(scope)
    return function([element(inner[0], domain), membership(inner[0], domain)], prove(inner))


class Parameter(NamedTuple):
    """The label of the variable for a symbol, or for the hypothesis that it is positive."""

    symbol: Symbol
    is_hypothesis: bool = False


def symbol_kind(symbol: Symbol) -> Node:
    return reduce(lambda kind, _: notation("arrow", FIELD, kind), symbol.sides, FIELD)


def parameter(symbol: Symbol) -> Node:
    return variable(Parameter(symbol), symbol_kind(symbol))


def links_of(symbol: Symbol, scope: Scope = ()) -> tuple[list[Node], Scope]:
    """A variable for each link of the symbol, and the scope of a value for it."""
    for _ in symbol.sides:
        scope = inside(scope)
    return [element(number, "A") for number in scope[: len(symbol.sides)]], scope


def value_for(symbol: Symbol, value: Term, scope: Scope) -> Node:
    links, inner = links_of(symbol, scope)
    return function(links, lean(value, inner))


def positivity(symbol: Symbol) -> Node:
    links, _ = links_of(symbol)
    holds = for_all(links, HEADS["lt"](numeral(0), parameter(symbol)(*links)))
    return variable(Parameter(symbol, is_hypothesis=True), holds)


def numeral(value: Number) -> Node:
    if value.denominator != 1:
        return HEADS["div"](numeral(value.numerator), numeral(value.denominator))
    return notation("num", natural(int(value))) if value >= 0 else HEADS["neg"](numeral(-value))


def positive_numeral(value: Number) -> Node:
    """The proof that it is positive."""
    if value.denominator == 1:
        return rule("num_pos", natural(int(value)), rule("computed"))
    parts = (value.numerator, value.denominator)
    return rule("div_pos", *map(numeral, parts), *map(positive_numeral, parts))


@cache
def spelled_out(term: Term) -> Term:
    """A polynomial or monomial as a sum or product. In Lean they are the same."""
    if term.op == "poly":
        pairs = zip(term.value, term.args, strict=True)
        args = [mono if c == 1 else build("mul", num(c), mono) if mono.args else num(c) for c, mono in pairs]
    elif term.op == "mono":
        pairs = zip(term.value, term.args, strict=True)
        args = [atom if power > 0 else build("inv", atom) for power, atom in pairs for _ in range(abs(power))]
    else:
        return term
    if len(args) > 1:
        return make("add" if term.op == "poly" else "mul", tuple(args))
    return spelled_out(args[0]) if args else ONE


def folded(op: str, args: list[T], join: Callable[[T, T], T]) -> T:
    """Many arguments of an operation, joined in pairs as Lean reads them."""
    if op in FROM_THE_LEFT:
        return reduce(join, args)
    return reduce(lambda rest, first: join(first, rest), reversed(args))


def is_maximum(term: Term) -> Node:
    return boolean(term.op in ("max", "greatest"))


def witness_arguments(binder: Term) -> list[Node]:
    """What Lean's `witness` takes, to be the kernel's."""
    where, body = binder.args
    wanted = build("not", body) if binder.op == "all" else build("eq", binder, body)
    return [*over(binder.value, (), build("and", where, wanted)), filled(binder.value)]


@in_scope
def lean(term: Term, scope: Scope) -> Node:
    op, value = term.op, term.value
    match op:
        case "num":
            return numeral(value)
        case "bool":
            return constant(str(value))
        case "size":
            return notation("cast", SIZES[term])
        case "bound":
            return element(scope[value[0]], value[1])
        case "poly" | "mono":
            return lean(spelled_out(term), scope)
        case "witness":
            return rule("witness", *witness_arguments(value))
        case "all" | "sum":
            return rule(op, *over(value, scope, *term.args))
        case "least" | "greatest":
            return rule("best", *over(value, scope, *term.args), is_maximum(term))
        case "every" | "any":
            return notation(op, *over(term.args[0].value, scope, term.args[0].args[1]))
        case "everywhere":
            inner = inside(scope)
            return for_all([element(inner[0], "A")], lean(term.args[0].args[1], inner))
        case "set":
            return over(value, scope, *term.args)[2]
    return _applied(op, value, [lean(arg, scope) for arg in term.args])


def _applied(op: str, value: Any, args: list[Node]) -> Node:
    match op:
        case "symbol":
            return parameter(value)(*args)
        case "link":
            return args[0]
        case "member":
            return args[1](args[0])
        case "chosen":
            return notation(op, symbol_kind(value), function([parameter(value)], args[0]))
        case "clipped":  # a set, less what is no link of its side
            link = variable("link", FIELD)
            return function([link], HEADS["and"](is_member(value, link), args[0](link)))
    if op not in HEADS:
        raise NotExported(f"the export has no Lean form for {op}")
    return folded(op, args, HEADS[op]) if op in FROM_THE_LEFT + FROM_THE_RIGHT else HEADS[op](*args)
