"""Terms as sympy expressions. Importing this module imports sympy, which is slow: import it late."""

from functools import cache
from typing import Any

import sympy

from symjunction.terms.core import Term
from symjunction.terms.expand import expand

_LATEX = {"xi": r"\xi", "d_star": "d^{*}", "s_star": "s^{*}", "d0": "d^{0}", "s0": "s^{0}"}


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

    def _latex(self, printer: Any) -> str:
        if self in printer._settings["symbol_names"] or not self.links:
            return str(printer._print_Symbol(self))
        stem = _LATEX.get(self.stem) or printer._print(sympy.Symbol(self.stem))
        return f"{f'{{{stem}}}' if '_' in stem else stem}_{{{','.join(map(str, self.links))}}}"


class _Quick:
    """sympy compares each pair of a Min's arguments whenever it builds one: minutes, for the subsets of A.

    These subclasses compare numbers only.
    """

    def __new__(cls, *args: Any, **options: Any) -> Any:
        distinct = list(dict.fromkeys(map(sympy.sympify, args)))
        numbers = [x for x in distinct if x.is_number and x.is_comparable]
        if sympy.nan in distinct or sympy.zoo in distinct:
            return sympy.nan
        kept = [x for x in distinct if not (x.is_number and x.is_comparable)]
        kept += [(min if cls is Min else max)(numbers)] if numbers else []
        if len(kept) == 1:
            return kept[0]
        self = sympy.Expr.__new__(cls, *kept)
        self._argset = frozenset(kept)
        return self

    def subs(self: Any, *args: Any, **options: Any) -> Any:
        """Numbers go in all at once, which is far quicker than one symbol at a time."""
        if len(args) == 1 and isinstance(args[0], dict) and all(isinstance(x, Parameter) for x in args[0]):
            values = {symbol: sympy.sympify(value) for symbol, value in args[0].items()}
            if all(value.is_number for value in values.values()):
                return self.xreplace(values)
        return sympy.Expr.subs(self, *args, **options)


class Min(_Quick, sympy.Min):  # type: ignore[misc]
    pass


class Max(_Quick, sympy.Max):  # type: ignore[misc]
    pass


# No Parameter has assumptions, so asking whether a Min is real or positive is a long search for nothing.
Min._prop_handler, Max._prop_handler = {}, {}

_BUILDERS: dict[str, Any] = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "div": lambda top, bottom: top / bottom,
    "min": Min,
    "max": Max,
    "le": lambda x, y: sympy.Le(x, y, evaluate=False),
    "lt": lambda x, y: sympy.Lt(x, y, evaluate=False),
    "eq": lambda x, y: sympy.Eq(x, y, evaluate=False),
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
        return Parameter(term.value.name, tuple(link.value for link in term.args), size)
    return _BUILDERS[term.op](*(_convert(arg, size) for arg in term.args))
