"""Statements and definitions in Lean's syntax."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from textwrap import fill

from symjunction.export.lean.statements.claims import FIELDS, Stated
from symjunction.export.lean.statements.definitions import Named, hole, parts_of
from symjunction.language.scope import paper_scope
from symjunction.language.surface_terms import itself
from symjunction.terms.binding import bound
from symjunction.terms.core import SIDE_OF, TRUE, Symbol, Term, make

_WIDTH = 120
_UNBROKEN = "\0"  # a space at which a line must not end

# How tightly a piece of text binds, loosest first, as in Lean.
BINDER, IFF, IMPLIES, OR, AND, NOT, COMPARISON, FOLD, SUM, PRODUCT, NEGATIVE, APPLIED, ATOM = range(13)
# Each sign, how tightly it binds, and how tightly its first and last arguments have to.
_INFIX = {
    "iff": ("↔", IFF, OR, OR),
    "implies": ("→", IMPLIES, OR, IMPLIES),
    "or": ("∨", OR, NOT, NOT),
    "and": ("∧", AND, NOT, NOT),
    "such_that": ("∧", AND, NOT, AND),
    "le": ("≤", COMPARISON, FOLD, FOLD),
    "lt": ("<", COMPARISON, FOLD, FOLD),
    "eq": ("=", COMPARISON, FOLD, FOLD),
    "member": ("∈", COMPARISON, FOLD, FOLD),
    "add": ("+", SUM, SUM, PRODUCT),
    "sub": ("-", SUM, SUM, PRODUCT),
    "mul": ("*", PRODUCT, PRODUCT, APPLIED),
    "div": ("/", PRODUCT, PRODUCT, APPLIED),
}
_FOLDS = {"sum": "∑", "least": "minimum", "greatest": "maximum"}
_KINDS = {"number": "K", "A": "K", "B": "K", "statement": "Prop", "set": "K → Prop"}
_OUR_WORDS = """J K A B m n m_pos n_pos min max choose fold links subsets minimum maximum Junction
    OrderedField mk rec recOn casesOn noConfusion noConfusionType ctorIdx"""
_LEAN_WORDS = """Prop Type Sort True False abbrev at attribute axiom break by calc catch class coinductive
    continue def deriving do elab else end example exists export extends finally for forall from fun have
    haveI if import in include inductive infix infixl infixr initialize instance let letI local macro match
    matches meta mut mutual namespace nofun nomatch noncomputable nonrec notation omit opaque open partial
    postfix prefix private protected public repeat return scoped seal section show sorry structure suffices
    syntax then theorem try universe unless unsafe unseal until using variable where while with"""
_TAKEN = frozenset((*_OUR_WORDS.split(), *_LEAN_WORDS.split()))


def _plain(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]+", "_", re.sub(r"~\d+", "", name)).strip("_")
    return name if name[:1].isalpha() else f"x{name}"


def _unused(name: str, *taken: Collection[str]) -> str:
    options = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(x for x in options if x not in _TAKEN and not any(x in names for names in taken))


def field_name(symbol: Symbol) -> str:
    if sum(x.name == symbol.name for x in FIELDS) == 1:
        return symbol.name
    return symbol.name + ("_up" if symbol.sides == ("A",) else "_down")


def _kind(symbol: Symbol) -> str:
    return " → ".join("K" * (len(symbol.sides) + 1))


def _is_constant(term: Term) -> bool:
    arithmetic = ("add", "sub", "mul", "div", "neg", "min", "max")
    return term.op == "num" or (term.op in arithmetic and all(map(_is_constant, term.args)))


def _wrapped(text: str) -> str:
    text = re.sub(r"(?<![∧∨→↔,=≤<+]) ", _UNBROKEN, text)
    lines = fill(text, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return lines.replace(_UNBROKEN, " ")


class Glossary:
    """It gives each definition a name of its own, and writes it down when it is first used."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._names: dict[Named, str] = {}

    def name(self, named: Named) -> str:
        if named not in self._names:
            writer, heads = _Writer(self), []
            for symbol in (x for x in named.symbols if x not in FIELDS):
                heads.append(f"({writer.declare(symbol, symbol.name)} : {_kind(symbol)})")
            for place, (name, kind) in enumerate(named.parameters):
                heads.append(f"({writer.declare(hole(place), name)} : {_KINDS[kind]})")
            body = writer.text(named.body, ())
            paper = {f"{x}{side}" for x in paper_scope().names for side in ("", "_up", "_down")}
            kept = () if named.of_the_paper else (*paper, "standing", "delta_defined", "gamma_defined")
            self._names[named] = name = _unused(_plain(named.name), self._names.values(), kept)
            head = " ".join((f"def Junction.{name}", "(J : Junction K)", *heads))
            self.lines.append(_wrapped(f"{head} : {_KINDS[named.kind]} := {body}"))
        return self._names[named]

    def statement(self, name: str, stated: Stated) -> str:
        writer = _Writer(self)
        variables = [x._replace(positive=False) for x in stated.variables]
        heads = [f"({writer.declare(x, x.name)} : {_kind(x)})" for x in variables]
        binders = " ".join(("∃" if stated.is_example else "∀", "(J : Junction K)", *heads))
        body = _wrapped(f"  {binders}, {writer.text(stated.formula, ())}")
        return f"def {name} (K : Type) [OrderedField K] : Prop :=\n{body}"


class _Writer:
    def __init__(self, glossary: Glossary) -> None:
        self._glossary = glossary
        self._names: dict[Symbol | Term, str] = {}

    def declare(self, meaning: Symbol | Term, name: str, bound_names: Iterable[str] = ()) -> str:
        self._names.pop(meaning, None)
        self._names[meaning] = _unused(_plain(name), self._names.values(), list(bound_names))
        return self._names[meaning]

    def text(self, term: Term, scope: tuple[str, ...], within: int = BINDER) -> str:
        text, binding = self._written(term, scope)
        return text if binding >= within else f"({text})"

    def _typed(self, term: Term, scope: tuple[str, ...], within: int) -> str:
        """A number alone does not tell Lean what its type is."""
        return f"({self.text(term, scope)} : K)" if _is_constant(term) else self.text(term, scope, within)

    def _applied(self, head: str, args: Iterable[str]) -> tuple[str, int]:
        text = " ".join((head, *args))
        return text, ATOM if text == head else APPLIED

    def _variable(self, domain: str, scope: tuple[str, ...]) -> tuple[str, ...]:
        return (_unused({"A": "a", "B": "b"}.get(domain, "S"), scope, self._names.values()), *scope)

    def _symbol(self, symbol: Symbol) -> str:
        return f"J.{field_name(symbol)}" if symbol in FIELDS else self._names[symbol]

    def _infix(
        self, args: tuple[Term, ...], scope: tuple[str, ...], sign: str, binding: int, first: int, last: int
    ) -> tuple[str, int]:
        write = self._typed if binding == COMPARISON and all(map(_is_constant, args)) else self.text
        return f" {sign} ".join(
            write(x, scope, last if place else first) for place, x in enumerate(args)
        ), binding

    def _written(self, term: Term, scope: tuple[str, ...]) -> tuple[str, int]:
        op, args, value = term.op, term.args, term.value
        if op in _INFIX:
            return self._infix(args, scope, *_INFIX[op])
        match op:
            case "num" if value.denominator > 1:
                return f"{value.numerator} / {value.denominator}", PRODUCT
            case "num" | "bool":
                return str(value), NEGATIVE if value < 0 else ATOM
            case "size":
                return f"(J.{value} : K)", ATOM
            case "bound":
                return scope[value[0]], ATOM
            case "placeholder":
                return self._names[term], ATOM
            case "link":
                return self._written(args[0], scope)
            case "symbol":
                return self._applied(self._symbol(value), (self.text(x, scope, ATOM) for x in args))
            case "neg":
                return f"-{self.text(args[0], scope, APPLIED)}", NEGATIVE
            case "not" if args[0].op == "eq":
                return self._infix(args[0].args, scope, "≠", *_INFIX["eq"][1:])
            case "not":
                return f"¬{self.text(args[0], scope, APPLIED)}", NOT
            case "min" | "max":
                rest = args[1] if len(args) == 2 else make(op, args[1:])
                return self._applied(op, (self.text(x, scope, ATOM) for x in (args[0], rest)))
            case "ite":
                test, then, otherwise = args
                parts = (
                    self.text(test, scope, ATOM),
                    self._typed(then, scope, ATOM),
                    self.text(otherwise, scope, ATOM),
                )
                return self._applied("choose", parts)
            case "call":
                return self._call(term, scope)
            case "chosen":
                name = self.declare(value, value.name, scope)
                return f"∃ {name} : {_kind(value)}, {self.text(args[0], scope)}", BINDER
        return self._binder(term, scope)

    def _binder(self, term: Term, scope: tuple[str, ...]) -> tuple[str, int]:
        op, binder = term.op, term.args[0] if term.value is None else term
        domain, inner = binder.value, self._variable(binder.value, scope)
        among = (
            f"{inner[0]} ∈ subsets J.{SIDE_OF[domain]}" if domain in SIDE_OF else f"{inner[0]} ∈ J.{domain}"
        )
        if op in _FOLDS:
            where = "" if term.args[0] is TRUE else f" with {self.text(term.args[0], inner, IFF)}"
            within = FOLD if term.args[1].op in _FOLDS else PRODUCT
            return f"{_FOLDS[op]} {among}{where}, {self._typed(term.args[1], inner, within)}", FOLD
        head = {
            "every": f"∀ {among},",
            "any": f"∃ {among},",
            "everywhere": f"∀ {inner[0]},",
            "set": f"fun {inner[0]} =>",
        }
        return f"{head[op]} {self.text(binder.args[-1], inner)}", BINDER

    def _call(self, term: Term, scope: tuple[str, ...]) -> tuple[str, int]:
        named, arguments, moved = parts_of(term)
        changes = ", ".join(
            f"{field_name(x)} := {self._value(x, moved, scope, BINDER)}" for x in moved if x in FIELDS
        )
        junction = f"{{J with {changes}}}".replace(" ", _UNBROKEN) if changes else "J"
        others = [self._value(x, moved, scope, ATOM) for x in named.symbols if x not in FIELDS]
        texts = [*others, *(self.text(x, scope, ATOM) for x in arguments)]
        return self._applied(f"{junction}.{self._glossary.name(named)}", texts)

    def _value(
        self, symbol: Symbol, moved: Mapping[Symbol, Term], scope: tuple[str, ...], within: int
    ) -> str:
        """What a symbol is in a call: a function of its links."""
        value, inner = moved.get(symbol, itself(symbol)), scope
        if not symbol.sides:
            return self.text(value, scope, within)
        if value.op == "symbol" and value.value.sides == symbol.sides and value is itself(value.value):
            return self._symbol(value.value)
        links: list[str] = []
        for side in symbol.sides:
            inner = self._variable(side, inner)
            links.append(inner[0])
        text = self.text(value, (*links, *scope))
        if value.op == "call" and value.args == (bound(0, symbol.sides[0]),) and len(links) == 1:
            text = text.removesuffix(f" {links[0]}")
        else:
            text = f"fun {' '.join(links)} => {text}"
        return text if within == BINDER else f"({text})"
