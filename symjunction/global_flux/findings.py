"""What was found about one property of a Riemann problem, and the one door to "proved"."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from symjunction.decide.questions import Decision
from symjunction.global_flux.problem import Problem
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import entries, samples
from symjunction.models.model import Inputs
from symjunction.support.results import Verdict
from symjunction.terms.core import TRUE
from symjunction.terms.evaluate import Point, Undefined

_SAMPLES = 400


class Finding(NamedTuple):
    verdict: Verdict
    method: str = ""
    reason: str = ""
    junction: Point | None = None
    interiors: tuple[Inputs, ...] = ()  # the interior states of solutions there, as numbers


def proved(decision: Decision, method: str) -> Finding | None:
    """The verdict "proved", if the decision rests on the kernel's theorems alone, with no open hypothesis."""
    closed = all(type(theorem) is Theorem and not theorem.hypotheses for theorem in decision.theorems)
    if decision.theorems and closed and not decision.regions:
        return Finding("proved", method)
    return None


def rounded(problem: Problem, junction: Point) -> Iterator[Point]:
    """Valid junctions near this one, on grids that grow finer."""
    for steps in (1, 2, 4, 5, 10, 20, 100, 1000):
        try:
            near = problem.domain.exact({x: Fraction(round(y * steps), steps) for x, y in junction.items()})
        except Undefined:
            continue
        if problem.domain.holds(TRUE, near):
            yield near


def plain_junctions(problem: Problem) -> list[Point]:
    """Junctions of small numbers, to show to a reader. Those with no zero come first."""
    domain = problem.domain
    return [
        domain.completed(domain.point(x))
        for x in sorted(samples(domain, _SAMPLES), key=lambda x: 0 in entries(x))
    ]
