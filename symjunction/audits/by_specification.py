"""Built-in models at sizes where tracing their code is slow: verdicts on their definition in the library."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product

from symjunction.audits import priority_abstraction
from symjunction.audits.check_requirement import OUT_OF_TIME
from symjunction.audits.context import AuditContext
from symjunction.audits.job import Finding, Job, Traced
from symjunction.audits.requirements import REQUIREMENTS
from symjunction.audits.violations import Violation
from symjunction.decide import schedules
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import check_sat
from symjunction.models.serialize import received
from symjunction.symexec.paths.tracing import trace

WEIGHTS = {"tampere": "capacity", "priority": "priority"}
TRACED_UP_TO = 3  # links a side
# Flows can be raised in rounds, each of which stops another link. After m rounds they are a solution.
EXISTENCE = ("priority/filling-start", "priority/filling-step", "priority/filling-end")


def applies(job: Job) -> bool:
    large = max(job.domain.m, job.domain.n) > TRACED_UP_TO
    return large and job.sources[0].spec in WEIGHTS and all(name in REQUIREMENTS for name in job.requirements)


def proofs(job: Job) -> Iterator[Callable[[], bool]]:
    """The theorems, and that the code meets the definition at each small size, the slowest first."""
    for m, n in product(range(TRACED_UP_TO, 0, -1), repeat=2):
        yield partial(_matches, job, m, n)
    yield partial(priority_abstraction.is_proved, [priority_abstraction.THEOREM, *EXISTENCE], job.timeout)


def findings(job: Job, traced: Traced, faults: Mapping[str, Sequence[Violation]]) -> dict[str, Finding]:
    if not traced.shares_fairly:
        return dict.fromkeys(faults, Finding("unknown", reason=OUT_OF_TIME))
    context, name = AuditContext(job, traced), str(job.sources[0].spec)
    note = (
        f"These verdicts are about {name} as defined in `symjunction show {name}`. "
        f"Its code is proved to match that up to {TRACED_UP_TO}×{TRACED_UP_TO}."
    )

    def finding(requirement: str) -> Finding:
        if requirement == "defined":
            return Finding(
                "proved", "the model as defined: m rounds of filling give a solution", using=EXISTENCE
            )
        if all(
            priority_abstraction.rules_out(fault, context, WEIGHTS[name]) for fault in faults[requirement]
        ):
            return Finding("proved", "the model as defined", using=(priority_abstraction.THEOREM,))
        return Finding("unknown", reason=OUT_OF_TIME)

    return {requirement: finding(requirement)._replace(notes=(note,)) for requirement in faults}


def _matches(job: Job, m: int, n: int) -> bool:
    """Whether the code is proved to return, at every input of this size, flows that meet the definition."""
    model, deadline = received(job.sources[0]), time.monotonic() + job.timeout
    domain = Domain(m, n, priorities=model.takes_priorities)
    paths = trace(model, domain, deadline).paths
    returns = all(
        path.flows or check_sat(domain, path.condition, schedules.RELATION, deadline).proved for path in paths
    )
    return returns and priority_abstraction.met_on(paths, WEIGHTS[str(job.sources[0].spec)], domain, deadline)
