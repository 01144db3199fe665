"""Built-in models that are defined by an optimum: verdicts from the library's claims on each requirement.

Their code has to choose where the optimum is not unique, and a trace of it would judge that choice.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from symjunction.api.verify import verify
from symjunction.audits.job import Counterexample, Finding, Job, Traced
from symjunction.audits.requirements import REQUIREMENTS
from symjunction.audits.violations import Violation
from symjunction.claims.claim import compile_claim
from symjunction.claims.library import Library
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs
from symjunction.support.results import Result, thaw

OPTIMA = ("coclite", "holden-risebro")


def _claims(job: Job) -> dict[str, str]:
    return {name: f"{job.sources[0].spec!s}/{name}" for name in job.requirements if name != "defined"}


def applies(job: Job) -> bool:
    if job.sources[0].spec not in OPTIMA or not all(name in REQUIREMENTS for name in job.requirements):
        return False
    claims = Library().claims
    return all(compile_claim(claims[x]).stated_for(job.domain.m, job.domain.n) for x in _claims(job).values())


def findings(job: Job, traced: Traced, faults: Mapping[str, Sequence[Violation]]) -> dict[str, Finding]:
    model, domain, claims = job.sources[0].name, traced.domain, _claims(job)
    found = {"defined": Finding("unknown", reason="the library does not prove that an optimum exists")}
    if claims:
        report = verify(*claims.values(), m=domain.m, n=domain.n, timeout=job.timeout / 2, jobs=1)
        found |= {name: _finding(report[claim], job, domain) for name, claim in claims.items()}
    note = (
        f"These verdicts are about every flow that meets the definition in `symjunction show {model}`. "
        "The code that `solve` uses is not proved to match it."
    )
    return {name: found[name]._replace(notes=(note,)) for name in faults}


def _finding(result: Result, job: Job, domain: Domain) -> Finding:
    finding = Finding(
        result.verdict, "the model as defined", result.reason, using=(result.id,), title=result.title
    )
    if result.verdict != "refuted":
        return finding
    data = thaw(result.counterexample)
    if job.tolerance or not domain.contains(
        Inputs(data["d"], data["s"], data["C"], data["xi"]).map(Fraction)
    ):
        return Finding("unknown", reason=f"{result.id} is refuted, but not known to be within this domain")
    return finding._replace(
        reason=f"not so: {result.title}", counterexample=Counterexample(data, result.explanation)
    )
