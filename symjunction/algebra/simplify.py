"""Writing a term as a person would: factors cancelled, positive factors distributed, parts in order.

Nothing here is trusted. Whatever it writes is proved equal to the original before it is shown.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from operator import and_
from typing import Any

from symjunction.algebra.fractions import (
    Ratio,
    Rows,
    factored,
    multiplied_out,
    power_of,
    product,
    quotient,
    ratio,
    terms_of,
    total,
)
from symjunction.algebra.positivity import is_nonnegative, is_positive, signed_factors
from symjunction.definitions import SUPPLY
from symjunction.kernel.polynomials import UNIT, Polynomial, as_term, merged, monomial, powers, scaled
from symjunction.terms.binding import rewrite
from symjunction.terms.core import (
    ONE,
    Number,
    Term,
    add,
    le,
    lt,
    max_,
    min_,
    mul,
    not_,
    num,
    rebuild,
    subterms,
)
from symjunction.terms.text import negated

EXTREMA = {"min": min_, "max": max_}
COMPARISONS = ("le", "lt", "eq")
_FIRST = {"C": 1, "p": 1, "d": 2, "s": 3, "xi": 4}  # the order of factors
_LAST = 5


@cache
def size(term: Term) -> int:
    """How many symbols and numbers it takes to write the term."""
    if term.op in ("symbol", "num", "bool"):
        return 1
    return sum(size(arg) for arg in term.args if not (term.op == "mul" and arg is num(-1)))


@cache
def order(term: Term) -> tuple[Any, ...]:
    """A sort key: the first symbols that the term is written with."""
    if term.op == "symbol":
        return ((_FIRST.get(term.value.name, _LAST), term.value.name, *(link.value for link in term.args)),)
    return tuple(place for arg in term.args for place in order(arg))[:64]


def extremum(op: str, args: Iterable[Term]) -> Term:
    """A min or max with nested ones flattened, its numbers folded, and demands and short arguments first."""
    flat = [part for arg in args for part in (arg.args if arg.op == op else (arg,))]
    numbers, rest = [x for x in flat if x.op == "num"], [x for x in flat if x.op != "num"]
    rest += [EXTREMA[op](*numbers)] if numbers else []
    return EXTREMA[op](*sorted(rest, key=_place))


def _place(arg: Term) -> tuple[Any, ...]:
    ranks = [place[0] for place in order(arg)]
    supplied = any(rank in (_FIRST["s"], _LAST) for rank in ranks)
    return supplied, arg.op in EXTREMA, size(arg), ranks.count(_FIRST["d"]), order(arg)


@cache
def simplify(term: Term, rows: Rows = ()) -> Term:
    """An equal term, as short as these rules can make it."""
    if term.op == "symbol" or not term.args:
        return term
    parts = [simplify(arg, rows) for arg in term.args]
    if term.op in EXTREMA:
        return extremum(term.op, parts)
    term = rebuild(term, tuple(parts))
    if term.op == "ite" and term.args[1] is term.args[2]:
        return term.args[1]
    if term.op not in ("add", "mul", "div"):
        return term
    whole = ratio(term, rows)
    if spread := _distributed(whole, rows):
        return spread
    return min(written(whole), _by_denominator(term, rows), key=size)


def _summands(term: Term) -> list[Term]:
    return [x for arg in term.args for x in _summands(arg)] if term.op == "add" else [term]


def _distributed(whole: Ratio, rows: Rows) -> Term | None:
    """w·min(x, y) as min(w·x, w·y), where w is not negative."""
    others = [(x, power) for x, power in whole.factors.items() if not is_nonnegative(x)]
    if len(others) != 1 or others[0][0].op not in EXTREMA or others[0][1] != 1 or whole.scale < 0:
        return None
    inner = others[0][0]
    weight = written(quotient(whole, power_of(inner)))
    return extremum(inner.op, (simplify(weight * arg, rows) for arg in inner.args))


def gathered(term: Term) -> Term:
    """The term with the weights that all the arguments of a min or max share put in front of it."""

    def change(part: Term) -> Term:
        each = [ratio(arg) for arg in part.args] if part.op in EXTREMA else []
        shared = reduce(and_, (x.factors.items() for x in each)) if each else ()
        weight = monomial({x: power for x, power in shared if x.op == "symbol" and is_positive(x)})
        numbers = {max(x.scale, -x.scale) for x in each}
        number: Number = numbers.pop() if len(numbers) == 1 and all(x.mono is not UNIT for x in each) else 1
        if (weight is UNIT and number == 1) or any(
            size(written(x)) > size(arg) for x, arg in zip(each, part.args, strict=True)
        ):
            return part
        inner = extremum(part.op, (written(quotient(x, Ratio(number, weight))) for x in each))
        return written(product(Ratio(number, weight), power_of(inner)))

    return rewrite(term, change)


def _by_denominator(term: Term, rows: Rows) -> Term:
    """A sum with one fraction for each denominator."""
    groups: dict[Term, list[Ratio]] = defaultdict(list)
    for part in (ratio(x, rows) for x in _summands(term)):
        groups[monomial({x: power for x, power in part.factors.items() if power < 0})].append(part)
    parts = [_summands(written(total(*groups[key], rows=rows))) for key in sorted(groups, key=order)]
    return add(*(part for group in parts for part in group))


def written(whole: Ratio) -> Term:
    """A ratio as a product, or multiplied out if that is shorter."""
    in_factors = _product(whole.mono, whole.scale)
    if all(factor.op != "poly" for factor in whole.mono.args) or min(whole.mono.value) < 0:
        return in_factors
    return min(in_factors, written_sum(multiplied_out(whole)), key=size)


def written_sum(p: Polynomial) -> Term:
    def place(mono: Term) -> tuple[Any, ...]:
        return p[mono] < 0, mono is UNIT, sorted(order(mono))

    return add(*(_product(mono, p[mono]) for mono in sorted(p, key=place)))


def _product(mono: Term, coefficient: Number) -> Term:
    # Weights stay in front of a quotient by a sum, so that its multiples share it.
    if any(x.op == "poly" and power < 0 for x, power in powers(mono).items()):
        weight = monomial({x: power for x, power in powers(mono).items() if power > 0 and is_positive(x)})
        if weight is not UNIT and max(merged(mono, weight, -1).value) > 0:
            return _in_front(weight, _product(merged(mono, weight, -1), coefficient))
    above: list[Term] = []
    below: list[Term] = []
    mixed = [x for x, power in powers(mono).items() if x.op == "poly" and min(x.value) < 0 and power % 2]
    flipped = mixed[0] if mixed and coefficient < 0 else None
    for factor, power in sorted(powers(mono).items(), key=lambda x: (x[0].op != "symbol", order(x[0]))):
        inside = terms_of(factor)
        text = written_sum(scaled(inside, -1 if factor is flipped else 1)) if len(inside) > 1 else factor
        (above if power > 0 else below).extend([text] * abs(power))
    top = mul(num(-coefficient.numerator if flipped else coefficient.numerator), *above)
    bottom = mul(num(coefficient.denominator), *below)
    return top if bottom is ONE else top / bottom


def _in_front(weight: Term, fraction: Term) -> Term:
    size = negated(fraction)
    return _product(weight, -1 if size else 1) * (size or fraction)


def comparison(literal: Term, rows: Rows = ()) -> Term:
    """An equivalent comparison: its sides simplified, or cleared of fractions if that leaves it plainer."""
    denied = literal.op == "not"
    relation = literal.args[0] if denied else literal
    if relation.op not in COMPARISONS:
        return literal
    x, y = (simplify(side, rows) for side in relation.args)
    difference = ratio(x - y, rows)
    signed = signed_factors(difference)
    if list(signed.values()) == [1]:
        cleared = scaled(terms_of(next(iter(signed))), 1 if difference.scale > 0 else -1)
        saved = size(x + y) - size(add(*sides(cleared)))
        if saved >= _divides_by_sum(x, y) and all(sum(mono.value) <= 2 for mono in cleared):
            x, y = sides(cleared)
    if relation.op != "eq" and _reading_order(y) < _reading_order(x):
        turned = (lt if relation.op == "le" else le)(y, x)
        return turned if denied else not_(turned)
    return not_(rebuild(relation, (x, y))) if denied else rebuild(relation, (x, y))


def _divides_by_sum(*terms: Term) -> bool:
    return any(part.op == "div" and part.args[1].op == "add" for part in subterms(*terms))


def _reading_order(side: Term) -> tuple[bool, bool]:
    """Demands are read before supplies, and both before numbers."""
    return side.op == "num", any(part.value == SUPPLY for part in subterms(side))


def sides(p: Polynomial) -> tuple[Term, Term]:
    """Two sums without minus signs whose difference is the polynomial."""
    left, right = ({mono: sign * c for mono, c in p.items() if sign * c > 0} for sign in (1, -1))
    return written(factored(left)), written(factored(right))


def row_sums(equations: Iterable[Term]) -> Rows:
    return tuple(as_term(multiplied_out(ratio(x.args[0] - x.args[1]))) for x in equations)
