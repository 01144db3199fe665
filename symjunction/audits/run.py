"""Handing an audit's obligations to an executor, and turning their findings into verdicts."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from symjunction.audits import symmetry
from symjunction.audits.existence import decide_existence
from symjunction.audits.job import PLAIN, SKIPPED, Finding, Job, Traced
from symjunction.audits.report import AuditResult, result_of
from symjunction.audits.requirements import faults
from symjunction.audits.strategies import Strategy
from symjunction.audits.trace_stage import prepare
from symjunction.audits.verdict import Premise, of_requirement
from symjunction.audits.violations import Violation
from symjunction.kernel.polynomials import TooLarge
from symjunction.models.model import Outlasted
from symjunction.models.satisfiability import NotProved
from symjunction.support.budget import GRACE, OutOfBudget
from symjunction.support.runner import Runner
from symjunction.support.workers import WorkerLost, Workers
from symjunction.symexec.paths.tracing import Untraceable

OVERDUE = Finding("unknown", reason="the time limit for the whole audit was reached")

Task = Callable[[], Any]


class Step(NamedTuple):
    name: str  # a requirement, or one of the stages below
    part: int = 0  # which of its faults, or which share of the work


_TRACING, _WHOLE, _PRELIMINARY = "tracing", "judged whole", "preliminary"
# Symmetry first, since it can spare most of the other work; then what takes longest.
_URGENT = ("defined", "symmetry", "invariance", "no-holding")


def _timed(task: Task) -> tuple[Any, float]:
    start = time.monotonic()
    try:
        value = task()
    except (TooLarge, RecursionError, MemoryError):
        value = Finding("unknown", reason="the model's expressions are too large")
    except (Outlasted, Untraceable, NotProved) as cause:
        value = Finding("unknown", reason=str(cause))
    return value, time.monotonic() - start


def _isolated(task: Task, timeout: float) -> tuple[Any, float]:
    """Run the task in a process of its own. A caller's executor may use threads, and cannot kill."""
    with Workers(1, timeout + GRACE) as workers:
        return workers.submit(_timed, task).result()


class _Audit:
    """One model's progress through its requirements."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.strategy: Strategy | None = None
        self.faults: dict[str, list[Violation]] = {}
        self.whole: list[str] = []  # the requirements that one task judges together
        self.preliminaries: dict[Step, Task] = {}  # those that are still to be proved
        self.premises: list[Premise] = []
        self.findings: dict[Step, tuple[Finding, float]] = {}
        self.results: dict[str, AuditResult] = {}
        self.started: set[Step] = set()

    @property
    def open(self) -> list[str]:
        return [name for name in self.job.requirements if name not in self.results]

    def wants(self, step: Step) -> bool:
        if not self.open:
            return step.name == _TRACING  # which may yet add `conservation`
        return step in self.preliminaries if step.name == _PRELIMINARY else step.name not in self.results

    def new_tasks(self) -> Iterator[tuple[Step, Task]]:
        for step, task in self._tasks():
            if step not in self.started:
                self.started.add(step)
                yield step, task

    def _tasks(self) -> Iterator[tuple[Step, Task]]:
        if (strategy := self.strategy) is None:
            yield Step(_TRACING), partial(prepare, self.job)
            return
        if self.whole and not self.preliminaries:
            yield Step(_WHOLE), partial(strategy.judge, {x: self.faults[x] for x in self.whole})
        yield from self.preliminaries.items()
        for name in sorted(self.open, key=lambda x: (*_URGENT, x).index(x)):
            if name in self.whole or (self.preliminaries and name != "defined"):
                continue
            for step in self._needed(name, strategy.traced):
                if name == "riemann-exists":
                    yield step, partial(decide_existence, self.job, strategy.traced)
                else:
                    yield step, partial(strategy.decide, self.faults[name][step.part])

    def _needed(self, name: str, traced: Traced) -> list[Step]:
        if name == "riemann-exists":  # the one question that no formula over the inputs puts
            return [Step(name)]
        asked = set(symmetry.GROUNDS) <= set(self.job.requirements)
        one_link = asked and traced.alike and symmetry.may_apply(self.results)
        return [Step(name, i) for i, fault in enumerate(self.faults[name]) if fault.typical or not one_link]

    def receive(self, step: Step, value: Any, seconds: float) -> Iterator[AuditResult]:
        """Take in what a task gave, and yield the results that follow. One that failed gave a Finding."""
        if isinstance(value, Strategy):
            if value.traced.totals and self.job.conservation == "asked":
                self.job = replace(self.job, requirements=(*self.job.requirements, "conservation"))
            elif value.traced.totals and self.job.conservation == "skipped":
                yield self._conclude("conservation", SKIPPED)
            self._plan(value)
        elif self.strategy is None:
            yield from (self._conclude(name, value) for name in self.open)
        elif step.name == _WHOLE:
            for name in self.whole:
                finding = value if isinstance(value, Finding) else value[name]
                self.findings[Step(name)] = (finding, seconds / len(self.whole))
                yield self._conclude(name, finding)
        elif step.name == _PRELIMINARY and (isinstance(value, Finding) or not value):
            self.preliminaries.clear()
        elif step.name == _PRELIMINARY:
            del self.preliminaries[step]
            self.premises += value
            if not self.preliminaries:
                self.strategy = replace(self.strategy, premises=tuple(self.premises))
        else:
            self.findings[step] = (value, seconds)
        for name in sorted(self.open, key=lambda x: x not in symmetry.GROUNDS):
            if name not in self.whole and (finding := self._finding(name)):
                yield self._conclude(name, finding)

    def _plan(self, strategy: Strategy) -> None:
        self.strategy, traced = strategy, strategy.traced
        for name in self.open:
            found = faults(name, traced.domain, traced.renumberings or (), traced.totals)
            self.faults[name] = sorted(found, key=lambda fault: not fault.typical)
        self.whole = list(filter(strategy.is_judged_whole, self.open))
        self.preliminaries = {Step(_PRELIMINARY, i): x for i, x in enumerate(strategy.preliminaries())}

    def _finding(self, name: str) -> Finding | None:
        """The first plain fault in order, so that the result does not depend on which task ends first."""
        assert self.strategy
        found: list[Finding] = []
        for step in self._needed(name, self.strategy.traced):
            if step not in self.findings:
                return None
            found.append(self.findings[step][0])
            if found[-1].severity == PLAIN:
                return found[-1]
        if len(found) < len(self.faults[name]) and not symmetry.applies(self.results):
            return None
        return of_requirement(name, self.faults[name], found, self.strategy.traced, self.results)

    def give_up(self) -> Iterator[AuditResult]:
        for name in self.open:
            found = [x for step, (x, _) in self.findings.items() if step.name == name and x.counterexample]
            yield self._conclude(name, max(found, key=lambda x: x.severity, default=OVERDUE))

    def _conclude(self, name: str, finding: Finding) -> AuditResult:
        seconds = sum(seconds for step, (_, seconds) in self.findings.items() if step.name == name)
        notes = self.strategy.traced.notes if self.strategy else ()
        hazards = self.strategy.traced.hazards if self.strategy and finding.verdict == "proved" else ()
        own = [hazard for requirement, hazard in hazards if requirement == name]
        self.results[name] = result_of(self.job, name, finding, seconds, notes, own)
        return self.results[name]


def run(jobs: Sequence[Job], executor: Executor, deadline: float) -> Iterator[AuditResult]:
    """Each result as soon as it is known, and at the deadline all the rest."""
    audits = [_Audit(job) for job in jobs if job.requirements or job.conservation == "asked"]
    runner = Runner[tuple[_Audit, Step]](executor, deadline=deadline)

    def add_new(audit: _Audit) -> None:
        wrapper = _timed if isinstance(executor, Workers) else partial(_isolated, timeout=audit.job.timeout)
        for step, task in audit.new_tasks():
            runner.add((audit, step), partial(wrapper, task))

    for audit in audits:
        add_new(audit)
    with suppress(OutOfBudget), closing(runner.finished()) as finished:
        for (audit, step), future in finished:
            try:
                value, seconds = future.result()
            except WorkerLost as cause:
                value, seconds = Finding("unknown", reason=str(cause)), 0.0
            yield from audit.receive(step, value, seconds)
            add_new(audit)
            runner.abandon(lambda key: not key[0].wants(key[1]))
    for audit in audits:
        yield from audit.give_up()
