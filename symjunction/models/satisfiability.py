"""Whether a formula can hold on a domain: the one way in which audits, formulas and the tracer ask."""

from collections.abc import Sequence

from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, decide
from symjunction.models.domain import Domain
from symjunction.terms.core import Term, not_


class NotProved(RuntimeError):
    """A question that had to be settled was not; the message says which. The command line exits 3."""


def check_sat(domain: Domain, formula: Term, schedule: Sequence[Attempt], deadline: float) -> Decision:
    """A proof that the formula holds nowhere in the domain, or a completed point where it holds."""
    question = Question(domain.statement(not_(formula)), domain.m, domain.n)
    decision = decide(schedule, deadline, question)
    if decision.point is None:
        return decision
    # A point where the formula is undefined breaks its negation too.
    point = domain.completed(decision.point)
    return Decision(point=point) if domain.holds(formula, point) else UNDECIDED


def sought(question: Question) -> Term:
    """The formula that `check_sat` asks about, for a method in its schedule."""
    return not_(question.statement.conclusion)
