"""Counterexamples and witnesses at one size. Sampling goes first for speed; the solver finds the rest."""

import random
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain

from symjunction.search.points import MODEST, PLAIN, Profile, sample, slots, turn_rows, weights
from symjunction.search.solver import PATIENT, UNLIMITED, Problem
from symjunction.terms.core import Symbol, Term, and_, not_, or_
from symjunction.terms.evaluate import Evaluator, Point, Slot
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement, defined


def breaks(statement: Statement, m: int, n: int, point: Point) -> bool:
    """Whether the statement is false or undefined at the point, in exact arithmetic."""
    return Evaluator(m, n, point).breaks(statement.formula())


def satisfies(statement: Statement, m: int, n: int, point: Point) -> bool:
    """Whether the hypotheses hold at the point, in exact arithmetic."""
    return Evaluator(m, n, point).surely(statement.premise())


def counterexample(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    """A point that breaks the statement. Unless the deadline cuts it short, every run finds the same one."""
    formula = statement.formula()
    return _find(statement, or_(not_(defined(formula)), not_(formula)), breaks, m, n, deadline, thorough)


def witness(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    """A point at which the hypotheses hold."""
    premise = statement.premise()
    # One full link feeding another meets most hypotheses about states, which chance seldom does.
    full = {slot: Fraction(1) for symbol in statement.symbols() for slot in slots(symbol, m, n)}
    if m == n == 1 and satisfies(statement, m, n, full):
        return full
    return _find(statement, and_(defined(premise), premise), satisfies, m, n, deadline, thorough)


def problem_of(wanted: Term, symbols: list[Symbol], m: int, n: int, deadline: float) -> Problem:
    return Problem(expand(wanted, m, n), [slot for s in symbols for slot in slots(s, m, n)], deadline)


def _find(
    statement: Statement,
    wanted: Term,
    confirm: Callable[[Statement, int, int, Point], bool],
    m: int,
    n: int,
    deadline: float,
    thorough: bool,
) -> Point | None:
    symbols, rng = statement.symbols(), random.Random(int(thorough))

    def candidates() -> Iterator[Point | None]:
        for attempt in range(100 if thorough else 10):
            yield sample(symbols, m, n, rng, PLAIN if attempt < 6 else MODEST)
        problem = problem_of(wanted, symbols, m, n, deadline)
        yield from (_thorough if thorough else _quick)(problem, symbols, m, n, rng)

    for point in candidates():
        if point is not None and confirm(statement, m, n, point):
            return point
        if time.monotonic() > deadline:
            break
    return None


def fixings(
    problem: Problem, symbols: list[Symbol], m: int, n: int, rng: random.Random, count: int
) -> Iterator[Point]:
    """Different values for the weights that make the problem nonlinear: plain, modest, or far apart."""
    scale = Fraction(problem.scale)
    some_large, large, apart = map(Profile, ((Fraction(1), scale), (scale,), (Fraction(1), 1 / scale, scale)))
    kinds = (PLAIN, MODEST, some_large, MODEST, large, apart, MODEST)
    needed = [symbol for symbol in symbols if symbol in problem.multiplied]
    seen = []
    for attempt in range(count):
        fixed = problem.fitted(weights(needed, m, n, rng, kinds[attempt % len(kinds)]))
        if fixed is not None and fixed not in seen:
            seen.append(fixed)
            yield fixed


def _quick(
    problem: Problem, symbols: list[Symbol], m: int, n: int, rng: random.Random
) -> Iterator[Point | None]:
    # Plain weights mostly do as they are, and fitting them costs as much as trying them.
    plain = weights([x for x in symbols if x in problem.multiplied], m, n, random.Random(0), PLAIN)
    others = (fixed for fixed in fixings(problem, symbols, m, n, rng, 4) if fixed != plain)
    for fixed in chain([plain], others):
        yield problem.given(fixed).solve()
        if problem.given_up:
            return


def _thorough(
    problem: Problem, symbols: list[Symbol], m: int, n: int, rng: random.Random
) -> Iterator[Point | None]:
    """Fewer and fewer slots are fixed, until the solver is on its own."""
    choices = list(fixings(problem, symbols, m, n, rng, 28))
    for fixed in choices:
        yield problem.given(fixed, PATIENT).solve()
        if problem.given_up > 2:
            break
    if problem.given_up:
        for fixed in choices[:2]:
            yield problem.given(fixed, PATIENT, nonlinear=True).solve()
    for fixed in choices[:2]:
        for loose in _loosenings(fixed):
            yield problem.given({x: fixed[x] for x in fixed if x not in loose}, nonlinear=True).solve()
    yield problem.given({}, UNLIMITED, nonlinear=True).solve()


def _loosenings(fixed: Point) -> list[list[Slot]]:
    """The least that can be left to the solver: one weight, or two turns of a row."""
    rows = turn_rows(fixed)
    turns = {slot for row in rows for slot in row}
    return [row[:2] for row in rows if len(row) > 1] + [[slot] for slot in fixed if slot not in turns]
