"""Deciding a claim at one size, by expansion."""

from dataclasses import replace
from typing import NamedTuple

from symjunction.claims.claim import Compiled
from symjunction.decide import schedules
from symjunction.decide.questions import Question, decide
from symjunction.kernel.obligation import Proof
from symjunction.prove.attempts.assumed_levels import ASSUMED_LEVELS
from symjunction.prove.attempts.opaque_theta import with_levels
from symjunction.render.counterexamples.refutation import refutation
from symjunction.search import find
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.core import FALSE, Term
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Statement

NO_WITNESS = "true wherever the hypotheses hold, but found no point where they do"


class Outcome(NamedTuple):
    result: Result
    proof: Proof | None = None


_WITNESSES: dict[tuple[Term, int, int], Point] = {}  # claims often share their hypotheses


def small_witness(
    statement: Statement, m: int, n: int, deadline: float, thorough: bool = False
) -> Point | None:
    key = (statement.premise(), m, n)
    if key not in _WITNESSES and (point := find.witness(statement, m, n, deadline, thorough)) is not None:
        _WITNESSES[key] = point
    return _WITNESSES.get(key)


def has_witness(statement: Statement, m: int, n: int, deadline: float, thorough: bool = False) -> bool:
    return small_witness(statement, m, n, deadline, thorough) is not None


def decide_at(
    compiled: Compiled, m: int, n: int, deadline: float, seed: int, search_first: bool = False
) -> Outcome:
    statement = compiled.statement
    base = Result(compiled.claim.id, "unknown", m=m, n=n, sizes=f"{m}×{n}")
    doubtful = search_first or compiled.claim.expect == "refuted"
    schedule = schedules.search_first(schedules.CLAIM) if doubtful else schedules.CLAIM
    attempts = (ASSUMED_LEVELS, *with_levels(schedule, compiled, m, n))
    decision = decide(attempts, deadline, Question(statement, m, n, seed=seed))
    if decision.undecided:
        return Outcome(replace(base, reason="found neither a proof nor a counterexample in the time allowed"))
    if decision.point is not None:
        return Outcome(refutation(compiled, m, n, decision.point, deadline))
    (found,) = decision.proofs
    exact = any(obligation.nonlinear for obligation in found.obligations)
    base = replace(base, method="expansion, real products" if exact else "expansion, products linearised")
    if has_witness(statement, m, n, share(deadline, 0.3)):
        return Outcome(replace(base, verdict="proved"), found)
    # A counterexample to "the hypotheses imply False" is a witness.
    denial = statement._replace(conclusion=FALSE)
    impossible = decide(schedules.CLAIM, deadline, Question(denial, m, n, seed=seed))
    if impossible.proved:
        return Outcome(replace(base, verdict="vacuous", reason="the hypotheses cannot hold"))
    if impossible.point is not None and find.satisfies(denial, m, n, impossible.point):
        return Outcome(replace(base, verdict="proved"), found)
    return Outcome(replace(base, reason=NO_WITNESS))
