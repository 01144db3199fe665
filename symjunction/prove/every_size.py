"""Deciding a claim for every size: one proof, or a counterexample of the least size."""

import time
from dataclasses import replace

from symjunction.claims.claim import Compiled, compile_claim
from symjunction.kernel.obligation import Proof
from symjunction.prove.attempts.advice import advice
from symjunction.prove.attempts.model_theorems import by_model_theorem
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.attempts.subgoals import Steps
from symjunction.prove.one_size import NO_WITNESS, Outcome, decide_at, has_witness
from symjunction.prove.sizes import describe, fixed_sides, stated_sizes
from symjunction.prove.task import Task
from symjunction.search import find
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.core import FALSE
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Statement

METHOD = "proof for every size"
NO_PROOF = "found no proof for every size"

_FIRST_SIZES = 3
_FIRST_ROUNDS = 2
_MOST_ROUNDS = 8
_TO_REPORT = 4.0  # seconds that are kept for a witness, or for saying what is missing


def prove_for_every_size(
    task: Task, statement: Statement, deadline: float, thorough: bool = True
) -> Proof | None:
    """A proof from the first rounds of attempts, or from brief ones."""
    prover = Prover(task, statement)
    if not thorough:
        return prover.briefly(deadline)
    return next(filter(None, (prover.round(number, deadline) for number in range(_FIRST_ROUNDS))), None)


def _resting_on(proof: Proof, task: Task, base: Result) -> Result:
    return replace(base, method=METHOD, using=tuple(dict.fromkeys((*task.claim.lemmas, *proof.lemmas))))


def _vacuous(
    task: Task, statement: Statement, base: Result, deadline: float, thorough: bool
) -> Outcome | None:
    denial = prove_for_every_size(task, statement._replace(conclusion=FALSE), deadline, thorough)
    verdict = replace(base, verdict="vacuous", reason="the hypotheses cannot hold")
    return Outcome(_resting_on(denial, task, verdict)) if denial else None


def by_proof(task: Task, deadline: float) -> Outcome | None:
    """The verdict that a proof for every size gives, if there is one. It still rests on the lemmas."""
    prover, until = Prover(task, compile_claim(task.claim).statement), share(deadline, 0.9)
    proof = by_model_theorem(task, share(until, 0.2)) or prover.round(0, until)
    proof = proof or _in_steps(Steps(task), until) or _later_rounds(prover, until)[0]
    return _witnessed(task, proof, deadline) if proof else None


def _in_steps(steps: Steps, deadline: float) -> Proof | None:
    return steps.prove(deadline) if time.monotonic() < deadline else None


def _later_rounds(prover: Prover, deadline: float) -> tuple[Proof | None, int]:
    """A proof if there is one, and the number of rounds that were finished without."""
    for number in range(1, _MOST_ROUNDS):
        if (proof := prover.round(number, deadline)) or time.monotonic() > deadline:
            return proof, number
    return None, _MOST_ROUNDS


def _witnessed(task: Task, proof: Proof, deadline: float) -> Outcome:
    """A proof makes the claim proved only if its hypotheses can hold."""
    compiled = compile_claim(task.claim)
    statement = compiled.statement
    base = _resting_on(proof, task, Result(task.claim.id, "proved", sizes=describe(compiled)))
    sizes = stated_sizes(compiled, MAX_EXPANDED_LINKS)[:24]

    def witnessed(sizes: list[tuple[int, int]], thorough: bool) -> bool:
        return any(has_witness(statement, m, n, share(deadline, 0.2), thorough) for m, n in sizes)

    if witnessed(sizes[:5], thorough=False):
        return Outcome(base, proof)
    if vacuous := _vacuous(task, statement, base, share(deadline, 0.3), thorough=True):
        return vacuous
    if witnessed(sizes[5:], thorough=False) or witnessed(sizes[:5], thorough=True):
        return Outcome(base, proof)
    return Outcome(replace(base, verdict="unknown", reason=NO_WITNESS))


def _from_lemmas(task: Task, m: int, n: int, deadline: float) -> Outcome | None:
    """For a claim that is stated at one size, and names its lemmas."""
    if not task.claim.using or task.claim.expect != "proved":
        return None
    proof = Prover(task, compile_claim(task.claim).statement).briefly(share(deadline, 0.2))
    if proof is None:
        return None
    result, proof = _witnessed(task, proof, deadline)
    return Outcome(replace(result, m=m, n=n, method="expansion, from lemmas"), proof)


def decide_every(task: Task, deadline: float) -> Outcome:
    claim, seed = task.claim, task.options.seed
    compiled = compile_claim(claim)
    m, n = fixed_sides(compiled)
    if m and n:
        result, proof = _from_lemmas(task, m, n, deadline) or decide_at(compiled, m, n, deadline, seed)
        return Outcome(replace(result, sizes=f"{m}×{n} only"), proof)
    sizes = stated_sizes(compiled, task.options.up_to) or stated_sizes(compiled, MAX_EXPANDED_LINKS)[:1]
    # What is said to be possible is refuted by a proof of its denial.
    either_way = bool(claim.possible) and not claim.as_denial
    if claim.expect == "refuted" and not either_way:
        return _size_by_size(compiled, sizes, deadline, seed)
    doubtful, prover = task.unguided or either_way, Prover(task, compiled.statement)
    if doubtful and quickly_refuted(compiled, sizes[:_FIRST_SIZES], deadline):
        return _size_by_size(compiled, sizes, deadline, seed)
    # An easy proof takes less time than a search at the larger sizes.
    if task.unguided and (proof := prover.at_once(share(deadline, 0.1))):
        return _witnessed(task, proof, deadline)
    if doubtful and quickly_refuted(compiled, sizes[_FIRST_SIZES:], deadline):
        return _size_by_size(compiled, sizes, deadline, seed)
    steps = Steps(task)
    # Whatever time one stage leaves goes to the next, and the last has all that is left.
    if proof := by_model_theorem(task, share(deadline, 0.2)) or prover.round(0, share(deadline, 0.7)):
        return _witnessed(task, proof, deadline)
    if proof := _in_steps(steps, share(deadline, 0.4)):
        return _witnessed(task, proof, deadline)
    small = _size_by_size(compiled, sizes, share(deadline, 0.4), seed)
    if small.result.verdict == "refuted":
        return small
    until = deadline - min(_TO_REPORT, task.options.timeout / 5)
    proof, rounds = _later_rounds(prover, until)
    if proof:
        return _witnessed(task, proof, deadline)
    cut = " before the time limit" if time.monotonic() > until else ""
    reason = small.result.reason.replace(NO_PROOF, NO_PROOF + cut)
    explanation = advice(steps, prover.closest_lemmas(3), rounds)
    return Outcome(replace(small.result, reason=reason, explanation=explanation))


def quickly_refuted(
    compiled: Compiled, sizes: list[tuple[int, int]], deadline: float
) -> tuple[int, int] | None:
    """The first of the sizes at which a brief search finds a counterexample."""
    soon, statement = share(deadline, 0.2), compiled.statement
    return next(
        (size for size in sizes if find.counterexample(statement, *size, soon, False) is not None), None
    )


def _size_by_size(compiled: Compiled, sizes: list[tuple[int, int]], deadline: float, seed: int) -> Outcome:
    found: dict[str, list[str]] = {"proved": [], "vacuous": [], "unknown": []}
    for index, (m, n) in enumerate(sizes):
        part = 1 / min(len(sizes) - index, 3)
        result, _ = decide_at(compiled, m, n, share(deadline, part), seed, search_first=True)
        if result.verdict == "refuted":
            open_sizes = (
                f"smaller sizes left undecided: {', '.join(found['unknown'])}" if found["unknown"] else ""
            )
            return Outcome(replace(result, reason="; ".join(filter(None, (result.reason, open_sizes)))))
        found[result.verdict].append(f"{m}×{n}")
    words = {"proved": "proved at", "vacuous": "the hypotheses cannot hold at", "unknown": "undecided at"}
    established = [f"{words[verdict]} {', '.join(names)}" for verdict, names in found.items() if names]
    reason = "; ".join([NO_PROOF, *established])
    return Outcome(Result(compiled.claim.id, "unknown", sizes=describe(compiled), reason=reason))
