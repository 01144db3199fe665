"""A proof by expansion that keeps θ closed, for claims in which its definition would drown the solver.

The lemmas that say what θ is are proved at the same size, by expansion, and are cut in.
So it rests on no proof for every size.
"""

from symjunction.claims.claim import Compiled
from symjunction.claims.library import library_claims
from symjunction.decide.methods import linearised
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, by_tactic
from symjunction.decide.schedules import QUICK_SEARCH, Schedule
from symjunction.kernel.theorem import Lemma, assume, cut
from symjunction.prove.attempts.lemmas import exact_instances
from symjunction.prove.attempts.rounds import BASIC
from symjunction.support.budget import share
from symjunction.tactics.guided.instantiate_proof import ProofInstantiation
from symjunction.tactics.guided.search import ModelGuidedSearch

_WORK = 600  # facts
_BRIEF = 3.0  # seconds


def with_levels(schedule: Schedule, compiled: Compiled, m: int, n: int) -> Schedule:
    """The schedule with this way of proof after its first search, unless the junction is tiny."""
    if m * n < 4 or compiled.claim.expect == "refuted":
        return schedule
    place = 1 + schedule.index(QUICK_SEARCH)
    return (
        *schedule[:place],
        Attempt("more products, briefly", _briefly),
        with_theta_closed(compiled, 0.6),
        *schedule[place:],
    )


def _briefly(question: Question, deadline: float) -> Decision:
    """Most claims need nothing new, and should not wait for the guided search to fail."""
    return linearised(thorough=True)(question, share(deadline, 1, _BRIEF))


def with_theta_closed(compiled: Compiled, part: float) -> Attempt:
    def method(question: Question, deadline: float) -> Decision:
        lemmas = _instances(compiled)
        decision = _guided(question, lemmas, deadline) if lemmas else UNDECIDED
        if not decision.proved:
            return UNDECIDED
        (theorem,) = decision.theorems
        for hypothesis in theorem.hypotheses:
            lemma = linearised(thorough=True)(question._replace(statement=hypothesis.statement), deadline)
            theorem = cut(theorem, *lemma.theorems)
        return UNDECIDED if theorem.hypotheses else Decision(theorems=(theorem,))

    return Attempt("guided search", method, part)


def _guided(question: Question, lemmas: list[Lemma], deadline: float) -> Decision:
    assert question.m and question.n
    size, every_size = (question.m, question.n), question._replace(m=None, n=None, lemmas=lemmas)
    question = question._replace(
        lemmas=[x._replace(theorem=assume(x.name, x.theorem.statement, size)) for x in lemmas]
    )
    decision = by_tactic(lambda _, until: ModelGuidedSearch(until, _WORK, question.seed))(question, deadline)
    if decision.proved:
        return decision
    rehearsal = ProofInstantiation(ModelGuidedSearch(deadline, 4 * _WORK, question.seed))
    if not by_tactic(lambda *_: rehearsal)(every_size, deadline).proved:
        return UNDECIDED
    products = rehearsal.products_at(*size)
    work = len(products) + 2 * _WORK
    return by_tactic(lambda _, until: ModelGuidedSearch(until, work, question.seed, products=products))(
        question, deadline
    )


def _instances(compiled: Compiled) -> list[Lemma]:
    basic = [lemma for lemma in library_claims() if lemma.group == BASIC]
    return [x for lemma in basic for x in exact_instances(compiled, compiled.statement, lemma)]
