"""Deciding a formula's obligations on its domain: a kernel proof, or an exactly confirmed point."""

import random
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice

from symjunction.formulas.domain import Domain, slot
from symjunction.formulas.tactics import Tactic, refine
from symjunction.prover.kernel import Goal, Lemma, Obligation, Proof, prove
from symjunction.prover.polynomials import TooLarge
from symjunction.search import find
from symjunction.search.solver import Problem
from symjunction.terms.core import TRUE, Term, not_, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement
from symjunction.verdicts.one_size import settle, share

_SEARCH_SECONDS = 10


class NotProved(RuntimeError):
    """No formula could be proved; the message says what is missing. The command line exits 3."""


@dataclass(frozen=True)
class Duty:
    """Something to prove on a domain. Its lemmas count only if they are duties that get proved too."""

    name: str
    claim: Term
    tactics: tuple[Tactic, ...] = ()
    lemmas: tuple[Term, ...] = ()


def decide(domain: Domain, duty: Duty, seconds: float) -> Point | bool:
    """True if proved, a point of the domain where the claim fails, or False for neither."""
    deadline, m, n = time.monotonic() + seconds, domain.m, domain.n
    statement = domain.statement(duty.claim)
    lemmas = [Lemma(duty.name, domain.statement(lemma), {}) for lemma in duty.lemmas]

    def proves(tactic: Callable[[Goal], Obligation | None]) -> bool:
        try:
            return prove(statement, m, n, lemmas, tactic) is not None
        except TooLarge:
            return False

    if any(proves(partial(tactic, deadline=share(deadline, 0.7))) for tactic in duty.tactics):
        return True
    # The slower tactics can spend all their time on a false claim, so look for a counterexample first.
    point = example(domain, not_(duty.claim))
    if point := point or find.counterexample(statement, m, n, share(deadline, 0.1), thorough=False):
        return domain.completed(point)
    branches = any(part.op == "ite" for part in subterms(duty.claim, *duty.lemmas))
    if branches and proves(partial(refine, deadline=share(deadline, 0.5))):
        return True
    found = settle(domain.statement(duty.claim, *duty.lemmas), m, n, deadline)
    return isinstance(found, Proof) or (found is not None and domain.completed(found))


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


def possible(domain: Domain, condition: Term, seconds: float, *tactics: Tactic) -> Point | bool | None:
    """A point that meets the condition, False if it is proved that there is none, or None."""
    found = example(domain, condition) or decide(domain, Duty("", not_(condition), tactics), seconds)
    if isinstance(found, bool):
        return False if found else None
    return found if holds(domain, condition, found) else None
