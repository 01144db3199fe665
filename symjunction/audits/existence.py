"""Whether every Riemann problem has a solution: guess its interior states, and prove that they work."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product

from symjunction.audits import riemann_problem
from symjunction.audits.context import AuditContext, behaviour
from symjunction.audits.interior_states import PROPORTIONAL, STATIONARY, Guess, given_objections, given_states
from symjunction.audits.job import Counterexample, Finding, Job, Traced
from symjunction.audits.replay import Replay, describe, to_json
from symjunction.audits.violations import cases
from symjunction.models.loading import load
from symjunction.models.model import Inputs, Model, ModelFailed
from symjunction.models.satisfiability import check_sat
from symjunction.support.budget import share
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.tracing import trace
from symjunction.terms.core import TRUE, num

_SUSPECTS = 12


def decide_existence(job: Job, traced: Traced) -> Finding:
    context = AuditContext(job, traced)
    states = given_states(job.interior, context.domain)
    if states is None:
        return _guessed(context)
    if not (objection := _objection(context, states)):
        return Finding("proved", "the interior states given")
    finding = _guessed(context)
    return finding._replace(lines=(*finding.lines, f"the interior states given {objection}"))


def _objection(context: AuditContext, states: Inputs) -> str:
    """What keeps the user's interior states from being a proof, if anything does."""
    until, objections = share(context.deadline, 0.7), given_objections(context.subject(1), states)
    for formula, words in zip(objections, ("have no value", "are not a solution"), strict=True):
        decision = check_sat(context.domain, formula, path_schedule(context.domain), until)
        if decision.point is not None:
            return f"{words} at {describe(context.domain.values(decision.point))}"
        if decision.undecided:
            return "were not proved to work in the time allowed"
    return ""


def _guessed(context: AuditContext) -> Finding:
    subject, replays = context.subject(1), list(context.replays())
    sources = [
        *reversed(context.models),
        *([] if context.domain.variables else [load("jin"), load("tampere")]),
    ]
    for guess, source in product((STATIONARY, PROPORTIONAL), sources):
        if not all(_works(replay, source, guess) for replay in replays):
            continue
        known = dict(zip(context.models, context.traces, strict=True))
        paths = behaviour(known.get(source) or trace(source, context.domain, context.deadline))(
            subject.inputs
        )
        until = share(context.deadline, 0.8)
        if all(
            check_sat(context.domain, formula, path_schedule(context.domain), until).proved
            for formula in guess.objections(subject, paths)
        ):
            needy = () if guess is STATIONARY else islice(_unsolved(replays), 1)
            notes = (f"stationary states alone solve nothing at {describe(x.inputs)}" for x in needy)
            return Finding("proved", guess.words, lines=tuple(notes))
    for replay in islice(_unsolved(replays), _SUSPECTS):
        # With the junction fixed, only the interior states are left for the kernel to range over.
        inputs = replay.subject.inputs
        interior = inputs.with_limits(subject.interiors[0].limits)
        solved = riemann_problem.solved(subject._replace(inputs=inputs), interior)
        if check_sat(
            context.domain, solved, path_schedule(context.domain), share(context.deadline, 0.3)
        ).proved:
            found = Counterexample(to_json(replay.inputs), (describe(replay.inputs),))
            return Finding("refuted", "proof at one junction", "no interior states give a solution", found)
    return Finding(
        "unknown", reason="found neither interior states that always work nor a junction without any"
    )


def _works(replay: Replay, source: Model, guess: Guess) -> bool:
    subject = replay.subject
    with suppress(ModelFailed):
        for _, flows in cases(replay.run(source, subject.inputs)):
            return riemann_problem.solved(subject, guess.interior(subject.inputs, flows)) is TRUE
    return False


def _unsolved(replays: list[Replay]) -> Iterator[Replay]:
    """The samples at which no interior states equal to the stationary ones are a solution."""
    for replay in replays:
        corners = (corner.map(num) for corner in riemann_problem.corners(replay.inputs))
        if not any(
            riemann_problem.is_stationary_solution(replay.subject, corner) is TRUE for corner in corners
        ):
            yield replay
