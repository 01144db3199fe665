"""A proof by expansion that keeps θ closed, for claims in which its definition would drown the solver.

The lemmas that say what θ is are proved at the same size, by expansion, and their obligations join the
proof. So it rests on no proof for every size.
"""

import time
from dataclasses import replace

from symjunction.claims.claim import Compiled
from symjunction.claims.library import library_claims
from symjunction.decide.methods import linearised
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, by_tactic
from symjunction.decide.schedules import Schedule
from symjunction.kernel.obligation import Lemma
from symjunction.prove.attempts.lemmas import exact_instances
from symjunction.prove.attempts.rounds import BASIC
from symjunction.tactics.guided.instantiate_proof import ProofInstantiation
from symjunction.tactics.guided.search import ModelGuidedSearch

_WORK = 600  # facts
_BRIEF = 3.0  # seconds


def with_levels(schedule: Schedule, compiled: Compiled, m: int, n: int) -> Schedule:
    """The schedule with this way of proof after its first search, unless the junction is tiny."""
    if m * n < 4 or compiled.claim.expect == "refuted":
        return schedule
    place = 1 + [attempt.name for attempt in schedule].index("quick search")
    return (
        *schedule[:place],
        Attempt("more products, briefly", _briefly),
        by_levels(compiled, 0.6),
        *schedule[place:],
    )


def _briefly(question: Question, deadline: float) -> Decision:
    """Most claims need nothing new, and should not wait for the guided search to fail."""
    return linearised(thorough=True)(question, min(deadline, time.monotonic() + _BRIEF))


def by_levels(compiled: Compiled, part: float) -> Attempt:
    def method(question: Question, deadline: float) -> Decision:
        lemmas = _instances(compiled)
        if not lemmas:
            return UNDECIDED
        decision = _guided(question._replace(lemmas=lemmas), deadline)
        if not decision.proved:
            return UNDECIDED
        (proof,) = decision.proofs
        obligations = proof.obligations
        for statement in {x.statement: None for x in lemmas if x.name in proof.lemmas}:
            under = linearised(thorough=True)(question._replace(statement=statement), deadline)
            if not under.proved:
                return UNDECIDED
            obligations = (*under.proofs[0].obligations, *obligations)
        return Decision(proofs=(replace(proof, obligations=obligations),))

    return Attempt("guided search", method, part)


def _guided(question: Question, deadline: float) -> Decision:
    assert question.m and question.n
    decision = by_tactic(lambda _, until: ModelGuidedSearch(until, _WORK, question.seed))(question, deadline)
    if decision.proved:
        return decision
    rehearsal = ProofInstantiation(ModelGuidedSearch(deadline, 4 * _WORK, question.seed))
    if not by_tactic(lambda *_: rehearsal)(question._replace(m=None, n=None), deadline).proved:
        return UNDECIDED
    products = rehearsal.products_at(question.m, question.n)
    work = len(products) + 2 * _WORK
    return by_tactic(lambda _, until: ModelGuidedSearch(until, work, question.seed, products=products))(
        question, deadline
    )


def _instances(compiled: Compiled) -> list[Lemma]:
    basic = [lemma for lemma in library_claims() if lemma.group == BASIC]
    return [x for lemma in basic for x in exact_instances(compiled, compiled.statement, lemma)]
