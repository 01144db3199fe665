"""Whether a fault occurs at any valid input."""

import time

from symjunction.decide import schedules
from symjunction.decide.methods import SMALL
from symjunction.decide.questions import UNDECIDED, Decision, Question, decide
from symjunction.kernel.obligation import Proof
from symjunction.models.domain import Domain
from symjunction.support.budget import share
from symjunction.symexec.regions.region_cache import atlas
from symjunction.terms.core import Term, and_, not_, or_
from symjunction.terms.statement import Statement

_SECONDS_FOR_SIMPLER = 5.0
_FEW_PATHS, _SECONDS_WHOLE = 9, 0.3  # so few are often quicker taken whole
_FAILURES = 2  # of real products, before the other paths are left to refinement


def never(
    formula: Term, domain: Domain, deadline: float, search_first: bool = False, surveyed: bool = False
) -> Decision:
    """A proof that the formula holds at no valid input, or a rational point where it holds.

    If its paths were `surveyed`, the regions that found them are tried first.
    """
    parts = _alternatives(formula)
    if surveyed and not (decision := _by_regions(formula, len(parts), domain, deadline)).undecided:
        return decision
    schedule = schedules.search_first(schedules.PATHS) if search_first else schedules.PATHS
    if domain.m * domain.n > SMALL:
        # What the other paths define slows the solver more than starting it afresh does.
        return decide(schedule, deadline, *(_question(part, domain) for part in parts))
    early, left = _one_by_one(parts, domain, share(deadline, 0.6))
    if early.refuted:
        until = min(deadline, time.monotonic() + _SECONDS_FOR_SIMPLER)
        simpler = decide(schedules.SIMPLE_POINT, until, _question(formula, domain))
        return simpler if simpler.refuted else early
    if early.proved and not left:
        return early
    late = decide(schedule, deadline, _question(or_(*left) if early.proved else formula, domain))
    return Decision(proofs=early.proofs + late.proofs) if late.proved else late


def _by_regions(formula: Term, paths: int, domain: Domain, deadline: float) -> Decision:
    if paths <= _FEW_PATHS:
        until = min(deadline, time.monotonic() + _SECONDS_WHOLE)
        if (decision := decide(schedules.pruning(1), until, _question(formula, domain))).proved:
            return decision
    return atlas(domain).never(formula, share(deadline, 0.7))


def _one_by_one(parts: list[Term], domain: Domain, deadline: float) -> tuple[Decision, list[Term]]:
    """A point for one of the parts, or else proofs against some, and the parts that those leave."""
    proofs: list[Proof] = []
    left: list[Term] = []
    for part in parts:
        decision = UNDECIDED
        if len(left) < _FAILURES + len(proofs) // 10:
            decision = decide(schedules.ONE_PATH, deadline, _question(part, domain))
        if decision.refuted:
            return decision, []
        if decision.undecided:
            left.append(part)
        proofs += decision.proofs
    return Decision(proofs=tuple(proofs)), left


def _question(formula: Term, domain: Domain) -> Question:
    return Question(Statement(domain.hypotheses, not_(formula)), domain.m, domain.n)


def ruled_out(formula: Term, domain: Domain, deadline: float) -> bool:
    """Whether a quick proof shows that the formula holds at no valid input."""
    return decide(schedules.RELATION, deadline, _question(formula, domain)).proved


def _alternatives(formula: Term) -> list[Term]:
    """Formulas whose disjunction is this one, mostly one for each path or pair of paths."""
    parts = formula.args if formula.op == "and" else (formula,)
    for index, part in enumerate(parts):
        if part.op == "or":
            return [and_(*parts[:index], choice, *parts[index + 1 :]) for choice in part.args]
    return [formula]
