"""Points, the signs of polynomials at them, and a quick way to find more. No proof rests on them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import floor, lcm, prod

from symjunction.algebra.fractions import without, written
from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import by_key, monomial, powers
from symjunction.search.points import slot
from symjunction.terms.core import Number, Term
from symjunction.terms.evaluate import Evaluator, Point

Signs = frozenset[int]  # some of -1, 0 and 1
Facts = dict[Term, Signs]  # the signs that each polynomial may have
Padded = tuple[Term, int]  # a monomial, and how far its degree is below that of its polynomial

ANY = frozenset({-1, 0, 1})


@cache
def _terms(p: Term) -> list[tuple[int, Padded]]:
    """A positive multiple, with whole coefficients."""
    terms = polynomial(p)
    scale, degree = lcm(*(c.denominator for c in terms.values())), max(sum(x.value) for x in terms)
    return [(int(c * scale), (mono, degree - sum(mono.value))) for mono, c in terms.items()]


@cache
def _slope(p: Term, symbol: Term) -> list[tuple[int, Padded]]:
    """The derivative of that multiple."""
    found = []
    for c, (mono, lacking) in _terms(p):
        if power := without(mono, symbol)[0]:
            found.append((c * power, (monomial(powers(mono) | {symbol: power - 1}), lacking + 1)))
    return found


@cache
def _symbols(p: Term) -> list[Term]:
    """Flows first, since most polynomials are linear in them."""
    found = by_key({x for mono in polynomial(p) for x in mono.args if x.op == "symbol"})
    return sorted(found, key=lambda x: (len(x.args) > 1, x.value.positive))


class SamplePoint(dict[Padded, Number]):
    """A point, with its monomials over one denominator: whole numbers are far quicker than fractions."""

    def __init__(self, m: int, n: int, point: Point) -> None:
        self.m, self.n, self.unit = m, n, lcm(*(x.denominator for x in point.values()))
        self.point = defaultdict(lambda: Fraction(1), point)

    def __missing__(self, key: Padded) -> Number:
        mono, lacking = key
        if lacking or mono.value != (1,):
            self[key] = prod((self[x] ** power for x, power in _atoms(mono)), start=self.unit**lacking)
        else:
            atom = mono.args[0]
            plain = self.point[slot(atom)] if atom.op == "symbol" else self.evaluator()(written(atom))
            value = plain * self.unit
            self[key] = value.numerator if value.denominator == 1 else value
        return self[key]

    def evaluator(self) -> Evaluator:
        return Evaluator(self.m, self.n, self.point)

    def _total(self, terms: Iterable[tuple[int, Padded]]) -> Number:
        return sum([c * self[mono] for c, mono in terms])

    def sign(self, p: Term) -> int:
        value = self._total(_terms(p))
        return (value > 0) - (value < 0)

    def moves(self, towards: Term, facts: Iterable[tuple[Term, Signs]]) -> Iterator["SamplePoint"]:
        """Points that differ in one symbol of a polynomial, and meet the facts if they are linear in it."""
        for symbol in _symbols(towards):
            value = self._room(symbol, facts)
            if value is not None and (value > 0 or not symbol.value.positive):
                yield SamplePoint(self.m, self.n, {**self.point, slot(symbol): value})

    def _room(self, symbol: Term, facts: Iterable[tuple[Term, Signs]]) -> Fraction | None:
        now, highs = self.point[slot(symbol)], []
        lows = [Fraction(0)] if symbol.value.positive else []
        for p, signs in facts:
            if slope := self._total(_slope(p, symbol)):
                root, up = now - Fraction(self._total(_terms(p)), slope), 1 if slope > 0 else -1
                if -up not in signs:
                    lows.append(root)
                if up not in signs:
                    highs.append(root)
            elif self.sign(p) not in signs:
                return None
        low = max(lows, default=min(highs, default=now) - 2)
        high = min(highs, default=low + 2 + abs(low))
        return _between(low, high) if low < high else low if low == high else None


@cache
def _atoms(mono: Term) -> list[tuple[Padded, int]]:
    return [((monomial({x: 1}), 0), power) for x, power in powers(mono).items()]


def _between(low: Fraction, high: Fraction) -> Fraction:
    """A short binary fraction, well inside."""
    width = high - low
    step = Fraction(2) ** (width.numerator.bit_length() - width.denominator.bit_length() - 2)
    return floor((low + high) / 2 / step) * step


class PointIndex:
    """Points, and which of them meet some facts: one bit for each."""

    def __init__(self) -> None:
        self.points: list[SamplePoint] = []
        self._seen: dict[
            Term, tuple[int, dict[int, int]]
        ] = {}  # at how many points, and which have each sign

    def meeting(self, facts: Facts) -> int:
        bits = (1 << len(self.points)) - 1
        for p, signs in facts.items():
            bits &= self.having(p, signs)
        return bits

    def having(self, p: Term, signs: Signs) -> int:
        done, bits = self._seen.get(p) or (0, dict.fromkeys(ANY, 0))
        if done < len(self.points):
            for index in range(done, len(self.points)):
                bits[self.points[index].sign(p)] |= 1 << index
            self._seen[p] = len(self.points), bits
        return sum([bits[sign] for sign in signs])

    def each(self, bits: int) -> Iterator[SamplePoint]:
        """The earliest first: those are the simplest."""
        while bits:
            yield self.points[(bits & -bits).bit_length() - 1]
            bits &= bits - 1
