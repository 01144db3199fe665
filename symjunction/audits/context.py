"""The models of a job, both concrete and traced, for the length of one task."""

import pickle
import time
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from symjunction.audits.job import ROUNDING, Job, Traced
from symjunction.audits.replay import Replay
from symjunction.audits.violations import Subject, Violation
from symjunction.global_flux.problem import Rule
from symjunction.models.domain import Domain, samples
from symjunction.models.model import Inputs
from symjunction.models.serialize import PackedModel, received
from symjunction.support.budget import share
from symjunction.symexec.paths.tracing import Trace
from symjunction.terms.core import ZERO, Term, max_, num

FEW_SAMPLES, MORE_SAMPLES, MANY_SAMPLES = 150, 600, 2_000  # with few paths, with many, and with no trace
_SAMPLING_SECONDS = 30.0


def behaviour(traced: Trace) -> Rule:
    return lambda inputs: traced.at(inputs).paths


@lru_cache(maxsize=2)
def _unpickled(packed: bytes) -> list[Trace]:
    return list(pickle.loads(packed))


@lru_cache(maxsize=2)
def _replays(
    sources: tuple[PackedModel, ...], domain: Domain, count: int, tolerance: Fraction, floats: bool
) -> list[Replay]:
    """Each remembers its runs of the models, which then serve every fault."""
    models = [received(source) for source in sources]
    return [Replay(models, domain, inputs, tolerance, floats) for inputs in samples(domain, count)]


class AuditContext:
    def __init__(self, job: Job, traced: Traced) -> None:
        self.deadline = time.monotonic() + job.timeout
        self._sources = job.sources
        self.models = [received(source) for source in job.sources]
        self.domain, self.obstacle = traced.domain, traced.obstacle
        self.traces = _unpickled(traced.traces) if traced.traces else []
        self.tolerance = job.tolerance if self.traces else max(job.tolerance, ROUNDING)
        self._formulas: dict[tuple[Violation, Fraction], Term] = {}

    def subject(self, interiors: int, tolerance: Fraction = Fraction(0)) -> Subject:
        inputs = self.domain.inputs
        allowance = num(tolerance) * max_(*inputs.C) if tolerance else ZERO
        model, other = behaviour(self.traces[0]), behaviour(self.traces[-1])
        subject = Subject(self.domain, inputs, model, other, (), allowance)
        return subject._replace(interiors=tuple(map(subject.problem.unknown_interior, range(interiors))))

    def formula(self, fault: Violation, tolerance: Fraction) -> Term:
        """Where the traced models have the fault."""
        if (fault, tolerance) not in self._formulas:
            self._formulas[fault, tolerance] = fault.formula(self.subject(fault.interiors, tolerance))
        return self._formulas[fault, tolerance]

    def replay(self, inputs: Inputs) -> Replay:
        return Replay(self.models, self.domain, inputs, self.tolerance, floats=not self.traces)

    def soon(self, seconds: float) -> float:
        """A deadline for a step that may be cut short: at most half of the time left."""
        return share(self.deadline, 0.5, seconds)

    def replays(self) -> Iterator[Replay]:
        until, count = self.soon(_SAMPLING_SECONDS), MANY_SAMPLES
        if self.traces:
            count = MORE_SAMPLES if any(x.merged for x in self.traces) else FEW_SAMPLES
        for replay in _replays(self._sources, self.domain, count, self.tolerance, not self.traces):
            if time.monotonic() < until:
                yield replay
