"""Making a counterexample small enough to check by hand. `order` says what small means.

The wishes come first, and those that can be met are kept from then on. Then come the weights, by local moves,
with the rest of the point found anew each time. Once they are fixed the problem is usually linear, and the
solver gives the very simplest values for the rest.
"""

import random
import time
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

from symjunction.definitions import XI
from symjunction.search.find import fixings, problem_of
from symjunction.search.order import (
    Groups,
    SoftConstraint,
    groups_of,
    missed,
    rank,
    roundings,
    up_to,
    wishes_of,
)
from symjunction.search.points import PLAIN, rational, weights
from symjunction.search.reweigh import moves
from symjunction.search.solver import Problem, Question
from symjunction.terms.core import and_, not_
from symjunction.terms.evaluate import Evaluator, Point, Slot, Undefined
from symjunction.terms.statement import Statement, defined

MAX_HEIGHT = 12  # every number up to this height is tried; past it, only roundings are
_MAX_MOVES = 60
_MAX_GIVEN_UP = 4
_OTHER_WEIGHTS = 4  # tried where the point's own allow no point that meets every wish


def shrink(
    statement: Statement, m: int, n: int, point: Point, deadline: float, convincing: bool = False
) -> Point:
    """The simplest point found by the deadline that breaks the statement, as the given one does.

    A point where the statement is false is preferred to one where it is only undefined. Only with
    `convincing` do the wishes count.
    """
    symbols, formula = statement.symbols(), statement.formula()
    groups = groups_of(symbols, m, n)

    def truth(point: Point) -> bool | None:
        try:
            return bool(Evaluator(m, n, point)(formula))
        except Undefined:
            return None

    problem = problem_of(and_(defined(formula), not_(formula)), symbols, m, n, deadline)
    failure = truth(point)
    if failure is None:
        false = problem.given(rational(point, chain(*groups.weights))).solve()
        if false is not None and truth(false) is False:
            point, failure = false, False
        else:
            problem = problem_of(not_(defined(formula)), symbols, m, n, deadline)
    shrinker = _Shrinker(problem, groups, lambda candidate: truth(candidate) is failure, point)
    if convincing:
        others = fixings(problem, symbols, m, n, random.Random(0), _OTHER_WEIGHTS)
        shrinker.grant(wishes_of(symbols, m, n), others)
    shrinker.simplify_weights(weights(symbols, m, n, random.Random(0), PLAIN), XI not in symbols)
    shrinker.simplify_values()
    return shrinker.point


class _Shrinker:
    """Holds the simplest point so far, which the exact evaluator has always confirmed."""

    def __init__(
        self, problem: Problem, groups: Groups, fails: Callable[[Point], bool], point: Point
    ) -> None:
        self.problem, self.groups, self.fails, self.point = problem, groups, fails, point
        self.weights = list(chain(*groups.weights))
        self.granted: set[SoftConstraint] = set()
        self._last: tuple[Point, Question] | None = None  # one stage often ends where the next starts

    @property
    def in_time(self) -> bool:
        return time.monotonic() < self.problem.deadline

    @property
    def may_solve(self) -> bool:
        return self.problem.given_up < _MAX_GIVEN_UP and self.in_time

    def offer(self, candidate: Point | None) -> bool:
        key = self.groups.key
        if candidate is None or key(candidate) >= key(self.point):
            return False
        if not all(wish.met(candidate) for wish in self.granted) or not self.fails(candidate):
            return False
        self.point = candidate
        return True

    def question(self, weights: Point) -> Question:
        """Irrational weights are left for the solver to find again."""
        fixed = rational(weights, self.weights)
        if self._last is None or self._last[0] != fixed:
            self._last = fixed, self.problem.given(fixed, nonlinear=len(fixed) < len(self.weights))
        return self._last[1]

    def grant(self, wishes: list[list[SoftConstraint]], other_weights: Iterable[Point]) -> None:
        """Move to a point that meets as many wishes as can be met, and keep to those from now on."""
        own = {slot: self.point[slot] for slot in self.weights}
        for fixed in chain([own], other_weights):
            if not any(missed(wishes, self.point)):
                break
            best = self._most_granted(
                self.question(fixed) if fixed is own else self.problem.given(fixed), wishes
            )
            if best and missed(wishes, best) < missed(wishes, self.point) and self.fails(best):
                self.point = best
            if not self.may_solve:
                break
        granted = [wish for wish in chain(*wishes) if wish.met(self.point)]
        self.granted = set(granted)
        self.problem.insist(granted)
        if self._last:
            self._last[1].insist(granted)
        self.problem.given_up = 0

    def _most_granted(self, question: Question, wishes: list[list[SoftConstraint]]) -> Point | None:
        best = question.among({}, chain(*wishes)) if self.may_solve else None
        if best or not self.may_solve or not (best := question.solve()):
            return best
        kept: list[SoftConstraint] = []
        for kind in wishes:
            for some in (kind, *([wish] for wish in kind if len(kind) > 1)):
                if all(wish.met(best) for wish in some):
                    kept += some
                elif self.may_solve and (found := question.among({}, kept + some)):
                    kept, best = kept + some, found
        return best

    def simplify_weights(self, plain: Point, zero_turns: bool) -> None:
        fitted, tried = cache(lambda: self.problem.fitted(plain) or {}), list[Point]()

        def boldest() -> Iterator[Point]:
            yield plain
            yield fitted()

        def improve() -> bool:
            current = {slot: self.point[slot] for slot in self.weights}
            to_beat = self.groups.weight_key(current)
            if to_beat <= self.groups.weight_key(plain) and not zero_turns:
                return False
            for move in chain(boldest(), moves(current, plain, self.groups, zero_turns)):
                wish = current | dict(move)
                if len(tried) < _MAX_MOVES and wish not in tried and self.groups.weight_key(wish) < to_beat:
                    tried.append(wish)
                    if self.in_time and self.offer(self._same_levels(wish)):
                        return True
                    if self.may_solve and self.offer(self.question(wish).solve()):
                        return True
            return False

        while improve():
            pass

    def _same_levels(self, weights: Point) -> Point:
        """The point with other weights, and each link's values in proportion to its new capacity."""
        ratios = {
            place: weights[name, place] / self.point[name, place] for name, place in self.groups.capacities
        }
        return {slot: value * ratios.get(slot[1], 1) for slot, value in self.point.items()} | dict(weights)

    def simplify_values(self) -> None:
        self.problem.given_up = 0
        question = self.question(self.point)
        best = self.point
        for group in filter(None, (self.groups.flows, self.groups.rest)):
            best = self._lowest(question, group, best)
            for slot in group:
                while self.may_solve and (better := self._simpler(question, slot, best[slot])):
                    best = better
                question.restrict({slot: [value] for slot, value in rational(best, [slot]).items()})
        self.offer(best)
        # Where the solver is too slow, as at large sizes, the evaluator can still try the plainest values.
        if self.problem.given_up:
            for slot in (*self.groups.flows, *self.groups.rest):
                for value in self._allowed(slot, 2):
                    if self.in_time and self.offer({**self.point, slot: value}):
                        break

    def _allowed(self, slot: Slot, height: int) -> list[Fraction]:
        """Leaving out what the standing hypotheses bar keeps the questions short."""
        top = self.point.get(("C", slot[1])) if slot in self.groups.flows else None
        values = [x for x in up_to(height) if top is None or 0 <= x <= top]
        if SoftConstraint(None, slot) in self.granted:
            values = [x for x in values if x > 0]
        return (
            [x for x in values if x != top]
            if SoftConstraint(slot, ("C", slot[1])) in self.granted
            else values
        )

    def _lowest(self, question: Question, group: list[Slot], point: Point) -> Point:
        """A point at which the group's greatest height is least. The question is then held to that."""
        reached = max(rank(point[slot])[0] for slot in group)

        def within(height: int) -> Point | None:
            choices = {slot: self._allowed(slot, height) for slot in group}
            return (
                question.among(choices)
                if all(choices.values()) and self.in_time and not self.problem.given_up
                else None
            )

        for height in range(1, MAX_HEIGHT + 1):
            # Most points that need more than sixths need far more: find that out in one question.
            if height == 7 and reached > MAX_HEIGHT and within(MAX_HEIGHT) is None:
                break
            if found := point if reached <= height else within(height):
                question.restrict({slot: self._allowed(slot, height) for slot in group})
                return found
        return point

    def _simpler(self, question: Question, slot: Slot, value: Any) -> Point | None:
        height = rank(value)[0]
        simpler = [
            x for x in self._allowed(slot, int(min(max(height, 1), MAX_HEIGHT))) if rank(x) < rank(value)
        ]
        # Short lists are much easier on the solver, and usually enough.
        for values in (simpler[:3], simpler[3:], roundings(value) if height > MAX_HEIGHT else []):
            if values and (found := question.among({slot: values})):
                return found
        return None
