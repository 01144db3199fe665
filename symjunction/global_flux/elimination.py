"""From one solution in numbers to one in symbols: follow its branches, and solve the equations that it meets.

Nothing here is trusted. What it finds is proved afterwards.
"""

from collections.abc import Iterator, Sequence

from symjunction.algebra.fractions import Rows, ratio, without, written
from symjunction.algebra.simplify import COMPARISONS, EXTREMA
from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import as_term
from symjunction.models.domain import replacing
from symjunction.terms.core import ZERO, Term, mul, num, rebuild, subterms
from symjunction.terms.evaluate import Evaluator


class Branch:
    """What terms come to near a point, and the quantities whose signs keep them so."""

    def __init__(self, value: Evaluator, rows: Rows) -> None:
        self.value, self.rows = value, rows
        self.gaps: dict[Term, bool] = {}  # each with whether an equation asks that it be zero
        self._pieces: dict[Term, Term] = {}

    def follow(self, formula: Term) -> None:
        """Note what gives the formula its truth value: one part where one is enough."""
        parts = formula.args
        if formula.op in COMPARISONS:
            gap = self.piece(parts[0]) - self.piece(parts[1])
            self.gaps[gap] = self.gaps.get(gap) or formula.op == "eq"
            return
        if formula.op in ("and", "or") and self.value(formula) == (formula.op == "or"):
            parts = (next(x for x in parts if self.value(x) == self.value(formula)),)
        for part in parts:
            self.follow(part)

    def piece(self, term: Term) -> Term:
        """The number with each min, max and choice replaced by what it picks."""
        if term not in self._pieces:
            self._pieces[term] = self._picked(term)
        return self._pieces[term]

    def _picked(self, term: Term) -> Term:
        if term.op == "ite":
            self.follow(term.args[0])
            return self.piece(term.args[1] if self.value(term.args[0]) else term.args[2])
        parts = tuple(map(self.piece, term.args))
        if term.op in EXTREMA:
            best = next(x for x in parts if self.value(x) == self.value(term))
            self.gaps |= {best - x: False for x in parts if best - x not in self.gaps}
            return best
        if term.op == "div":
            self.gaps.setdefault(parts[1], False)
        return rebuild(term, parts)

    def solution(self, unknowns: Sequence[Term]) -> dict[Term, Term]:
        """Terms for the unknowns, from the gaps that are zero at the point. Equations go first."""
        closed = sorted((x for x in self.gaps if self.value(x) == 0), key=lambda x: not self.gaps[x])
        solved: dict[Term, Term] = {}
        while root := next(self._roots(closed, unknowns), None):
            change = replacing(dict([root]))
            solved = {x: self.reduced(change(y)) for x, y in (*solved.items(), root)}
            closed = [gap for gap in map(self.reduced, map(change, closed)) if gap is not ZERO]
        return solved

    def _roots(self, gaps: Sequence[Term], unknowns: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
        """Each unknown in which a vanishing factor of a gap is linear, with the value that this gives it."""
        for factor in (x for gap in gaps for x in self.factors(gap) if self.value(x) == 0):
            for unknown in (x for x in unknowns if x in subterms(factor)):
                terms = [(*without(mono, unknown), c) for mono, c in polynomial(factor).items()]
                rest, slope = (
                    written(as_term({x: c for k, x, c in terms if k == power})) for power in (0, 1)
                )
                if max(k for k, _, _ in terms) == 1 and self.value(slope) != 0:
                    yield unknown, -rest / slope

    def factors(self, term: Term) -> list[Term]:
        """The polynomials above and below the line, once common ones have cancelled."""
        return [*map(written, ratio(term, self.rows).factors)]

    def reduced(self, term: Term) -> Term:
        """A term of sums, products and quotients as one fraction."""
        whole = ratio(term, self.rows)
        top, bottom = (
            [written(x) for x, k in whole.factors.items() for _ in range(sign * k)] for sign in (1, -1)
        )
        return mul(num(whole.scale), *top) / mul(*bottom) if bottom else mul(num(whole.scale), *top)
