"""The ways to audit a model: on its traced paths, or by one of three shortcuts through the library."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from symjunction.audits import verdict
from symjunction.audits.check_requirement import OUT_OF_TIME, decide_fault, sample_faults
from symjunction.audits.context import AuditContext
from symjunction.audits.job import Counterexample, Finding, Job, Traced
from symjunction.audits.priority_abstraction import EXISTENCE, THEOREM, met_on, related_fault
from symjunction.audits.requirements import MOVING, REQUIREMENTS
from symjunction.audits.verdict import SMALL_SIZES, TRACED_UP_TO, Premise
from symjunction.audits.violations import Violation
from symjunction.claims.claim import compile_claim
from symjunction.claims.library import Library
from symjunction.decide import schedules
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs
from symjunction.models.satisfiability import check_sat
from symjunction.models.serialize import received
from symjunction.prove.run import run_here
from symjunction.prove.task import Options
from symjunction.prove.verdict import Outcome
from symjunction.support.budget import share
from symjunction.support.results import thaw
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.tracing import trace

Faults = Mapping[str, Sequence[Violation]]  # by requirement
Proving = Callable[[], Sequence[Premise]]  # a task; it returns none if it fails

DEFINED_WEIGHTS = {"tampere": "capacity", "priority": "priority"}
OPTIMA = ("coclite", "holden-risebro")

_PATHS_IN_A_TASK = 12


@dataclass(frozen=True)
class Strategy:
    """Decides each fault on the traced paths, and samples the requirements that no trace covers."""

    job: Job
    traced: Traced
    premises: tuple[Premise, ...] = ()  # what `preliminaries` gave, once all of them have succeeded

    def preliminaries(self) -> list[Proving]:
        return []

    def is_judged_whole(self, requirement: str) -> bool:
        """Whether `judge` takes it. Otherwise `decide` takes each of its faults."""
        return not self.traced.traces or (bool(self.traced.obstacle) and requirement in MOVING)

    def judge(self, faults: Faults) -> dict[str, Finding]:
        return sample_faults(self.job, self.traced, faults)

    def decide(self, fault: Violation) -> Finding:
        return decide_fault(AuditContext(self.job, self.traced), fault)


@dataclass(frozen=True, kw_only=True)
class FairShares(Strategy):
    """Lets the relation of `priority_abstraction` stand for the model, if every path provably meets it."""

    weights: str
    paths: int  # of all the traces

    def preliminaries(self) -> list[Proving]:
        parts = -(-self.paths // _PATHS_IN_A_TASK)
        return [partial(_cited, self.job, THEOREM), *(partial(self._met, x, parts) for x in range(parts))]

    def _met(self, part: int, parts: int) -> Sequence[Premise]:
        context = AuditContext(self.job, self.traced)
        return met_on(context.traces, self.weights, context.deadline, part, parts)

    def decide(self, fault: Violation) -> Finding:
        context = AuditContext(self.job, self.traced)
        related = self.premises and _by_relation(context, fault, self.weights, self.premises)
        return related or decide_fault(context, fault)


class AsDefined(Strategy):
    """For built-in models at sizes where tracing their code is slow: judges their definition instead."""

    @staticmethod
    def suits(job: Job) -> bool:
        large = max(job.domain.m, job.domain.n) > TRACED_UP_TO
        return large and job.sources[0].spec in DEFINED_WEIGHTS and set(job.requirements) <= set(REQUIREMENTS)

    def preliminaries(self) -> list[Proving]:
        matching: list[Proving] = [partial(self._matches, *size) for size in SMALL_SIZES]
        return [*matching, partial(_cited, self.job, THEOREM, *EXISTENCE)]

    def _matches(self, m: int, n: int) -> Sequence[Premise]:
        """That the code returns, at every input of this size, flows that meet the definition."""
        model, deadline = received(self.job.sources[0]), time.monotonic() + self.job.timeout
        traced = trace(model, Domain(m, n, priorities=model.takes_priorities), deadline)
        failing = (path.condition for path in traced.paths if not path.flows)
        if not all(check_sat(traced.domain, x, schedules.RELATION, deadline).proved for x in failing):
            return ()
        return met_on([traced], DEFINED_WEIGHTS[str(self.job.sources[0].spec)], deadline)

    def judge(self, faults: Faults) -> dict[str, Finding]:
        unknown = Finding("unknown", reason=OUT_OF_TIME)
        if not self.premises:
            return dict.fromkeys(faults, unknown)
        context, name = AuditContext(self.job, self.traced), str(self.job.sources[0].spec)
        note = (
            f"These verdicts are about {name} as defined in `symjunction show {name}`. "
            f"Its code is proved to match that up to {TRACED_UP_TO}×{TRACED_UP_TO}."
        )

        def finding(requirement: str) -> Finding:
            if requirement == "defined":
                return verdict.by_filling(self.premises)
            each = faults[requirement]
            found = [_by_relation(context, x, DEFINED_WEIGHTS[name], self.premises) or unknown for x in each]
            return verdict.of_requirement(requirement, each, found, self.traced, {})

        return {requirement: finding(requirement)._replace(notes=(note,)) for requirement in faults}


class Optimum(Strategy):
    """For built-in models that are defined by an optimum: decides the library's claim on each requirement.

    Their code has to choose where the optimum is not unique, and a trace of it would judge that choice.
    """

    @staticmethod
    def suits(job: Job) -> bool:
        if job.sources[0].spec not in OPTIMA or not set(job.requirements) <= set(REQUIREMENTS):
            return False
        claims, size = Library().claims, (job.domain.m, job.domain.n)
        return all(compile_claim(claims[x]).stated_for(*size) for x in _claims(job).values())

    def judge(self, faults: Faults) -> dict[str, Finding]:
        claims, domain = _claims(self.job), self.traced.domain
        outcomes = run_here(list(claims.values()), Options(domain.m, domain.n, timeout=self.job.timeout / 2))
        found = dict(zip(claims, map(self._finding, outcomes), strict=True))
        found["defined"] = Finding("unknown", reason="the library does not prove that an optimum exists")
        note = (
            "These verdicts are about every flow that meets the definition in "
            f"`symjunction show {self.job.sources[0].name}`. "
            "The code that `solve` uses is not proved to match it."
        )
        return {name: found[name]._replace(notes=(note,)) for name in faults}

    def _finding(self, outcome: Outcome) -> Finding:
        result, finding = outcome.result, verdict.by_claim(outcome)
        if result.verdict != "refuted":
            return finding
        data = thaw(result.counterexample)
        inputs = Inputs(data["d"], data["s"], data["C"], data["xi"])
        if self.job.tolerance or not self.traced.domain.contains(inputs.map(Fraction)):
            return Finding(
                "unknown", reason=f"{result.id} is refuted, but not known to be within this domain"
            )
        shown = Counterexample(data, result.explanation)
        return finding._replace(reason=f"not so: {result.title}", counterexample=shown)


def _claims(job: Job) -> dict[str, str]:
    return {name: f"{job.sources[0].spec!s}/{name}" for name in job.requirements if name != "defined"}


def _cited(job: Job, *ids: str) -> Sequence[Premise]:
    outcomes = run_here(ids, Options(timeout=job.timeout))
    return outcomes if all(x.result.verdict == "proved" for x in outcomes) else ()


def _by_relation(
    context: AuditContext, fault: Violation, weights: str, premises: Sequence[Premise]
) -> Finding | None:
    formula, schedule = related_fault(fault, context, weights), path_schedule(context.domain)
    decision = check_sat(context.domain, formula, schedule, share(context.deadline, 0.5))
    return verdict.by_relation(context, fault, weights, premises, decision) if decision.proved else None
