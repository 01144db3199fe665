"""sympy relations as claim text. Importing this module imports sympy, which is slow: import it late.

sympy simplifies as it builds, so a relation may no longer say what was typed: `x/x` is 1 before anything
here sees it. A relation that has become True or False is refused, and the text of any other is shown in
its result.
"""

import keyword
import math
import textwrap
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

import sympy
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from symjunction.claims.claim import paper_term
from symjunction.language.compiler import Compiler
from symjunction.language.scope import Scope, application, paper_scope
from symjunction.language.syntax import MAX_DIGITS, MAX_EXPONENT, MAX_LENGTH, parse
from symjunction.support.errors import InputError
from symjunction.terms.core import Term
from symjunction.terms.symbolic import Parameter, to_sympy

_FLOAT_DIGITS = 12  # a float with more was not typed: it is 1/3, or has been rounded
_NO_VALUE = "1 / 0"
_CHOICES = (sympy.Piecewise, sympy.sign, sympy.Heaviside)
_SIGNS = {
    "positive": "> 0",
    "negative": "< 0",
    "nonnegative": ">= 0",
    "nonpositive": "<= 0",
    "nonzero": "!= 0",
}
# Quantities that go back under their names, by the symbol that shows them to be in use.
_NAMED = {
    "d": ("Gamma[b]", "Theta", "theta", "f[a]", "f[b]", "d_minus[b]"),
    "d0": ("theta0", "f0[a]", "f0[b]"),
    "d_star": ("theta_tilde", "theta_star"),
}


class Translation(NamedTuple):
    texts: list[str]
    size: tuple[int, int] | None  # of the junction whose symbols occur
    variables: tuple[str, ...]  # the other symbols
    hypotheses: tuple[str, ...]  # what sympy assumes of those


def translate(relations: Iterable[Any], own_names: Iterable[str] = (), named: bool = True) -> Translation:
    """The text of a claim and its hypotheses. One that is text already is left as it is.

    `own_names` are the heads of the caller's variables and definitions. Unless `named`, the paper's
    quantities are written out, since their names mean something else where the text will be read.
    """
    given = [x if isinstance(x, str) else _condition(x) for x in relations]
    return _translated(given, own_names, named)


def to_term(expression: Any, size: tuple[int, int]) -> tuple[Term, dict[Any, Any]]:
    """A number or a statement as a term, and the caller's symbols for those that `to_sympy` will make."""
    if isinstance(expression, int | float | Fraction):
        expression = sympy.sympify(expression)
    if not isinstance(expression, sympy.Basic):
        raise InputError(f"a sympy expression is needed, not {type(expression).__name__}")
    (text,), found, variables, _ = _translated([expression], (), named=True)
    if found and found != size:
        raise InputError(f"the expression is of a {found[0]}×{found[1]} junction, not of this one")
    own = (x for x in _nodes([expression]) if isinstance(x, sympy.Symbol) and not isinstance(x, Parameter))
    source, scope = parse(text), reduce(Scope.declare, variables, paper_scope())
    compiler = Compiler(source, scope)
    term = compiler.truth(source.tree) if _is_statement(expression) else compiler.real(source.tree).term
    return term, {Parameter(x.name, (), size): x for x in own}


def _translated(relations: list[Any], own_names: Iterable[str], named: bool) -> Translation:
    nodes = _nodes([x for x in relations if not isinstance(x, str)])
    symbols = sorted((x for x in nodes if isinstance(x, sympy.Symbol)), key=str)
    parameters = [x for x in symbols if isinstance(x, Parameter)]
    size = _common_size(parameters)
    own = [x for x in symbols if not isinstance(x, Parameter)]
    stems = {x.stem for x in parameters}
    if len({x.name for x in own} - stems) < len(own):
        raise InputError("two different sympy symbols have the same name")
    hidden = {application(parse(head).tree)[0] for head in own_names} & paper_scope().names.keys()
    if clash := hidden & stems:
        raise InputError(f"{min(clash)!r} is a symbol of the Junction, so vars and let cannot use that name")
    wanted = named and not hidden and any(isinstance(x, sympy.Min | sympy.Max) for x in nodes)
    writer = _Writer(_names(size, stems) if size and wanted else {})
    declared = [_declaration(x) for x in parameters if x.stem not in paper_scope().names]
    try:
        texts = [
            x if isinstance(x, str) else writer.text(x) if index else writer.claim(x)
            for index, x in enumerate(relations)
        ]
    except RecursionError:
        raise InputError("the relation is nested too deeply") from None
    signs = tuple(text for symbol in own for text in _assumed(symbol))
    return Translation(texts, size, (*(x.name for x in own), *dict.fromkeys(declared)), signs)


def _common_size(parameters: list[Parameter]) -> tuple[int, int] | None:
    sizes = sorted({x.size for x in parameters})
    if len(sizes) > 1:
        listed = " and ".join(f"{m}×{n}" for m, n in sizes)
        raise InputError(f"the symbols are of different junctions: {listed}")
    return sizes[0] if sizes else None


def _declaration(variable: Parameter) -> str:
    """The head of a claim's own variable, which `Junction.claim` has made a symbol."""
    links = [f"{'a' if x <= variable.size[0] else 'b'}{index}" for index, x in enumerate(variable.links, 1)]
    return f"{variable.stem}[{','.join(links)}]" if links else str(variable.stem)


def _condition(relation: Any) -> Any:
    if isinstance(relation, bool | BooleanAtom):
        raise InputError(
            f"this relation had already become {relation}, so there is nothing left to check: == and != "
            "compare sympy expressions by form (use sympy.Eq and sympy.Ne), and sympy cancels x/x; or "
            "write the claim as text"
        )
    if _is_statement(relation):
        return relation
    if isinstance(relation, sympy.Expr):
        raise InputError(
            "a statement is needed, but this is a number; compare it with something, as in x >= 0"
        )
    raise InputError(f"a claim is text or a sympy relation, not {type(relation).__name__}")


def _nodes(roots: list[Any]) -> set[Any]:
    """All the parts of the expressions. sympy's own traversals visit a shared part again and again."""
    seen, pending = set(roots), list(roots)
    while pending:
        new = set(pending.pop().args) - seen
        seen |= new
        pending += new
    return seen


def _names(size: tuple[int, int], stems: set[str]) -> dict[Any, str]:
    m, n = size
    links = {"a]": range(1, m + 1), "b]": range(m + 1, m + n + 1)}
    texts = [
        text
        for name in (name for stem, named in _NAMED.items() if stem in stems for name in named)
        for text in ([f"{name[:-2]}{i}]" for i in links[name[-2:]]] if name[-2:] in links else [name])
    ]
    return {to_sympy(paper_term(text), m, n): text for text in reversed(texts)}


def _assumed(symbol: Any) -> Iterator[str]:
    name = symbol.name
    if not (name.isascii() and name.isidentifier()) or keyword.iskeyword(name) or name in paper_scope().names:
        raise InputError(f"the sympy symbol {name!r} is not of a Junction, and cannot be a variable's name")
    signs = {sign: True for sign in _SIGNS if getattr(symbol, f"is_{sign}")}
    if not symbol.assumptions0.items() <= sympy.Symbol(name, real=True, **signs).assumptions0.items():
        raise InputError(f"the sympy symbol {name!r} is assumed to be more than a real number with a sign")
    strict = signs.keys() & {"positive", "negative"}
    return (f"{name} {_SIGNS[sign]}" for sign in strict or signs)


class _Writer:
    """Writes claim text. All but names, calls, whole numbers and a sum's products go in brackets."""

    def __init__(self, names: dict[Any, str]) -> None:
        self.names = names
        self.text = cache(self._text)
        self.divisors = cache(self._divisors)

    def claim(self, x: Any) -> str:
        """The text of a whole claim. A part refutes it whether false or undefined, so no guard is needed."""
        if isinstance(x, sympy.And):
            return " and ".join(map(self.statement, self._guards_first(x.args)))
        return self.text(x)

    def _text(self, x: Any) -> str:
        text = self.names.get(x) or (self._logic(x) if _is_statement(x) else self._arithmetic(x))
        if len(text) > MAX_LENGTH:
            raise InputError(f"written out, the relation is past the limit of {MAX_LENGTH:,} characters")
        return text

    def statement(self, x: Any, bare: bool = False) -> str:
        if not _is_statement(x):
            raise InputError(f"a statement is needed, but {_short(x)} is a number; compare it with something")
        return self.text(x) if bare else f"({self.text(x)})"

    def number(self, x: Any, bare: bool = False) -> str:
        if _is_statement(x):
            raise InputError(f"a number is needed, but {_short(x)} is a statement")
        plain = x in self.names or isinstance(x, sympy.Symbol | sympy.Min | sympy.Max | sympy.Abs)
        plain = plain or (isinstance(x, sympy.Integer) and x >= 0)
        return self.text(x) if plain or (bare and not isinstance(x, _CHOICES)) else f"({self.text(x)})"

    def _logic(self, x: Any) -> str:
        args = x.args
        match x:
            case BooleanAtom():
                return str(x)
            case sympy.Eq() | sympy.Ne() if any(map(_is_statement, args)):
                if any(isinstance(side, sympy.Piecewise) for side in args):
                    raise InputError("sympy never finds a Piecewise equal to a statement; write ITE instead")
                return self._iff(*args) if isinstance(x, sympy.Eq) else f"not {self._iff(*args)}"
            case Relational():
                return f" {x.rel_op} ".join(self.number(side, bare=True) for side in args)
            case sympy.And() | sympy.Or():
                return self._connected(x)
            case sympy.Not():
                return f"not {self.statement(args[0])}"
            case sympy.Implies():
                return f"implies({', '.join(self.statement(part, bare=True) for part in args)})"
            case sympy.Equivalent() if len(args) > 1:
                return " and ".join(self._iff(args[0], other) for other in args[1:])
            case sympy.Xor() if args:
                parts = (self.statement(part, bare=True) for part in args)
                return reduce(lambda p, q: f"not iff({p}, {q})", parts)
            case sympy.ITE():
                test, then, otherwise = map(self.statement, args)
                return f"{then} if {test} else {otherwise}"
            case sympy.Piecewise():
                return self._piecewise(x, self.statement, f"({_NO_VALUE} > 0)")
        raise _foreign(x)

    def _iff(self, p: Any, q: Any) -> str:
        return f"iff({self.statement(p, bare=True)}, {self.statement(q, bare=True)})"

    def _connected(self, x: Any) -> str:
        """An And or an Or. sympy's operands have no order, so any of them may guard another's quotient."""
        parts = self._guards_first(x.args)
        texts = list(map(self.statement, parts))
        risky = [part for part in parts if self.divisors(part)]
        if len({frozenset(self.divisors(part)) for part in risky}) > 1:
            # Each that has a value gets its say, before one that has none can make the whole undefined.
            form = ("{} != 0", " and ") if isinstance(x, sympy.Or) else ("{} == 0", " or ")
            tried = [self._if_defined(part, *form) for part in risky[:-1]]
            texts[-len(risky) :] = [*tried, *map(self.statement, (risky[-1], *risky[:-1]))]
        return (" or " if isinstance(x, sympy.Or) else " and ").join(texts)

    def _if_defined(self, x: Any, test: str, joint: str) -> str:
        tests = (test.format(self.number(divisor, bare=True)) for divisor in self.divisors(x))
        return f"({joint.join((*tests, self.statement(x)))})"

    def _guards_first(self, parts: Iterable[Any]) -> list[Any]:
        return sorted(parts, key=lambda part: len(self.divisors(part)))

    def _divisors(self, x: Any) -> tuple[Any, ...]:
        """The denominators that may be zero, each after those inside it."""
        inside = [] if x in self.names else [divisor for arg in x.args for divisor in self.divisors(arg)]
        if isinstance(x, sympy.Pow) and x.exp.is_negative and not _is_positive(x.base):
            inside.append(x.base)
        return tuple(dict.fromkeys(inside))

    def _piecewise(self, x: Any, value: Callable[[Any], str], no_value: str) -> str:
        """A Piecewise as a chain of choices. Where no case applies, sympy's value is nan."""
        if len(x.args) == 1 and x.args[0].cond is not sympy.true:
            raise InputError("a Piecewise with one case must end in a case whose condition is True")
        text = ""
        for then, test in x.args:
            written = no_value if then is sympy.nan else value(then)
            if test is sympy.true:
                return text + written
            text += f"{written} if {self.statement(test)} else "
        return text + no_value

    def _arithmetic(self, x: Any) -> str:
        args = x.args
        match x:
            case Parameter() if x.links:
                return f"{x.stem}[{','.join(map(str, x.links))}]"
            case sympy.Symbol():
                return str(x.name)
            case sympy.Rational():
                if max(abs(x.p), x.q) >= 10**MAX_DIGITS:
                    raise InputError(f"a number may have at most {MAX_DIGITS} digits")
                return str(x)
            case sympy.Float():
                return _decimal(x)
            case sympy.Add():
                first, *rest = (self.number(part, bare=part.is_Mul) for part in args)
                return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in rest)
            case sympy.Mul():
                return self._product(args)
            case sympy.Pow():
                return self._product((x,))
            case sympy.Min() | sympy.Max() | sympy.Abs():
                name = "min" if isinstance(x, sympy.Min) else "max" if isinstance(x, sympy.Max) else "abs"
                return f"{name}({', '.join(self.number(part, bare=True) for part in args)})"
            case sympy.Piecewise():
                return self._piecewise(x, self.number, f"({_NO_VALUE})")
            case sympy.sign():
                return self._step(args[0], "-1", "0")
            case sympy.Heaviside():
                return self._step(args[0], "0", self.number(args[1]))
        raise _foreign(x)

    def _step(self, x: Any, below: str, at_zero: str) -> str:
        return f"1 if {self.number(x)} > 0 else {below} if {self.number(x)} < 0 else {at_zero}"

    def _product(self, factors: tuple[Any, ...]) -> str:
        above, below, negative = list[str](), list[str](), False
        for factor in factors:
            base, power = factor.args if isinstance(factor, sympy.Pow) else (factor, sympy.S.One)
            if not isinstance(power, sympy.Integer):
                raise InputError(f"an exponent is a whole number, not {_short(power)}")
            if abs(power) > MAX_EXPONENT**2:
                raise InputError(f"an exponent may be at most {MAX_EXPONENT**2} in size, not {_short(power)}")
            if isinstance(factor, sympy.Rational | sympy.Float) and factor.is_negative:
                base, negative = -factor, not negative
            (above if power >= 0 else below).extend(_powers(self.number(base), abs(int(power))))
        text = " / ".join([" * ".join(x for x in above if x != "1") or "1", *below])
        return f"-{text}" if negative else text


def _powers(base: str, exponent: int) -> list[str]:
    """Factors whose exponents are within the language's limit."""
    if exponent > MAX_EXPONENT:
        return [f"{base}**{MAX_EXPONENT}", *_powers(base, exponent - MAX_EXPONENT)]
    return [base if exponent == 1 else f"{base}**{exponent}"]


def _decimal(x: Any) -> str:
    """The decimal that was typed. A Float of another precision may not fit a double."""
    is_double = math.isfinite(float(x)) and sympy.Rational(x) == sympy.Rational(float(x))
    text = repr(float(x)) if is_double else str(x)
    if len("".join(map(str, Decimal(text).as_tuple().digits)).strip("0")) > _FLOAT_DIGITS:
        raise InputError(f"{text} is a rounded number; write it exactly, as in sympy.Rational(1, 3)")
    return text if is_double else str(Decimal(text).normalize())


def _is_statement(x: Any) -> bool:
    """A sympy Symbol counts as both, and a Piecewise as a number, whatever its values are."""
    if isinstance(x, sympy.Piecewise):
        return any(_is_statement(case.expr) for case in x.args)
    return isinstance(x, Boolean) and not isinstance(x, sympy.Expr)


def _is_positive(x: Any) -> bool:
    """Whether its form shows that, under the standing hypotheses."""
    if isinstance(x, sympy.Add | sympy.Mul):
        return all(map(_is_positive, x.args))
    if isinstance(x, sympy.Pow):
        return _is_positive(x.base)
    return x.stem in ("C", "xi") if isinstance(x, Parameter) else bool(x.is_Atom and x.is_positive)


def _short(x: Any) -> str:
    return textwrap.shorten(str(x), 40, placeholder=" ...")


def _foreign(x: Any) -> InputError:
    return InputError(f"sympy's {type(x).__name__} has no counterpart in the claim language")
