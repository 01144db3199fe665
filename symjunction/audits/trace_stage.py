"""The first task of an audit: loading the models, reading the domain, and tracing."""

import pickle
import time
from dataclasses import replace

from symjunction.audits import symmetry
from symjunction.audits.existence import given_states
from symjunction.audits.float_hazards import float_hazards
from symjunction.audits.job import Finding, Job, Traced
from symjunction.audits.priority_abstraction import likely_weights
from symjunction.audits.requirements import MOVING
from symjunction.audits.strategies import AsDefined, FairShares, Optimum, Strategy
from symjunction.audits.verdict import defined_nowhere
from symjunction.audits.violations import fails
from symjunction.models.domain import Domain, entries, samples
from symjunction.models.model import Impure, Inputs, Model
from symjunction.models.restriction import widened
from symjunction.models.satisfiability import check_sat
from symjunction.models.serialize import received
from symjunction.support.budget import share
from symjunction.symexec.failures import check_failures, first_return, returns_at
from symjunction.symexec.narrowing import narrowed
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.tracing import Trace, Untraceable, trace
from symjunction.terms.core import FALSE, or_

_TRACING_PART = 0.9  # of the task's time


def prepare(job: Job) -> Strategy:
    """The strategy that suits the job, with all that it needs. Bad input shows here, as an InputError."""
    deadline = time.monotonic() + _TRACING_PART * job.timeout
    models = [received(source) for source in job.sources]
    domain = replace(job.domain, priorities=any(model.takes_priorities for model in models))
    domain = narrowed(domain, job.requests, deadline)
    given_states(job.interior, domain)
    if AsDefined.suits(job) and (renumberings := symmetry.renumberings(domain, True)) is not None:
        return AsDefined(job, Traced(domain, renumberings, False))
    if Optimum.suits(job):
        return Optimum(job, Traced(domain, [], False))
    returning = [first_return(model, samples(domain)) for model in models]
    notes = [model.shape_note(x) for model, x in zip(models, returning, strict=True) if x]
    scope = widened(domain) if any(name in MOVING for name in job.requirements) else domain
    traces, cause = _traces(models, scope, domain, deadline)
    obstacle = str(cause or "")
    totals = (
        traces[0].has_totals if traces else bool(returning[0] and models[0].flows(*returning[0]).received)
    )
    notes += [_fifo_note(model, x, job) for model, x in zip(models, returning, strict=True) if x]
    # Samples prove nothing, so a few renumberings serve them. Along a chain of swaps, misses would add up.
    chained = not traces or (not job.tolerance and _is_defined(traces[0], domain, deadline))
    renumberings = symmetry.renumberings(domain, chained) if "symmetry" in job.requirements else []
    # One link stands for all only if symmetry is exact, and is judged wherever the model is tried.
    alike = symmetry.treats_links_alike(domain) and not job.tolerance and scope == domain
    traced = Traced(
        domain, renumberings, alike, obstacle=obstacle, notes=tuple(filter(None, notes)), totals=totals
    )
    if not traces:
        if cause and cause.inputs and domain.contains(cause.inputs):  # the function may be at fault there
            domain = replace(domain, examples=(*domain.examples, tuple(entries(cause.inputs))))
        return Strategy(job, traced._replace(domain=domain))
    caveat = None if returning[0] else _caveat(models[0], traces[0], domain, deadline)
    unchecked = (Finding("unknown", reason=x.unchecked) for x in traces if x.unchecked)
    traced = traced._replace(traces=pickle.dumps(traces), caveat=next(unchecked, caveat))
    hazards = float_hazards(job, models[0], traces[0], domain, share(deadline, 0.2))
    traced = traced._replace(hazards=tuple(hazards.items()))
    if weights := likely_weights(models, traces, job.requirements):
        return FairShares(job, traced, weights=weights, paths=sum(len(x.paths) for x in traces))
    return Strategy(job, traced)


def _fifo_note(model: Model, inputs: Inputs, job: Job) -> str:
    """Words for a result that leaves the turn flows to be assumed."""
    m, n = job.domain.m, job.domain.n
    if model.is_built_in or n == 1 or model.returns_turns(inputs):
        return ""
    remedy = f"To have it checked, return the {m}×{n} matrix of turn flows."
    if model.flows(*inputs).received:
        return f"{model.name} returns link totals: FIFO is checked on those, and assumed by turn. {remedy}"
    if "fifo" not in job.requirements and "supply" not in job.requirements:
        return ""
    return f"{model.name} returns out-fluxes alone, which are split by xi: FIFO is assumed. {remedy}"


def _traces(
    models: list[Model], wide: Domain, domain: Domain, deadline: float
) -> tuple[list[Trace], Untraceable | None]:
    """The traces if there are any, and what kept them from covering all that is asked."""
    obstacle, scopes = None, list(dict.fromkeys([wide, domain]))
    for scope in scopes:
        until, traces = deadline if scope is scopes[-1] else share(deadline, 0.7), []
        for model in models:
            try:
                traces.append(trace(model, scope, until, strict=False))
                check_failures(model, traces[-1], until)
            except Untraceable as cause:
                obstacle = Untraceable(f"{model.name}: {cause}") if models[1:] else cause
                obstacle.inputs = cause.inputs
                if isinstance(cause, Impure):  # then no call tells what another would give
                    raise obstacle from None
                break
        else:
            return traces, obstacle
    return [], obstacle


def _is_defined(traced: Trace, domain: Domain, deadline: float) -> bool:
    failing, schedule = fails(traced.at(domain.inputs).paths), path_schedule(domain, traced.surveyed)
    return failing is FALSE or check_sat(domain, failing, schedule, share(deadline, 0.5)).proved


def _caveat(model: Model, traced: Trace, domain: Domain, deadline: float) -> Finding | None:
    returns = or_(*(condition for condition, _ in traced.at(domain.inputs).returning))
    nowhere = check_sat(domain, returns, path_schedule(domain, traced.surveyed), deadline)
    if nowhere.proved:
        return defined_nowhere(domain, returns, nowhere)
    if not returns_at(model, domain, nowhere):
        return Finding("unknown", reason="found no input where the model is defined")
    return None
