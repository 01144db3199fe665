"""Deciding a claim at the size that was asked for, by the cheapest way that reaches it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from symjunction.claims.claim import Compiled, compile_claim
from symjunction.kernel.obligation import Proof
from symjunction.prove.every_size import by_proof, prove_for_every_size
from symjunction.prove.large_witness import has_witness_at, smaller_sizes
from symjunction.prove.one_size import NO_WITNESS, Outcome, decide_at
from symjunction.prove.sizes import fixed_sides
from symjunction.prove.task import Task
from symjunction.render.counterexamples.points import counterexample
from symjunction.search import find, large
from symjunction.search.shrink import shrink
from symjunction.support.budget import share
from symjunction.support.results import Result, Verdict
from symjunction.terms.core import FALSE, M, N, eq, num
from symjunction.terms.evaluate import Evaluator, Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Statement

_EXPAND_FIRST = 3  # links a side; past it, a proof for every size is the quicker
_FEW_TURNS = 4

Way = Callable[[Task, int, int, float], Outcome | None]  # it takes m, n and a deadline


def decide_given(task: Task, m: int, n: int, deadline: float) -> Outcome:
    compiled, options = compile_claim(task.claim), task.options
    if options.direct or fixed_sides(compiled) == (m, n):
        return _by_expansion(task, m, n, deadline)
    # A claim that comes with its lemmas, or is known to be false, leaves expansion sooner.
    if max(m, n) <= _EXPAND_FIRST and (task.unguided or m * n <= _FEW_TURNS):
        outcome = _by_expansion(task, m, n, share(deadline, 0.8))
        return (outcome.result.verdict == "unknown" and _by_proof(task, m, n, deadline)) or outcome
    return _large(task, m, n, deadline)


def _result(task: Task, verdict: Verdict, reason: str) -> Result:
    m, n = task.options.m, task.options.n
    return Result(task.claim.id, verdict, m=m, n=n, sizes=f"{m}×{n}", reason=reason)


def _large(task: Task, m: int, n: int, deadline: float) -> Outcome:
    compiled, false_at = compile_claim(task.claim), None
    if task.unguided or task.claim.expect == "refuted":
        point, false_at = _grown_counterexample(compiled, m, n, share(deadline, 0.2))
        if point is not None:
            return Outcome(counterexample(compiled, Evaluator(m, n, point), deadline))
    for way, part in _ways(task, m, n, bool(false_at)):
        outcome = way(task, m, n, share(deadline, part))
        if outcome and (outcome.result.verdict != "unknown" or outcome.result.reason == NO_WITNESS):
            return outcome
    known = f"it is false at {false_at[0]}×{false_at[1]}" if false_at else "found no proof for every size"
    if task.options.can_expand:
        reason = f"{known}, and neither a proof nor a counterexample at this size in the time allowed"
    elif max(m, n) <= large.MAX_POINT_LINKS:
        reason = (
            f"{known}; found no counterexample of this size, "
            f"and expansion is limited to {MAX_EXPANDED_LINKS} links a side"
        )
    else:
        reason = f"{known}, and counterexamples are limited to {large.MAX_POINT_LINKS} links a side"
    return Outcome(_result(task, "unknown", reason))


def _ways(task: Task, m: int, n: int, false_when_small: bool) -> Iterator[tuple[Way, float]]:
    """What to try once no small counterexample grows, each with its part of the time that is left."""
    can_search, can_expand = max(m, n) <= large.MAX_POINT_LINKS, task.options.can_expand
    if can_search and (task.unguided or task.claim.expect == "refuted"):
        yield partial(_by_few_kinds, thorough=False), 0.1
    if false_when_small:
        yield _by_proof_of_this_size, 0.1 if can_search else 0.02
    else:
        if can_expand and task.unguided and m <= _EXPAND_FIRST + 1:
            yield _by_expansion, 0.05
        yield _by_proof, 0.3 if can_expand else 0.6
    if can_search:
        yield partial(_by_few_kinds, thorough=True), 0.05 if can_expand else 0.5
    if can_expand:
        yield _by_expansion, 1.0
    elif can_search or not false_when_small:
        yield _by_proof_of_this_size, 1.0


def _by_expansion(task: Task, m: int, n: int, deadline: float) -> Outcome:
    return decide_at(compile_claim(task.claim), m, n, deadline, task.options.seed, search_first=task.unguided)


def _by_few_kinds(task: Task, m: int, n: int, deadline: float, thorough: bool) -> Outcome | None:
    compiled = compile_claim(task.claim)
    point = large.counterexample(compiled.statement, m, n, deadline, thorough)
    return None if point is None else Outcome(counterexample(compiled, Evaluator(m, n, point), deadline + 1))


def _grown_counterexample(
    compiled: Compiled, m: int, n: int, deadline: float
) -> tuple[Point | None, large.Size | None]:
    """A counterexample of this size, grown from a small one; and the least size found to have one."""
    statement, false_at = compiled.statement, None
    breaks = partial(find.breaks, statement)
    for small in smaller_sizes(compiled, m, n):
        point = find.counterexample(statement, *small, deadline, thorough=False)
        if point is None:
            continue
        false_at = false_at or small
        if max(m, n) > large.MAX_POINT_LINKS:
            break
        simplest = shrink(statement, *small, point, deadline, convincing=True)
        for start in (simplest, point):
            if (
                found := large.grown(statement.symbols(), start, small, (m, n), breaks, deadline)
            ) is not None:
                return found, false_at
        if small != false_at:
            break
    return None, false_at


def _by_proof(task: Task, m: int, n: int, deadline: float) -> Outcome | None:
    """The verdict at one size that follows from a proof for every size, if one does."""
    general = by_proof(task, deadline)
    if general is None or general.result.verdict == "unknown":
        return None
    outcome = Outcome(replace(general.result, m=m, n=n, sizes=f"{m}×{n}"), general.proof)
    return outcome if outcome.result.verdict == "vacuous" else _witnessed(task, outcome, m, n, deadline)


def _by_proof_of_this_size(task: Task, m: int, n: int, deadline: float) -> Outcome | None:
    proof = _proof_of_this_size(task, compile_claim(task.claim).statement, m, n, share(deadline, 0.7))
    if proof is None:
        return None
    return _witnessed(task, _resting_on(task, proof, "proved"), m, n, deadline)


def _proof_of_this_size(task: Task, statement: Statement, m: int, n: int, deadline: float) -> Proof | None:
    """As for every size, but knowing m and n, and with a side of few links written out."""
    few = [f"{name} == {size}" for name, size in (("m", m), ("n", n)) if size <= _EXPAND_FIRST]
    narrowed = replace(task, claim=replace(task.claim, sizes=" and ".join(few))) if few else task
    here = statement._replace(hypotheses=(eq(M, num(m)), eq(N, num(n)), *statement.hypotheses))
    return prove_for_every_size(narrowed, here, deadline, True)


def _resting_on(task: Task, proof: Proof, verdict: Verdict, reason: str = "") -> Outcome:
    using = tuple(dict.fromkeys((*task.claim.lemmas, *proof.lemmas)))
    method = "proof for this size, without expansion"
    return Outcome(replace(_result(task, verdict, reason), method=method, using=using), proof)


def _witnessed(task: Task, proved: Outcome, m: int, n: int, deadline: float) -> Outcome | None:
    """Hypotheses that can hold at one size may be impossible at this one."""
    compiled = compile_claim(task.claim)
    if has_witness_at(compiled, m, n, share(deadline, 0.3), thorough=False):
        return proved
    denial = compiled.statement._replace(conclusion=FALSE)
    if proof := _proof_of_this_size(task, denial, m, n, share(deadline, 0.2)):
        return _resting_on(task, proof, "vacuous", "the hypotheses cannot hold")
    if has_witness_at(compiled, m, n, deadline, thorough=True):
        return proved
    return None if task.options.can_expand else Outcome(_result(task, "unknown", reason=NO_WITNESS))
