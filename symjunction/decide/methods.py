"""The methods that schedules are made of: tactics for the kernel, and searches for a point."""

import time
from contextlib import suppress
from fractions import Fraction

from symjunction.decide.questions import UNDECIDED, Decision, Method, Question, by_tactic
from symjunction.search import find
from symjunction.search.points import slots
from symjunction.search.shrink import shrink
from symjunction.tactics.real_products import RealProducts
from symjunction.tactics.refinement import Refine
from symjunction.tactics.strategy import Strategy
from symjunction.terms.evaluate import Evaluator, Undefined

_SHRINKING = 3.0  # seconds
SMALL = 4  # the most turns at which real products are quick on a path

nonlinear = by_tactic(lambda question, deadline: RealProducts(deadline, question.seed, isolated=True))


def linearised(thorough: bool) -> Method:
    return by_tactic(lambda question, deadline: Strategy(deadline, thorough, question.seed))


def refinement(effort: int) -> Method:
    return by_tactic(lambda _, deadline: Refine(deadline, effort))


def along_paths(effort: int) -> Method:
    """Refinement for a trace, which has already branched on every divisor that could be zero."""
    method = refinement(effort)
    return lambda question, deadline: method(question._replace(known_defined=True), deadline)


def real_products(seconds: float, seed: int = 0) -> Method:
    """Real products, for at most so long. It proves, or finds a point of fractions."""

    def method(question: Question, deadline: float) -> Decision:
        statement, m, n, *_ = question
        assert m and n
        tactic = RealProducts(min(deadline, time.monotonic() + seconds), seed)
        decision = by_tactic(lambda *_: tactic)(question, deadline)
        if (values := tactic.candidate()) is None:
            return decision
        point = {x: values.get(x, Fraction(1)) for symbol in statement.symbols() for x in slots(symbol, m, n)}
        with suppress(Undefined):
            if not Evaluator(m, n, point)(statement.formula()):
                return Decision(point=point)
        return UNDECIDED

    return method


def real_paths(seconds: float, seed: int = 0) -> Method:
    """Real products for a trace, if the junction is small."""

    def method(question: Question, deadline: float) -> Decision:
        assert question.m and question.n
        if question.m * question.n > SMALL:
            return UNDECIDED
        return real_products(seconds, seed)(question._replace(known_defined=True), deadline)

    return method


def search(thorough: bool) -> Method:
    def method(question: Question, deadline: float) -> Decision:
        assert question.m and question.n
        return Decision(
            point=find.counterexample(question.statement, question.m, question.n, deadline, thorough)
        )

    return method


def rational_search(thorough: bool) -> Method:
    """A simple point of fractions, on which a model's code can be run."""

    def method(question: Question, deadline: float) -> Decision:
        assert question.m and question.n
        point = search(thorough)(question, deadline).point
        if point is None:
            return UNDECIDED
        until = min(deadline, time.monotonic() + _SHRINKING)
        point = shrink(question.statement, question.m, question.n, point, until)
        return (
            Decision(point=point) if all(isinstance(x, int | Fraction) for x in point.values()) else UNDECIDED
        )

    return method


def if_tiny(method: Method) -> Method:
    """The method, on junctions of at most three links."""
    return lambda q, deadline: method(q, deadline) if q.m and q.n and q.m * q.n < 3 else UNDECIDED
