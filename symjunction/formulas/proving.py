"""Deciding a formula's obligations on its domain: a kernel proof, or an exactly confirmed point."""

import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice

from symjunction.decide import schedules
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, by_tactic, decide
from symjunction.formulas.domain import Domain, slot
from symjunction.kernel.obligation import Lemma
from symjunction.search.solver import Problem
from symjunction.tactics.extrema import Tactic
from symjunction.terms.core import TRUE, Term, not_, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement

_SEARCH_SECONDS = 10


class NotProved(RuntimeError):
    """No formula could be proved; the message says what is missing. The command line exits 3."""


@dataclass(frozen=True)
class ProofGoal:
    """Something to prove on a domain. Its lemmas count only if they are duties that get proved too."""

    name: str
    claim: Term
    tactics: tuple[Tactic, ...] = ()
    lemmas: tuple[Term, ...] = ()


def decide_duty(domain: Domain, duty: ProofGoal, seconds: float) -> Decision:
    """A proof of the duty, or a point of the domain where it fails."""
    lemmas = [Lemma(duty.name, domain.statement(lemma), {}) for lemma in duty.lemmas]
    question = Question(domain.statement(duty.claim), domain.m, domain.n, lemmas)
    deadline = time.monotonic() + seconds
    schedule = [
        *map(_own_attempt, duty.tactics),
        Attempt("the domain's own weights", lambda *_: Decision(point=example(domain, not_(duty.claim)))),
        schedules.FORMULA_SEARCH,
    ]
    if any(part.op == "ite" for part in subterms(duty.claim, *duty.lemmas)):
        schedule.append(schedules.FORMULA_BRANCHES)
    decision = decide(schedule, deadline, question)
    if decision.undecided:
        given_lemmas = Question(domain.statement(duty.claim, *duty.lemmas), domain.m, domain.n)
        decision = decide(schedules.CLAIM, deadline, given_lemmas)
    return decision if decision.point is None else Decision(point=domain.completed(decision.point))


def _own_attempt(tactic: Tactic) -> Attempt:
    method = by_tactic(lambda _, deadline: partial(tactic, deadline=deadline))
    return Attempt(type(tactic).__name__, method, schedules.FORMULA_TACTIC_PART)


def holds(domain: Domain, condition: Term, point: Point) -> bool:
    """Whether the point is in the domain and meets the condition, in exact arithmetic."""
    try:
        premise = Statement((*domain.hypotheses, *domain.given, condition), TRUE).premise()
        return bool(Evaluator(domain.m, domain.n, point)(premise))
    except Undefined:
        return False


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
        if point and holds(domain, condition, point := domain.completed(point)):
            return point
    return None


def never(domain: Domain, condition: Term, seconds: float, *tactics: Tactic) -> Decision:
    """A proof that no point of the domain meets the condition, or a point that does."""
    if point := example(domain, condition):
        return Decision(point=point)
    decision = decide_duty(domain, ProofGoal("", not_(condition), tactics), seconds)
    # A point where the condition is undefined breaks its negation too.
    return decision if decision.point is None or holds(domain, condition, decision.point) else UNDECIDED
