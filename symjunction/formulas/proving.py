"""Deciding a formula's obligations on its domain: a kernel proof, or an exactly confirmed point."""

import random
import time
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice

from symjunction.decide import schedules
from symjunction.decide.questions import Attempt, Decision, Question, by_tactic, decide
from symjunction.kernel.theorem import Lemma, Theorem
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved, check_sat, sought
from symjunction.search.points import slot
from symjunction.search.solver import Problem
from symjunction.tactics.extrema import Tactic
from symjunction.terms.core import TRUE, Term, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.expand import expand

SECONDS = 30.0  # for one obligation
_SEARCH_SECONDS = 10


def decide_goal(
    domain: Domain, claim: Term, seconds: float, tactics: Sequence[Tactic], lemmas: Sequence[Theorem] = ()
) -> Decision:
    """A theorem that the claim holds on the domain, or a point where it fails."""
    question = Question(domain.statement(claim), domain.m, domain.n, [Lemma(x) for x in lemmas])
    general = _general(claim, *(x.statement.conclusion for x in lemmas))
    schedule = [*map(_own_attempt, tactics), _at_own_weights(domain), *general]
    decision = decide(schedule, time.monotonic() + seconds, question)
    if decision.point is not None:
        return Decision(point=domain.completed(decision.point))
    return Decision(tuple(x.without_log() for x in decision.theorems))


def theorem(
    domain: Domain, seconds: float, name: str, claim: Term, tactics: Sequence[Tactic], *lemmas: Theorem
) -> Theorem:
    """The claim as a theorem. Raises NotProved, with the name for it."""
    decision = decide_goal(domain, claim, seconds, tactics, lemmas)
    if not decision.proved:
        raise NotProved(f"could not prove {name}")
    return decision.theorems[0]


def check_condition(domain: Domain, condition: Term, seconds: float, *tactics: Tactic) -> Decision:
    """`check_sat`, for a condition that can probably hold."""
    schedule = [_at_own_weights(domain), *map(_own_attempt, tactics), *_general(condition)]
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
    return [schedules.FORMULA_SEARCH, *[schedules.FORMULA_BRANCHES] * branching, *schedules.CLAIM]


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
