"""The audit's `riemann-exists`: from the user's interior states, the stationary ones, or derived ones."""

import re
from collections.abc import Iterator, Sequence

from symjunction.audits.context import AuditContext
from symjunction.audits.job import Counterexample, Finding, Job, Traced
from symjunction.global_flux.existence import Survey
from symjunction.global_flux.findings import proved
from symjunction.global_flux.problem import corners, stationary
from symjunction.global_flux.proofs import Prover
from symjunction.language.compiler import Compiler
from symjunction.language.context import Notes
from symjunction.language.syntax import parse
from symjunction.models.domain import Domain
from symjunction.models.input_text import describe, to_json
from symjunction.models.model import Inputs
from symjunction.models.restriction import parameters_of
from symjunction.support.budget import share
from symjunction.support.errors import InputError, naming
from symjunction.terms.core import TRUE


def decide_existence(job: Job, traced: Traced) -> Finding:
    context = AuditContext(job, traced)
    problem, lines = context.subject(0).problem, []
    if states := given_states(job.interior, context.domain):
        prover = Prover(problem, share(context.deadline, 0.7))
        decision, words = prover.defined(states.limits), "have no value"
        if decision.proved:
            decision, words = prover.always_solve(states), "are not a solution"
        if found := proved(decision, "the interior states given"):
            return Finding(found.verdict, found.method)
        if decision.point is None:
            lines.append("the interior states given were not proved to work in the time allowed")
        else:
            lines.append(
                f"the interior states given {words} at {describe(context.domain.values(decision.point))}"
            )
    found, needy = None, next(_needing_interior_states(context), None)
    if needy is None:
        decision = Prover(problem, share(context.deadline, 0.5)).stationary_states_solve()
        found = proved(decision, "the stationary states serve as interior states")
    found = found or Survey(Prover(problem, context.deadline)).existence()
    if needy and found.verdict == "proved":
        lines.insert(0, f"stationary states alone solve nothing at {describe(needy)}")
    junction = context.domain.values(found.junction) if found.junction else None
    if junction and found.verdict == "refuted":
        shown = Counterexample(to_json(junction), (describe(junction),))
        return Finding(found.verdict, found.method, found.reason, shown, tuple(lines))
    return Finding(found.verdict, found.method, found.reason, lines=tuple(lines))


def _needing_interior_states(context: AuditContext) -> Iterator[Inputs]:
    """The samples at which no solution has its stationary states as its interior states."""
    for replay in context.replays():
        problem = replay.subject.problem
        if not any(
            condition is TRUE and corner.limits == stationary(problem.inputs, flows).limits
            for corner in corners(problem.inputs)
            for condition, flows in problem.solutions(corner)
        ):
            yield replay.inputs


def given_states(texts: Sequence[str], domain: Domain) -> Inputs | None:
    """The interior states from texts such as "d0[a] = d[a]". A side with none keeps its initial states."""
    if not texts:
        return None
    parameters, bodies = parameters_of(domain), {}
    for text in texts:
        if (
            not (found := re.fullmatch(r"\s*(d0\[a\]|s0\[b\])\s*=(?!=)(.*)", text, re.DOTALL))
            or found[1] in bodies
        ):
            raise InputError(f"interior {text!r}: give d0[a] = EXPR, s0[b] = EXPR, or one of each")
        bodies[found[1]] = found[2].strip()
    limits = []
    for head, initial, links in (("d0[a]", "d[a]", domain.A), ("s0[b]", "s[b]", domain.B)):
        with naming(f"interior {head}"):
            scope = parameters.scope.define(f"interior_state{head[2:]}", bodies.get(head, initial))
            for link in links:
                source, notes = parse(f"interior_state[{link}]"), Notes()
                state = Compiler(source, scope, notes).real(source.tree).term
                parameters.require(state, notes)
                limits.append(domain.restrict(state))
    return domain.inputs.with_limits(limits)
