"""Deciding a claim in one regime: what a worker does for each row of `--cases`."""

import time
from dataclasses import replace
from typing import NamedTuple

from symjunction.algebra.positivity import plainly
from symjunction.api.cases.case_text import (
    ReducedText,
    quantities,
    reduced_text,
)
from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.decide.questions import Decision
from symjunction.definitions import POSITIVE_TURNS
from symjunction.formulas.proving import ProofGoal, check_condition, decide_goal
from symjunction.formulas.reduction import reducer
from symjunction.formulas.regimes import RegimeCase
from symjunction.models.domain import conjuncts
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task
from symjunction.render.counterexamples.points import counterexample
from symjunction.search import find
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.core import Term, and_, implies, not_
from symjunction.terms.evaluate import Evaluator
from symjunction.terms.statement import defined
from symjunction.terms.text import to_text

_REDUCED_PART = 0.6  # of the time; the rest is for the claim as it stands


class Decided(NamedTuple):
    result: Result
    text: ReducedText = ReducedText()


def condition_text(claim: Claim, region: RegimeCase) -> str:
    """The regimes are those of positive turns."""
    condition = to_text(region.case.condition)
    return f"{POSITIVE_TURNS} and {condition}" if claim.zero_turns else condition


def decide_row(claim: Claim, overall: str, region: RegimeCase, seconds: float) -> Decided:
    """`overall` is the verdict on the whole claim at this size."""
    deadline, compiled = time.monotonic() + seconds, compile_claim(claim)
    result, text = Result(claim.id, "vacuous" if overall == "vacuous" else "unknown"), ReducedText()
    here = replace(claim, assume=(condition_text(claim, region), *claim.assume), using=(), hints=())
    # A quantified claim's statement is only sufficient, so a point that breaks it refutes nothing.
    if not compiled.quantified:
        text = reduced_text(compiled, region, share(deadline, 0.3))
        if result.verdict == "unknown":
            reduced = _Reduced(compiled, compile_claim(here), region)
            result = reduced.decide(overall == "proved", share(deadline, _REDUCED_PART))
    if result.verdict == "unknown" and overall == "proved":
        # All that is left is whether its hypotheses can hold here.
        denial = _directly(replace(here, show=f"({here.show}) and False", possible=""), region, deadline)
        result = Result(claim.id, "proved") if denial.verdict == "refuted" else denial
    elif result.verdict == "unknown":
        result = _directly(here, region, deadline)
    return Decided(result, text)


def _directly(claim: Claim, region: RegimeCase, deadline: float) -> Result:
    """As `check --direct` would, with no help from the regime's values, and with no lemma."""
    seconds = max(deadline - time.monotonic(), 0.1)
    return decide_task(Task(claim, Options(region.domain.m, region.domain.n, True, seconds))).result


class _Reduced:
    """The claim with the regime's values in place of the mins and maxes that they are proved equal to."""

    def __init__(self, compiled: Compiled, here: Compiled, region: RegimeCase) -> None:
        """`here` is the same claim with the regime's condition as a hypothesis."""
        self.statement, self.here, self.region = compiled.statement, here, region
        self.whole = quantities(compiled, region.domain)
        self.premise = and_(*self.statement.hypotheses)
        self.domain = region.domain.with_symbols_of(self.statement.formula())
        self.witness = self.domain.completed(region.case.witness)
        self.size = region.domain.m, region.domain.n

    def decide(self, known_true: bool, deadline: float) -> Result:
        name, conclusion = self.here.claim.id, self.statement.conclusion
        own = (x for x in conjuncts(self._reduced(self.premise)) if x not in self.domain.hypotheses)
        premise = and_(*own)
        if not known_true:
            # Expansion keeps a value only where there is one, so that has to be shown with it.
            has_value = plainly(self.domain.restrict(defined(implies(self.premise, conclusion))))
            true = and_(self._reduced(has_value), implies(premise, self._reduced(conclusion)))
            fails = self._failure(true, deadline)
            if (point := fails.point) and find.breaks(self.here.statement, *self.size, point):
                return counterexample(self.here, Evaluator(*self.size, point), time.monotonic())
            if not fails.proved:
                return Result(name, "unknown")
        possible = self._example(premise, deadline)
        if possible.point and find.satisfies(self.here.statement, *self.size, possible.point):
            return Result(name, "proved")
        return Result(name, "vacuous" if possible.proved else "unknown")

    def _reduced(self, term: Term) -> Term:
        return reducer(self.region)(self.domain.restrict(term), self.whole)

    def _failure(self, claim: Term, deadline: float) -> Decision:
        """A point of the regime where the claim is false, or a proof that there is none."""
        if self.domain.holds(not_(claim), self.witness):
            return Decision(point=self.witness)
        goal = ProofGoal("", implies(self.region.case.found, claim), reducer(self.region).tactics)
        return decide_goal(self.domain, goal, deadline - time.monotonic())

    def _example(self, condition: Term, deadline: float) -> Decision:
        """A point of the regime that meets the condition, or a proof that there is none."""
        if self.domain.holds(condition, self.witness):
            return Decision(point=self.witness)
        wanted, seconds = and_(self.region.case.found, condition), deadline - time.monotonic()
        return check_condition(self.domain, wanted, seconds, *reducer(self.region).tactics)
