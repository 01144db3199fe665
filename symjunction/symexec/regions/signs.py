"""Which signs some polynomials can have together. A point shows that they can, and the kernel that not.

Both are remembered. The points also suggest which few facts conflict, so that the kernel's questions are
small, and each of its answers serves many regions.
"""

import time
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache
from itertools import islice

from symjunction.algebra.fractions import written
from symjunction.decide import schedules
from symjunction.decide.questions import Question, decide
from symjunction.kernel.normal import normal, polynomial
from symjunction.symexec.regions.points import ANY, Facts, PointIndex, SamplePoint, Signs
from symjunction.terms.core import FALSE, ZERO, Term, and_, eq, le, lt, not_
from symjunction.terms.evaluate import Point, Undefined
from symjunction.terms.statement import Statement

NEGATIVE, NIL, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
HOLDS = {"lt": NEGATIVE, "le": NEGATIVE | NIL, "eq": NIL}  # the signs of left - right

_STARTS = 3  # points from which to seek one nearby


class Unsupported(Exception):
    """Regions will not decide this: it rounds, it is too large, or the time is up."""


@cache
def _stated(p: Term, signs: Signs) -> Term:
    if len(signs) == 2:
        return not_(_stated(p, ANY - signs))
    x = written(p)
    return {NEGATIVE: lt(x, ZERO), NIL: eq(x, ZERO), POSITIVE: not_(le(x, ZERO))}[signs]


def _bounds(hypotheses: Iterable[Term]) -> Iterable[tuple[Term, Signs]]:
    """Those of the hypotheses that are plain comparisons."""
    for fact in map(normal, hypotheses):
        inner = fact.args[0] if fact.op == "not" else fact
        if inner.op in HOLDS:
            monos = polynomial(inner.args[0])
            if all(
                x.op == "symbol" and k > 0
                for mono in monos
                for x, k in zip(mono.args, mono.value, strict=True)
            ):
                yield inner.args[0], HOLDS[inner.op] if inner is fact else ANY - HOLDS[inner.op]


class SignSolver:
    """What is known of signs under some hypotheses."""

    def __init__(self, hypotheses: tuple[Term, ...], m: int, n: int) -> None:
        self.hypotheses, self.m, self.n = hypotheses, m, n
        self._index, self._bounds = PointIndex(), list(_bounds(hypotheses))
        self._conflicts: dict[Term, list[Facts]] = defaultdict(list)  # under each polynomial in them
        self._hard: set[frozenset[tuple[Term, Signs]]] = set()
        self._ranges: dict[Term, Signs] = {}

    def add_points(self, points: Iterable[Point]) -> None:
        """They must meet the hypotheses."""
        self._index.points += (SamplePoint(self.m, self.n, point) for point in points)

    def range_of(self, p: Term, deadline: float) -> Signs:
        """The signs that the hypotheses alone leave it."""
        if p not in self._ranges:
            self._ranges[p] = frozenset(x for x in ANY if self.allows({p: frozenset({x})}, [p], deadline))
        return self._ranges[p]

    def points(self, facts: Facts) -> Iterable[Point]:
        """The known points that meet the facts."""
        return (dict(sample.point) for sample in self._index.each(self._index.meeting(facts)))

    def question(self, facts: Facts) -> Question:
        """Whether the facts cannot hold."""
        statement = Statement((*self.hypotheses, *(_stated(*fact) for fact in facts.items())), FALSE)
        return Question(statement, self.m, self.n)

    def allows(self, facts: Facts, newest: Collection[Term], deadline: float) -> bool:
        """False only if the kernel proves that the facts cannot hold."""
        for conflict in (x for p in newest for x in self._conflicts.get(p, ())):
            if all(facts.get(p, ANY) <= signs for p, signs in conflict.items()):
                return False
        if self._index.meeting(facts):
            return True
        near = self._index.meeting({p: signs for p, signs in facts.items() if p not in newest})
        if self._found_from(near, facts, newest):
            return True
        if self._is_refuted(self._suspects(facts, newest), deadline):
            return False
        # Where the older facts were too hard to find a point for, more of them will be no easier.
        return not near or bool(self._index.meeting(facts)) or not self._is_refuted(facts, deadline)

    def _found_from(self, near: int, facts: Facts, newest: Collection[Term]) -> bool:
        wanted = [*reversed(facts.items()), *self._bounds]
        for p in newest:
            near = near & self._index.having(p, facts[p]) or near
        for start in islice(self._index.each(near), _STARTS):
            for sample in start.moves(next(p for p in newest if start.sign(p) not in facts[p]), wanted):
                with suppress(Undefined):
                    if all(sample.sign(p) in x for p, x in wanted) and sample.evaluator()(
                        and_(*self.hypotheses)
                    ):
                        self.add_points([sample.point])
                        return True
        return False

    def _is_refuted(self, facts: Facts, deadline: float) -> bool:
        if (key := frozenset(facts.items())) in self._hard:
            return False
        decision = decide(schedules.SIGNS, deadline, self.question(facts))
        if decision.proved:
            for p in facts:
                self._conflicts[p].append(facts)
        elif decision.point is not None:
            self.add_points([decision.point])
        elif time.monotonic() > deadline - 1:  # it had less than its time, and the answer would be kept
            raise Unsupported
        else:
            self._hard.add(key)
        return decision.proved

    def _suspects(self, facts: Facts, newest: Collection[Term]) -> Facts:
        """A few of the facts that no known point meets together."""
        bits = {p: self._index.having(p, signs) for p, signs in facts.items()}
        few: dict[Term, Signs] = {}
        left, choices = self._index.meeting({}), newest
        while left or not few:
            p = min(choices, key=lambda x: (left & bits[x]).bit_count())
            few[p], left, choices = facts[p], left & bits[p], facts
        for p in list(few)[1:]:
            if not self._index.meeting({x: signs for x, signs in few.items() if x is not p}):
                del few[p]
        return few
