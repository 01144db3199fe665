"""Whether a formula can hold on a domain: the one way in which audits, formulas and the tracer ask."""

from collections.abc import Sequence

from symjunction.decide.questions import UNDECIDED, Attempt, Decision, NoRegionLeft, Question, decide
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import Domain
from symjunction.terms.core import Term, and_, not_
from symjunction.terms.statement import conjuncts


class NotProved(RuntimeError):
    """A question that had to be settled was not; the message says which. The command line exits 3."""


def check_sat(domain: Domain, formula: Term, schedule: Sequence[Attempt], deadline: float) -> Decision:
    """A proof that the formula holds nowhere in the domain, or a completed point where it holds."""
    question = Question(domain.statement(not_(formula)), domain.m, domain.n)
    decision = decide(schedule, deadline, question)
    if decision.proved:
        require_excluded(domain, formula, decision)
    if decision.point is None:
        return decision
    # A point where the formula is undefined breaks its negation too.
    point = domain.completed(decision.point)
    return Decision(point=point) if domain.holds(formula, point) else UNDECIDED


def require_excluded(domain: Domain, formula: Term, decision: Decision) -> None:
    """Check that the decision's grounds rule out the formula on this domain: whole, or each alternative."""
    grounds: list[Theorem | NoRegionLeft] = [*decision.theorems, *decision.regions]
    excluded: set[Term] = set()
    for each in grounds:
        if each.statement.hypotheses == domain.hypotheses and each.size == (domain.m, domain.n):
            denied = not_(each.statement.conclusion)
            excluded.update((denied, *(denied.args if denied.op == "or" else ())))
    require_grounds(formula in excluded or excluded.issuperset(alternatives(formula)))
    require_grounds(not any(theorem.hypotheses for theorem in decision.theorems))


def require_grounds(condition: bool) -> None:
    if not condition:
        raise AssertionError("what was found is no proof of what was asked")


def alternatives(formula: Term) -> list[Term]:
    """Formulas whose disjunction is this one. Over a trace, that is mostly one for each path or pair."""
    parts = conjuncts(formula)
    for index, part in enumerate(parts):
        if part.op == "or":
            return [and_(*parts[:index], choice, *parts[index + 1 :]) for choice in part.args]
    return [formula]


def sought(question: Question) -> Term:
    """The formula that `check_sat` asks about, for a method in its schedule."""
    return not_(question.statement.conclusion)
