"""What was found about one property of a Riemann problem."""

from typing import NamedTuple

from symjunction.decide.questions import Decision
from symjunction.global_flux.problem import Problem
from symjunction.models.domain import entries, samples
from symjunction.models.model import Inputs
from symjunction.support.results import Verdict
from symjunction.terms.evaluate import Point

_SAMPLES = 400


class Finding(NamedTuple):
    verdict: Verdict
    method: str = ""
    reason: str = ""
    junction: Point | None = None
    interiors: tuple[Inputs, ...] = ()  # the interior states of solutions there, as numbers


def proved(decision: Decision, method: str) -> Finding | None:
    """The verdict "proved", if the decision holds theorems and they rest on no open hypothesis."""
    if decision.theorems and not any(theorem.hypotheses for theorem in decision.theorems):
        return Finding("proved", method)
    return None


def plain_junctions(problem: Problem) -> list[Point]:
    """Junctions of small numbers, to show to a reader. Those with no zero come first."""
    domain = problem.domain
    return [
        domain.completed(domain.point(x))
        for x in sorted(samples(domain, _SAMPLES), key=lambda x: 0 in entries(x))
    ]
