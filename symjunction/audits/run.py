"""Handing an audit's obligations to an executor, and turning their findings into verdicts."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from typing import Any, NamedTuple

from symjunction.audits import priority_abstraction, symmetry
from symjunction.audits.check_requirement import decide_fault, sample_faults
from symjunction.audits.existence import decide_existence
from symjunction.audits.job import PLAIN, Finding, Job, Traced
from symjunction.audits.report import AuditResult, result_of
from symjunction.audits.requirements import MOVING, faults
from symjunction.audits.trace_stage import prepare
from symjunction.audits.violations import Violation
from symjunction.kernel.polynomials import TooLarge
from symjunction.models.model import Outlasted
from symjunction.models.satisfiability import NotProved
from symjunction.support.workers import WorkerLost, Workers
from symjunction.symexec.paths.tracing import Untraceable

GRACE = 3.0  # seconds for a worker to start, and to report
OVERDUE = Finding("unknown", reason="the time limit for the whole audit was reached")

Task = Callable[[], Any]


class Step(NamedTuple):
    name: str  # a requirement, or one of the stages below
    part: int = 0  # which of its faults, or which share of the work


_TRACING, _WITHOUT_TRACE, _RELATING = "tracing", "without a trace", "relating"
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
        self.traced: Traced | None = None
        self.faults: dict[str, list[Violation]] = {}
        self.untraced: list[str] = []  # the requirements that no trace covers. One task judges them all
        self.relating: dict[Step, Task] = {}  # what is left to prove that the model shares fairly
        self.findings: dict[Step, tuple[Finding, float]] = {}
        self.results: dict[str, AuditResult] = {}
        self.started: set[Step] = set()

    @property
    def open(self) -> list[str]:
        return [name for name in self.job.requirements if name not in self.results]

    def wants(self, step: Step) -> bool:
        return step in self.relating if step.name == _RELATING else step.name not in self.results

    def new_tasks(self) -> Iterator[tuple[Step, Task]]:
        for step, task in self._tasks():
            if step not in self.started:
                self.started.add(step)
                yield step, task

    def _tasks(self) -> Iterator[tuple[Step, Task]]:
        job, traced = self.job, self.traced
        if traced is None:
            yield Step(_TRACING), partial(prepare, job)
            return
        if self.untraced and not self.relating:
            judge = traced.judge or sample_faults
            yield (
                Step(_WITHOUT_TRACE),
                partial(judge, job, traced, {x: self.faults[x] for x in self.untraced}),
            )
        yield from self.relating.items()
        for name in sorted(self.open, key=lambda x: (*_URGENT, x).index(x)):
            if name in self.untraced or (self.relating and name != "defined"):
                continue
            for step in self._needed(name):
                if name == "riemann-exists":
                    yield step, partial(decide_existence, job, traced)
                else:
                    yield step, partial(decide_fault, job, traced, self.faults[name][step.part])

    def _needed(self, name: str) -> list[Step]:
        if name == "riemann-exists":  # the one question that no formula over the inputs puts
            return [Step(name)]
        cut = self._one_link_may_do() and symmetry.may_apply(self.results)
        return [Step(name, i) for i, fault in enumerate(self.faults[name]) if fault.typical or not cut]

    def _one_link_may_do(self) -> bool:
        asked = all(name in self.job.requirements for name in symmetry.GROUNDS)
        return asked and self.traced is not None and self.traced.alike

    def receive(self, step: Step, value: Any, seconds: float) -> Iterator[AuditResult]:
        """Take in what a task gave, and yield the results that follow."""
        if isinstance(value, Traced):
            self._plan(value)
        elif step.name == _TRACING:
            yield from (self._conclude(name, value) for name in self.open)
        elif step.name == _WITHOUT_TRACE:
            for name in self.untraced:
                finding = value if isinstance(value, Finding) else value[name]
                self.findings[Step(name)] = (finding, seconds / len(self.untraced))
                yield self._conclude(name, finding)
        elif step.name == _RELATING:
            self._relate(step, proved=value is True)
        else:
            self.findings[step] = (value, seconds)
        for name in sorted(self.open, key=lambda x: x not in symmetry.GROUNDS):
            if name not in self.untraced and (finding := self._finding(name)):
                yield self._conclude(name, finding)

    def _plan(self, traced: Traced) -> None:
        self.traced = traced
        for name in self.open:
            found = faults(name, traced.domain, traced.renumberings or ())
            self.faults[name] = sorted(found, key=lambda fault: not fault.typical)
        if traced.obstacle or traced.judge:
            self.untraced = [name for name in self.open if not traced.traces or name in MOVING]
        proofs = priority_abstraction.proofs(self.job, traced) if traced.weights else traced.proofs
        self.relating = {Step(_RELATING, i): proof for i, proof in enumerate(proofs)}

    def _relate(self, step: Step, proved: bool) -> None:
        assert self.traced
        del self.relating[step]
        if not proved:
            self.relating.clear()
        elif not self.relating:
            self.traced = self.traced._replace(shares_fairly=True)

    def _finding(self, name: str) -> Finding | None:
        """The first plain fault in order, so that the result does not depend on which task ends first."""
        assert self.traced
        found: list[Finding] = []
        for step in self._needed(name):
            if step not in self.findings:
                return None
            found.append(self.findings[step][0])
            if found[-1].plainness == PLAIN:
                return found[-1]
        if len(found) < len(self.faults[name]) and not symmetry.applies(self.results):
            return None
        if unproved := [x for x in found if x.verdict != "proved"]:
            return max(unproved, key=lambda x: x.plainness)
        if name == "symmetry" and self.traced.renumberings is None:
            return Finding(
                "unknown", reason=f"there are more than {symmetry.MAX_RENUMBERINGS:,} renumberings to try"
            )
        return self.traced.caveat or (found[0] if found else _no_renumbering(self.job))

    def give_up(self) -> Iterator[AuditResult]:
        for name in self.open:
            found = [x for step, (x, _) in self.findings.items() if step.name == name and x.counterexample]
            yield self._conclude(name, max(found, key=lambda x: x.plainness, default=OVERDUE))

    def _conclude(self, name: str, finding: Finding) -> AuditResult:
        seconds = sum(seconds for step, (_, seconds) in self.findings.items() if step.name == name)
        self.results[name] = result_of(
            self.job, name, finding, seconds, self.traced.notes if self.traced else ()
        )
        return self.results[name]


def _no_renumbering(job: Job) -> Finding:
    if job.domain.m == job.domain.n == 1:
        return Finding("proved", "there are no links to swap")
    words = "no renumbering of the links stays within the domain"
    return Finding("proved", words, lines=(words,))


def run(jobs: Sequence[Job], executor: Executor, deadline: float | None = None) -> Iterator[AuditResult]:
    """Each result as soon as it is known, and at the deadline all the rest."""
    audits = [_Audit(job) for job in jobs if job.requirements]
    pending: dict[Future[tuple[Any, float]], tuple[_Audit, Step]] = {}

    def submit_new(audit: _Audit) -> None:
        wrapper = _timed if isinstance(executor, Workers) else partial(_isolated, timeout=audit.job.timeout)
        for step, task in audit.new_tasks():
            pending[executor.submit(wrapper, task)] = (audit, step)

    try:
        for audit in audits:
            submit_new(audit)
        while pending and any(audit.open for audit in audits):
            left = None if deadline is None else max(0.0, deadline - time.monotonic())
            future = next(iter(wait(pending, left, FIRST_COMPLETED).done), None)
            if future is None:
                break
            audit, step = pending.pop(future)
            try:
                value, seconds = future.result()
            except WorkerLost as cause:
                value, seconds = Finding("unknown", reason=str(cause)), 0.0
            yield from audit.receive(step, value, seconds)
            for other in [x for x, (owner, its_step) in pending.items() if not owner.wants(its_step)]:
                other.cancel()
                del pending[other]
            submit_new(audit)
        for audit in audits:
            yield from audit.give_up()
    finally:
        for future in pending:
            future.cancel()
