"""Deciding a formula's obligations on its domain: a kernel proof, or an exactly confirmed point."""

import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice

from symjunction.decide import schedules
from symjunction.decide.questions import Attempt, Decision, Question, by_tactic, decide
from symjunction.kernel.theorem import Lemma, assume
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import check_sat, sought
from symjunction.search.points import slot
from symjunction.search.solver import Problem
from symjunction.tactics.extrema import Tactic
from symjunction.terms.core import TRUE, Term, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.expand import expand

_SEARCH_SECONDS = 10


@dataclass(frozen=True)
class ProofGoal:
    """Something to prove on a domain. Its lemmas count only if they are goals that get proved too."""

    name: str
    claim: Term
    tactics: tuple[Tactic, ...] = ()
    lemmas: tuple[Term, ...] = ()


def decide_goal(domain: Domain, goal: ProofGoal, seconds: float) -> Decision:
    """A proof of the goal, or a point of the domain where it fails."""
    lemmas = [
        Lemma(assume(goal.name, domain.statement(lemma), (domain.m, domain.n))) for lemma in goal.lemmas
    ]
    question = Question(domain.statement(goal.claim), domain.m, domain.n, lemmas)
    deadline = time.monotonic() + seconds
    schedule = [
        *map(_own_attempt, goal.tactics),
        _at_own_weights(domain),
        *_general(goal.claim, *goal.lemmas),
    ]
    decision = decide(schedule, deadline, question)
    if decision.undecided:
        given_lemmas = Question(domain.statement(goal.claim, *goal.lemmas), domain.m, domain.n)
        decision = decide(schedules.CLAIM, deadline, given_lemmas)
    return decision if decision.point is None else Decision(point=domain.completed(decision.point))


def check_condition(domain: Domain, condition: Term, seconds: float, *tactics: Tactic) -> Decision:
    """`check_sat`, for a condition that can probably hold."""
    schedule = [_at_own_weights(domain), *map(_own_attempt, tactics), *_general(condition), *schedules.CLAIM]
    return check_sat(domain, condition, schedule, time.monotonic() + seconds)


def _own_attempt(tactic: Tactic) -> Attempt:
    method = by_tactic(lambda _, deadline: partial(tactic, deadline=deadline))
    return Attempt(type(tactic).__name__, method, schedules.FORMULA_TACTIC_PART)


def _at_own_weights(domain: Domain) -> Attempt:
    return Attempt(
        "the domain's own weights", lambda question, _: Decision(point=example(domain, sought(question)))
    )


def _general(*terms: Term) -> list[Attempt]:
    branching = any(part.op == "ite" for part in subterms(*terms))
    return [schedules.FORMULA_SEARCH, *[schedules.FORMULA_BRANCHES] * branching]


def samples(domain: Domain) -> Iterator[Point]:
    rng = random.Random(0)
    while True:
        yield domain.sample(rng)


def _problem(domain: Domain, condition: Term) -> Problem:
    formula = domain.statement(TRUE, condition).premise()
    slots = [slot(x) for x in domain.parameters]
    return Problem(expand(formula, domain.m, domain.n), slots, time.monotonic() + _SEARCH_SECONDS)


@cache
def _weights(domain: Domain) -> list[Point]:
    """A few values of the weights with which the rest of the domain's hypotheses can hold."""
    problem = _problem(domain, TRUE)
    weights = [slot(x) for x in domain.parameters if x.value.positive]
    tries = (problem.fitted({x: point[x] for x in weights}) for point in islice(samples(domain), 12))
    return list(islice((fixed for fixed in tries if fixed and problem.given(fixed).solve()), 2))


def example(domain: Domain, condition: Term) -> Point | None:
    """A point of the domain that meets the condition, if one exists at the few weights that are tried."""
    problem = _problem(domain, condition)
    for fixed in _weights(domain):
        point = problem.given(fixed).solve()
        if point and domain.holds(condition, point := domain.completed(point)):
            return point
    return None
