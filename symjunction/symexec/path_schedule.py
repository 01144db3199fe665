"""The schedule with which `check_sat` decides a formula over the paths of a traced model."""

import time
from functools import partial

from symjunction.decide import schedules
from symjunction.decide.methods import SMALL
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, decide
from symjunction.decide.schedules import Schedule
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import alternatives, sought
from symjunction.support.budget import share
from symjunction.symexec.regions.region_cache import region_cache
from symjunction.terms.core import Term, not_, or_

_SECONDS_FOR_SIMPLER = 5.0
_FEW_PATHS, _SECONDS_WHOLE = 9, 0.3  # so few are often quicker taken whole
_FAILURES = 2  # of real products, before the other paths are left to refinement


def path_schedule(domain: Domain, surveyed: bool = False, search_first: bool = False) -> Schedule:
    """Its points are rational. If the paths were `surveyed`, the regions that found them are tried first."""
    rest = schedules.search_first(schedules.PATHS) if search_first else schedules.PATHS
    by_paths = Attempt("path by path", partial(_path_by_path, rest))
    if not surveyed:
        return (by_paths,)
    return (
        Attempt("a few paths, whole", _whole),
        Attempt("regions", region_cache(domain).decide, 0.7),
        by_paths,
    )


def _whole(question: Question, deadline: float) -> Decision:
    if len(alternatives(sought(question))) > _FEW_PATHS:
        return UNDECIDED
    return decide(schedules.pruning(1), min(deadline, time.monotonic() + _SECONDS_WHOLE), question)


def _path_by_path(schedule: Schedule, question: Question, deadline: float) -> Decision:
    assert question.m and question.n
    parts = alternatives(sought(question))
    if question.m * question.n > SMALL:
        # What the other paths define slows the solver more than starting it afresh does.
        return decide(schedule, deadline, *(_about(question, part) for part in parts))
    early, left = _one_by_one(question, parts, share(deadline, 0.6))
    if early.refuted:
        until = min(deadline, time.monotonic() + _SECONDS_FOR_SIMPLER)
        simpler = decide(schedules.SIMPLE_POINT, until, question)
        return simpler if simpler.refuted else early
    if early.proved and not left:
        return early
    late = decide(schedule, deadline, _about(question, or_(*left)) if early.proved else question)
    return Decision(theorems=early.theorems + late.theorems) if late.proved else late


def _one_by_one(question: Question, parts: list[Term], deadline: float) -> tuple[Decision, list[Term]]:
    """A point for one of the parts, or else proofs against some, and the parts that those leave."""
    proofs: list[Theorem] = []
    left: list[Term] = []
    for part in parts:
        decision = UNDECIDED
        if len(left) < _FAILURES + len(proofs) // 10:
            decision = decide(schedules.ONE_PATH, deadline, _about(question, part))
        if decision.refuted:
            return decision, []
        if decision.undecided:
            left.append(part)
        proofs += decision.theorems
    return Decision(theorems=tuple(proofs)), left


def _about(question: Question, formula: Term) -> Question:
    return question._replace(statement=question.statement._replace(conclusion=not_(formula)))
