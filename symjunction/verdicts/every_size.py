"""Deciding a claim for every size: one proof, or a counterexample of the least size."""

import time
from dataclasses import replace
from itertools import product

from symjunction.claims.claim import Compiled, compile_claim
from symjunction.prover.kernel import Proof, prove
from symjunction.prover.normal import normal
from symjunction.prover.polynomials import TooLarge
from symjunction.results import Result
from symjunction.search import find
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import FALSE
from symjunction.terms.expand import MAX_LINKS, expand
from symjunction.terms.statement import Statement
from symjunction.verdicts.lemmas import instances
from symjunction.verdicts.one_size import Outcome, decide_at, has_witness, share
from symjunction.verdicts.sizes import describe, fixed_sides, stated_sizes
from symjunction.verdicts.task import Task

METHOD = "proof for every size"


def prove_for_every_size(task: Task, statement: Statement, deadline: float) -> Proof | None:
    compiled = compile_claim(task.claim)
    m, n = fixed_sides(compiled)
    try:
        hints = [expand(compiled.promoted(hint), m, n) for hint in compiled.hints]
        strategy = Strategy(
            deadline, True, task.options.seed, tuple(h if h.op == "set" else normal(h) for h in hints)
        )
        return prove(statement, m, n, instances(compiled, task.lemmas), strategy)
    except TooLarge:
        return None


def witnessed_size(compiled: Compiled, deadline: float) -> tuple[int, int] | None:
    """A small size at which the hypotheses hold somewhere."""
    sizes = stated_sizes(compiled, MAX_LINKS)[:24]
    for thorough, size in product((False, True), sizes):
        if time.monotonic() < deadline and has_witness(
            compiled.statement, *size, share(deadline, 0.2), thorough
        ):
            return size
    return None


def by_proof(task: Task, deadline: float) -> Outcome | None:
    """The verdict that a proof for every size gives, if there is one. It still rests on the lemmas."""
    compiled = compile_claim(task.claim)
    statement = compiled.statement
    proof = prove_for_every_size(task, statement, share(deadline, 0.9))
    if proof is None:
        return None
    base = Result(task.claim.id, "proved", sizes=describe(compiled), method=METHOD, using=proof.lemmas)
    least = stated_sizes(compiled, MAX_LINKS)[:4]
    if any(has_witness(statement, m, n, share(deadline, 0.1)) for m, n in least):
        return Outcome(base, proof)
    if denial := prove_for_every_size(
        task, statement._replace(conclusion=FALSE), min(share(deadline, 0.3), time.monotonic() + 3)
    ):
        return Outcome(
            replace(base, verdict="vacuous", reason="the hypotheses cannot hold", using=denial.lemmas)
        )
    if witnessed_size(compiled, deadline):
        return Outcome(base, proof)
    reason = "true wherever the hypotheses hold, but found no point where they do"
    return Outcome(replace(base, verdict="unknown", reason=reason))


def decide_every(task: Task, deadline: float) -> Outcome:
    claim, seed = task.claim, task.options.seed
    compiled = compile_claim(claim)
    m, n = fixed_sides(compiled)
    if m and n:
        result, proof = decide_at(compiled, m, n, deadline, seed)
        return Outcome(replace(result, sizes=f"{m}×{n} only"), proof)
    sizes = stated_sizes(compiled, task.options.up_to) or stated_sizes(compiled, MAX_LINKS)[:1]
    suspect = claim.expect == "refuted" or (
        not claim.file and _quickly_refuted(compiled, sizes, share(deadline, 0.2))
    )
    if not suspect and (outcome := by_proof(task, share(deadline, 0.5))):
        return outcome
    return _size_by_size(compiled, sizes, deadline, seed)


def _quickly_refuted(compiled: Compiled, sizes: list[tuple[int, int]], deadline: float) -> bool:
    found = (find.counterexample(compiled.statement, m, n, deadline, thorough=False) for m, n in sizes)
    return any(point is not None for point in found)


def _size_by_size(compiled: Compiled, sizes: list[tuple[int, int]], deadline: float, seed: int) -> Outcome:
    found: dict[str, list[str]] = {"proved": [], "vacuous": [], "unknown": []}
    for index, (m, n) in enumerate(sizes):
        part = 1 / min(len(sizes) - index, 3)
        result, _ = decide_at(compiled, m, n, share(deadline, part), seed, search_first=True)
        if result.verdict == "refuted":
            open_sizes = f"smaller sizes left undecided: {', '.join(found['unknown'])}" * bool(
                found["unknown"]
            )
            return Outcome(replace(result, reason="; ".join(filter(None, (result.reason, open_sizes)))))
        found[result.verdict].append(f"{m}×{n}")
    words = {"proved": "proved at", "vacuous": "the hypotheses cannot hold at", "unknown": "undecided at"}
    established = [f"{words[verdict]} {', '.join(names)}" for verdict, names in found.items() if names]
    reason = "; ".join(["found no proof for every size", *established])
    return Outcome(Result(compiled.claim.id, "unknown", sizes=describe(compiled), reason=reason))
