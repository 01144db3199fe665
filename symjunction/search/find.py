"""Counterexamples and witnesses at one size: sampling first, then the solver."""

import random
import time
from collections.abc import Callable, Iterator

from symjunction.search.points import sample, slots, weights
from symjunction.search.solver import Problem
from symjunction.terms.core import Term, and_, not_, or_
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement, defined


def breaks(statement: Statement, m: int, n: int, point: Point) -> bool:
    """Whether the statement is false or undefined at the point, in exact arithmetic."""
    try:
        return not Evaluator(m, n, point)(statement.formula())
    except Undefined:
        return True


def satisfies(statement: Statement, m: int, n: int, point: Point) -> bool:
    """Whether the hypotheses hold at the point, in exact arithmetic."""
    try:
        return bool(Evaluator(m, n, point)(statement.premise()))
    except Undefined:
        return False


def counterexample(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    formula = statement.formula()
    return _find(statement, or_(not_(defined(formula)), not_(formula)), breaks, m, n, deadline, thorough)


def witness(statement: Statement, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    premise = statement.premise()
    return _find(statement, and_(defined(premise), premise), satisfies, m, n, deadline, thorough)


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
        for _ in range(200 if thorough else 10):
            yield sample(symbols, m, n, rng)
        problem = Problem(expand(wanted, m, n), [slot for s in symbols for slot in slots(s, m, n)])
        for attempt in range(30 if thorough else 4):
            yield problem.solve(
                weights(symbols, m, n, rng if attempt else None), min(deadline, time.monotonic() + 2)
            )
        if thorough:
            yield problem.solve({}, deadline, nonlinear=True)

    for point in candidates():
        if point is not None and confirm(statement, m, n, point):
            return point
        if time.monotonic() > deadline:
            break
    return None
