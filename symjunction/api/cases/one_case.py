"""Deciding a claim in one regime: what a worker does for each row of `--cases`."""

import time
from dataclasses import replace
from typing import NamedTuple

from symjunction.api.cases.case_text import ReducedText, reduced_text
from symjunction.api.cases.verdict import Reduction, by_reduction, by_whole, impossible_there, within
from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.decide.questions import Decision
from symjunction.formulas.proving import check_condition, decide_goal
from symjunction.formulas.reduction import reducer
from symjunction.formulas.verdict import RegimeCase
from symjunction.prove.task import Options, Task
from symjunction.prove.verdict import Outcome, Witness, impossibility, witness_at
from symjunction.prove.worker import decide_task
from symjunction.render.counterexamples.points import counterexample
from symjunction.search import find
from symjunction.support.budget import share
from symjunction.terms.core import and_, implies, not_
from symjunction.terms.evaluate import Evaluator

_REDUCED_PART = 0.6  # of the time; the rest is for the claim as it stands


class Row(NamedTuple):
    outcome: Outcome
    text: ReducedText = ReducedText()


def decide_row(claim: Claim, whole: Outcome, case: RegimeCase, seconds: float) -> Row:
    """`whole` is the outcome of the claim at this size."""
    deadline, compiled, here = time.monotonic() + seconds, compile_claim(claim), within(claim, case)
    # A quantified claim's statement is only sufficient, so a point that breaks it refutes nothing.
    text = ReducedText() if compiled.quantified else reduced_text(compiled, case, share(deadline, 0.3))
    if whole.result.verdict == "vacuous":
        return Row(by_whole(whole, None), text)
    if not compiled.quantified:
        until = share(deadline, _REDUCED_PART)
        if outcome := _reduced(Reduction(claim, case), compile_claim(here), whole, until):
            return Row(outcome, text)
    if whole.result.verdict != "proved":
        return Row(_directly(here, case, deadline), text)
    # All that is left is whether its hypotheses can hold here. A counterexample to `False` shows that.
    denial = _directly(replace(here, show=f"({here.show}) and False", possible=""), case, deadline)
    if denial.result.verdict != "refuted":
        return Row(denial, text)
    witness = Witness(
        impossibility(compile_claim(here)).premise(), (case.domain.m, case.domain.n), denial.point
    )
    return Row(by_whole(whole, witness), text)


def _directly(claim: Claim, case: RegimeCase, deadline: float) -> Outcome:
    """As `check --direct` would, with no help from the regime's values, and with no lemma."""
    seconds = max(deadline - time.monotonic(), 0.1)
    return decide_task(Task(claim, Options(case.domain.m, case.domain.n, True, seconds)))


def _reduced(reduction: Reduction, here: Compiled, whole: Outcome, deadline: float) -> Outcome | None:
    """The row by way of the regime's values, if they settle it. `here` is the claim within the regime."""
    domain, found, tactics = reduction.domain, reduction.case.found, reducer(reduction.case).tactics
    inside, theorem = domain.completed(reduction.case.witness), None
    if whole.result.verdict != "proved":
        truth = Decision(point=inside)
        if not domain.holds(not_(reduction.claim), inside):
            truth = decide_goal(domain, implies(found, reduction.claim), deadline - time.monotonic(), tactics)
        if truth.point and find.breaks(here.statement, domain.m, domain.n, truth.point):
            return Outcome(counterexample(here, Evaluator(domain.m, domain.n, truth.point), time.monotonic()))
        if not truth.proved:
            return None
        (theorem,) = truth.theorems
    possible = Decision(point=inside)
    if not domain.holds(reduction.premise, inside):
        possible = check_condition(
            domain, and_(found, reduction.premise), deadline - time.monotonic(), *tactics
        )
    if possible.point and (witness := witness_at(here, Evaluator(domain.m, domain.n, possible.point))):
        return by_reduction(reduction, theorem, witness) if theorem else by_whole(whole, witness)
    return impossible_there(reduction, possible) if possible.proved else None
