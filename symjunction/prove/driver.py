"""Deciding one claim: the stages for each kind of question, in order, and what to say if all fail."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from symjunction.claims.claim import compile_claim
from symjunction.prove import stages
from symjunction.prove.attempts.advice import advice, open_goal
from symjunction.prove.open_claim import OpenClaim
from symjunction.prove.sizes import FEW, fixed_sides
from symjunction.prove.task import Task
from symjunction.prove.verdict import Outcome
from symjunction.search.large import MAX_POINT_LINKS
from symjunction.support.budget import share
from symjunction.support.results import Cause, Result
from symjunction.terms.expand import MAX_EXPANDED_LINKS

log = logging.getLogger(__name__)

_FEW_TURNS = 4
_TO_REPORT = 4.0  # seconds that are kept for a witness, or for saying what is missing

Condition = Callable[[OpenClaim], bool]


class Stage(NamedTuple):
    method: Callable[[OpenClaim, float], Outcome | None]
    part: float  # of the time that is left; what a stage does not use goes to the next
    why: str
    when: tuple[Condition, ...] = ()


def run_stages(table: Sequence[Stage], claim: OpenClaim, deadline: float) -> Outcome | None:
    for stage in table:
        if all(condition(claim) for condition in stage.when):
            log.debug("stage: %s", stage.why)
            if outcome := stage.method(claim, share(deadline, stage.part)):
                return outcome
    return None


# When a stage applies


def _not(condition: Condition) -> Condition:
    return lambda claim: not condition(claim)


def doubtful(claim: OpenClaim) -> bool:
    return claim.doubtful


def unguided(claim: OpenClaim) -> bool:
    return claim.task.unguided


def plain(claim: OpenClaim) -> bool:
    return not claim.compiled.quantified


def false_when_small(claim: OpenClaim) -> bool:
    return claim.false_at is not None


def expandable(claim: OpenClaim) -> bool:
    return max(claim.size or (0,)) <= MAX_EXPANDED_LINKS


def searchable(claim: OpenClaim) -> bool:
    return plain(claim) and max(claim.size or (0,)) <= MAX_POINT_LINKS


def few_approaches(claim: OpenClaim) -> bool:
    return claim.size is not None and claim.size[0] <= FEW + 1


def names_lemmas(claim: OpenClaim) -> bool:
    return bool(claim.task.claim.using) and not claim.doubtful and claim.task.options.m is None


def _rounds_in_time(claim: OpenClaim, deadline: float) -> Outcome | None:
    return stages.all_rounds(claim, deadline - min(_TO_REPORT, claim.task.options.timeout / 5))


# The tables

_MODEL_THEOREM = Stage(stages.model_theorem, 0.2, "a claim about a model is often one of its theorems")
_SIZE_BY_SIZE = Stage(stages.size_by_size, 1, "a counterexample should be of the least size")
_EXPANSION = Stage(stages.expansion, 1, "expansion decides a claim either way")
# It also shows which witnesses and rivals to try, so for a claim with `exists` it goes first.
_QUANTIFIED_THEOREM = _MODEL_THEOREM._replace(part=0.1, when=(_not(plain),))

_ANY_PROOF = partial(
    run_stages,
    (
        _MODEL_THEOREM._replace(when=(plain,)),
        Stage(stages.first_round, 0.9, "most proofs need little work", (plain,)),
        Stage(stages.subgoals, 0.9, "its parts may be easier than the whole", (plain,)),
        Stage(stages.all_rounds, 0.9, "each round may do twice the work of the last"),
    ),
)

EVERY_SIZE = (
    Stage(stages.search_smallest_sizes, 0.2, "most false claims fail at once", (doubtful,)),
    Stage(stages.easy_proof, 0.1, "an easy proof is quicker than a wider search", (unguided,)),
    Stage(stages.search_other_sizes, 0.2, "a false claim would take all the prover's time", (doubtful,)),
    _MODEL_THEOREM,
    Stage(stages.first_round, 0.7, "most proofs need little work"),
    Stage(stages.subgoals, 0.4, "its parts may be easier than the whole"),
    _SIZE_BY_SIZE._replace(part=0.4),
    Stage(_rounds_in_time, 1, "each round may do twice the work of the last"),
)
EVERY_SIZE_WITH_EXISTS = (
    _QUANTIFIED_THEOREM,
    Stage(stages.all_rounds, 0.4, "its author has named the lemmas or rivals", (_not(doubtful),)),
    Stage(stages.evaluation, 0.3, "its conclusion may depend on no junction"),
    Stage(stages.choose_candidates, 0.5, "small sizes show which witnesses and rivals to try"),
    Stage(stages.all_rounds, 0.4, "those may serve at every size"),
    _SIZE_BY_SIZE,
)
EXPECTED_FALSE = (_SIZE_BY_SIZE,)
DIRECT = (_EXPANSION,)
ITS_ONLY_SIZE = (
    Stage(stages.named_lemmas, 0.2, "its lemmas may spare the expansion", (names_lemmas,)),
    _EXPANSION,
)
SMALL_SIZE = (
    _QUANTIFIED_THEOREM,
    _EXPANSION._replace(part=0.8),
    Stage(_ANY_PROOF, 1, "sums may be easier kept whole"),
)
_HOPEFUL = _not(false_when_small)
LARGE_SIZE = (
    _QUANTIFIED_THEOREM,
    Stage(stages.grown_counterexample, 0.25, "a small counterexample usually grows", (doubtful,)),
    Stage(stages.few_kinds, 0.1, "a few kinds of link are often enough", (doubtful, searchable)),
    Stage(
        stages.proof_of_this_size, 0.1, "it may hold from some size on", (plain, false_when_small, searchable)
    ),
    Stage(stages.proof_of_this_size, 0.02, "the same, briefly", (plain, false_when_small, _not(searchable))),
    Stage(stages.expansion, 0.05, "it may be easy", (plain, _HOPEFUL, unguided, expandable, few_approaches)),
    Stage(
        stages.choose_candidates, 0.2, "other small sizes show what to try", (_not(plain), _HOPEFUL, doubtful)
    ),
    Stage(_ANY_PROOF, 0.35, "a proof for every size is quicker than expansion", (_HOPEFUL, expandable)),
    Stage(_ANY_PROOF, 0.6, "the size is too large to expand", (_HOPEFUL, _not(expandable))),
    Stage(partial(stages.few_kinds, thorough=True), 0.05, "more kinds of link", (searchable, expandable)),
    Stage(
        partial(stages.few_kinds, thorough=True), 0.5, "no other search can", (searchable, _not(expandable))
    ),
    _EXPANSION._replace(when=(expandable,)),
    Stage(
        stages.proof_of_this_size,
        1,
        "knowing m and n may help",
        (plain, _not(expandable), lambda claim: searchable(claim) or not false_when_small(claim)),
    ),
)


def _table(claim: OpenClaim) -> Sequence[Stage]:
    stated = claim.task.claim
    if claim.size is None and not plain(claim):
        return EVERY_SIZE_WITH_EXISTS
    if claim.size is None:
        # What is said to be possible is refuted by a proof of its denial.
        either_way = stated.possible and not stated.as_denial
        return EXPECTED_FALSE if stated.expect == "refuted" and not either_way else EVERY_SIZE
    if claim.task.options.direct:
        return DIRECT
    if plain(claim) and fixed_sides(claim.compiled) == claim.size:
        return ITS_ONLY_SIZE
    # A claim that comes with its lemmas, or is known to be false, leaves expansion sooner.
    m, n = claim.size
    expand_first = (unguided(claim) or m * n <= _FEW_TURNS) if plain(claim) else claim.doubtful
    return SMALL_SIZE if max(m, n) <= FEW and expand_first else LARGE_SIZE


def decide_claim(task: Task, deadline: float) -> Outcome:
    compiled, (m, n) = compile_claim(task.claim), task.options.size
    if m and n and not compiled.stated_for(m, n):
        reason = f"stated only for {' and '.join(compiled.size_conditions)}"
        return Outcome(Result(task.claim.id, "skipped", m=m, n=n, sizes=f"{m}×{n}", reason=reason))
    if compiled.quantified:
        from symjunction.prove.quantified.claim import QuantifiedClaim  # late, as few claims need it

        claim: OpenClaim = QuantifiedClaim(task, deadline)
    else:
        claim = OpenClaim(task, deadline)
    table = _table(claim)
    outcome = run_stages(table, claim, deadline) or Outcome(_undecided(claim, table))
    if claim.size and not m:
        return outcome._replace(result=replace(outcome.result, sizes=f"{outcome.result.sizes} only"))
    return outcome


def _undecided(claim: OpenClaim, table: Sequence[Stage]) -> Result:
    reasons = list(_established(claim, table))
    if claim.stuck:
        reasons.append(
            "the witnesses and rivals that were tried are not enough: give one in `exists`, or name `rivals`"
        )
    cause = Cause.VACUOUS_WHEN_SMALL if "vacuous" in claim.by_size.values() else None
    result = claim.result(claim.size, reason="; ".join(reasons), cause=cause)
    if table is not EVERY_SIZE:
        return result
    lines = advice(claim.subgoals, claim.prover.closest_lemmas(3), claim.prover.finished)
    return replace(result, explanation=lines, open=open_goal(claim.subgoals))


def _established(claim: OpenClaim, table: Sequence[Stage]) -> Iterator[str]:
    no_proof = "found no proof for every size"
    if claim.size is None:
        cut_short = table is EVERY_SIZE and claim.prover.finished < claim.rounds
        yield f"{no_proof} before the time limit" if cut_short else no_proof
        words = {"proved": "proved at", "vacuous": "the hypotheses cannot hold at", "unknown": "undecided at"}
        for verdict, phrase in words.items():
            if sizes := [f"{m}×{n}" for (m, n), there in claim.by_size.items() if there == verdict]:
                yield f"{phrase} {', '.join(sizes)}"
        return
    known = "it is false at {}×{}".format(*claim.false_at) if claim.false_at else no_proof
    if table is not LARGE_SIZE:
        yield "found neither a proof nor a counterexample in the time allowed"
    elif expandable(claim):
        yield f"{known}, and neither a proof nor a counterexample at this size in the time allowed"
    elif max(claim.size) <= MAX_POINT_LINKS:
        limit = f"expansion is limited to {MAX_EXPANDED_LINKS} links a side"
        yield f"{known}; found no counterexample of this size, and {limit}"
    else:
        yield f"{known}, and counterexamples are limited to {MAX_POINT_LINKS} links a side"
