"""Terms as sympy expressions. Importing this module imports sympy, which is slow: import it late."""

import re
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import sympy

from symjunction.terms.core import Symbol, Term
from symjunction.terms.expand import expand
from symjunction.terms.latex_names import latex_name

_MAX_COMPARED = 300  # operations in a Min or Max whose arguments `doit` and `simplify` compare in pairs


class Parameter(sympy.Symbol):  # type: ignore[misc]
    """A symbol such as d_1 or xi_1_3, which knows the size of its junction.

    It carries no assumptions: with them, sympy would turn `C > 0` into True before any prover saw it.
    """

    __slots__ = ("links", "size", "stem")

    def __new__(cls, stem: str, links: tuple[int, ...], size: tuple[int, int]) -> "Parameter":
        self: Parameter = sympy.Symbol.__xnew__(cls, "_".join((stem, *map(str, links))))
        self.stem, self.links, self.size = stem, links, size
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.stem, self.links, self.size), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.size)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        """Match by name too: `subs` turns a name such as "d_1" into a plain symbol."""
        return new if old == sympy.Symbol(self.name) else super()._eval_subs(old, new)

    def _latex(self, printer: Any) -> str:
        if self in printer._settings["symbol_names"] or not self.links:
            return str(printer._print_Symbol(self))
        return latex_name(self.stem, ",".join(map(str, self.links)))  # with a comma, as in its name


class _SameAsSympys(type(sympy.Min)):  # type: ignore[misc]
    """A class that is equal to its sympy base, so that `x.func == sympy.Min`, which sympy itself asks."""

    def __eq__(cls, other: object) -> bool:
        return other is cls or other is cls.__bases__[-1]

    def __hash__(cls) -> int:
        return type.__hash__(cls.__bases__[-1])


class _Quick:
    """The base of a Min and a Max that are quick to build.

    sympy compares each pair of a Min's arguments whenever it builds one: minutes, for the subsets of A.

    These subclasses compare numbers only, until they are simplified. Each is equal to sympy's own with the
    same arguments. A zero denominator inside makes the whole nan.
    """

    def __new__(cls: Any, *args: Any, **options: Any) -> Any:
        given = map(sympy.sympify, args)
        distinct = {part for x in given for part in (x.args if x.func == cls else (x,))}
        if sympy.nan in distinct or sympy.zoo in distinct:
            return sympy.nan
        numbers = {x for x in distinct if x.is_number and x.is_comparable}
        best = (min if cls is Min else max)(numbers, default=cls.identity)
        if best == cls.zero:
            return best
        kept = (distinct - numbers | {best}) - {cls.identity}
        return cls.__bases__[-1].__new__(cls, *kept, evaluate=False)

    def __eq__(self: Any, other: Any) -> bool:
        alike = isinstance(other, type(self).__bases__[-1]) and hash(self) == hash(other)
        return self is other or bool(alike and self.args == other.args)

    def __hash__(self: Any) -> int:
        return int(sympy.Basic.__hash__(self))

    def sort_key(self: Any, order: Any = None) -> Any:
        """sympy's key, remembered here, since a wide one overflows sympy's own cache."""
        keys = vars(self).setdefault("sort_keys", {})
        if order not in keys:
            keys[order] = sympy.Expr.sort_key(self, order)
        return keys[order]

    def _eval_subs(self: Any, old: Any, new: Any) -> Any:
        return new if self == old else None

    def subs(self: Any, *args: Any, **options: Any) -> Any:
        """Substitute numbers all at once: that is far quicker, and 0/0 is not taken for 0."""
        given = args[0] if len(args) == 1 and isinstance(args[0], Mapping) else None
        if given is None or not all(isinstance(x, Parameter | str) for x in given):
            return sympy.Expr.subs(self, *args, **options)
        values = {key: sympy.sympify(value) for key, value in given.items()}
        if not all(value.is_number for value in values.values()):
            return sympy.Expr.subs(self, *args, **options)
        if any(isinstance(key, str) for key in values):
            named = (x for x in self.free_symbols if isinstance(x, Parameter) or x == sympy.Symbol(x.name))
            values = {x: values[x.name] for x in named if x.name in values} | values
        return self.xreplace(values)

    def doit(self: Any, **hints: Any) -> Any:
        args = [x.doit(**hints) for x in self.args] if hints.get("deep", True) else self.args
        quick = self.func(*args)
        if type(quick) is not type(self) or sympy.count_ops(quick) > _MAX_COMPARED:
            return quick
        return type(self).__bases__[-1](*quick.args).replace(sympy.Min, Min).replace(sympy.Max, Max)


class Min(_Quick, sympy.Min, metaclass=_SameAsSympys):  # type: ignore[misc]
    pass


class Max(_Quick, sympy.Max, metaclass=_SameAsSympys):  # type: ignore[misc]
    pass


# No Parameter has assumptions, so asking whether a Min is real or positive is a long search for nothing.
Min._prop_handler, Max._prop_handler = {}, {}


class Exists(sympy.logic.boolalg.Boolean):  # type: ignore[misc]
    """That some real values of the symbols make the statement true. sympy has no quantifier of its own."""

    def __new__(cls, symbols: Any, statement: Any) -> Any:
        statement = sympy.sympify(statement)
        used = [x for x in symbols if x in statement.free_symbols]
        return sympy.Basic.__new__(cls, sympy.Tuple(*used), statement) if used else statement

    @property
    def bound_symbols(self) -> list[Any]:
        return list(self.args[0])

    @property
    def free_symbols(self) -> set[Any]:
        return set(self.args[1].free_symbols) - set(self.bound_symbols)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        is_bound = any(x.name in (y.name for y in old.free_symbols) for x in self.bound_symbols)
        return self if is_bound else None

    def _latex(self, printer: Any) -> str:
        symbols = ", ".join(map(printer._print, self.bound_symbols))
        return rf"\left(\exists {symbols} \colon {printer._print(self.args[1])}\right)"


def _compared(relation: Any, x: Any, y: Any) -> Any:
    """The relation of x to y. sympy is slow to find that it cannot tell, so only numbers are compared."""
    return relation(x, y, evaluate=x.is_Rational and y.is_Rational)


_BUILDERS: dict[str, Any] = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "div": lambda top, bottom: top / bottom,
    "min": Min,
    "max": Max,
    "le": partial(_compared, sympy.Le),
    "lt": partial(_compared, sympy.Lt),
    "eq": partial(_compared, sympy.Eq),
    "not": sympy.Not,
    "and": sympy.And,
    "or": sympy.Or,
    "ite": lambda test, then, otherwise: sympy.Piecewise((then, test), (otherwise, True)),
}


def to_sympy(term: Term, m: int, n: int) -> Any:
    """The term at that size, over the symbols of `Junction(m, n)`. It is equal wherever it is defined."""
    return _convert(expand(term, m, n), (m, n))


@cache
def _convert(term: Term, size: tuple[int, int]) -> Any:
    if term.op == "num":
        return sympy.Rational(term.value.numerator, term.value.denominator)
    if term.op == "bool":
        return sympy.true if term.value else sympy.false
    if term.op == "symbol":
        return Parameter(_stem(term.value), tuple(link.value for link in term.args), size)
    if term.op == "exists":
        statement, stems = _convert(term.args[0], size), set(map(_stem, term.value.symbols))
        return Exists(sympy.ordered(x for x in statement.free_symbols if x.stem in stems), statement)
    return _BUILDERS[term.op](*(_convert(arg, size) for arg in term.args))


def _stem(symbol: Symbol) -> str:
    """The compiler's own symbols, such as a model's flows, have signs in their names."""
    return re.sub(r"\W", "_", symbol.name)
