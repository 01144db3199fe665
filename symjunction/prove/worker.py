"""What a worker does with one task.

The provers are imported late. The parent loads this module only to name its function, and most tasks need
only some of them.
"""

import time
from dataclasses import replace
from importlib import import_module

from symjunction.claims.claim import compile_claim
from symjunction.export.lean.exported import Exported
from symjunction.prove.task import Task
from symjunction.prove.verdict import Outcome
from symjunction.support.results import Cause


def prepare() -> None:
    """Import what nearly every task needs."""
    import_module("symjunction.prove.driver")
    import_module("symjunction.prove.second_reading")


def decide_task(task: Task) -> Outcome:
    """The outcome of a task. If its proof has open lemmas, the caller has them to prove."""
    from symjunction.prove.driver import decide_claim
    from symjunction.prove.second_reading import read_again

    start, options = time.monotonic(), task.options
    deadline = start + options.timeout
    outcome = read_again(task, decide_claim(task, deadline))
    if task.claim.models and outcome.proof and outcome.proof.witness:
        from symjunction.prove.quantified.totality_check import with_gaps

        outcome = outcome._replace(result=with_gaps(task.claim, outcome.result, deadline))
    if options.keep_scripts or options.cross_check:
        outcome = _for_other_solvers(task, outcome, deadline)
    if options.lean:
        outcome = outcome._replace(lean=_for_lean(task, outcome, deadline))
    if outcome.proof:
        outcome = outcome._replace(proof=outcome.proof.to_send(options.keep_logs))
    assumes, seconds = compile_claim(task.claim).assumes, time.monotonic() - start
    return outcome._replace(result=replace(outcome.result, assumes=assumes, seconds=seconds))


def _for_lean(task: Task, outcome: Outcome, deadline: float) -> Exported | None:
    from symjunction.export.lean.one_claim import example, with_theorem

    compiled, proof, result = compile_claim(task.claim), outcome.proof, outcome.result
    if outcome.point is not None and result.m and result.n:
        kind = "undefined" if result.cause is Cause.UNDEFINED else "false"
        return Exported(example=example(compiled, kind, (result.m, result.n), outcome.point, deadline))
    if not (proof and proof.witness):
        return None
    if not proof.theorem:
        return Exported(reason="it was decided by evaluation, which leaves no proof to export")
    exported = with_theorem(compiled, proof.theorem, proof.candidates, deadline)
    return exported._replace(
        example=example(compiled, "witness", proof.witness.size, proof.witness.point, deadline)
    )


def _for_other_solvers(task: Task, outcome: Outcome, deadline: float) -> Outcome:
    from symjunction.export.cross_check import objection, scripts_of

    if not (outcome.proof and outcome.proof.theorem and outcome.proof.witness):
        return outcome
    theorem, result = outcome.proof.theorem, outcome.result
    if task.options.cross_check:
        if problem := objection(theorem, deadline):
            return outcome.withheld(*problem)
        confirmed = replace(result, method=f"{result.method}; confirmed by cvc5", cross_checked=True)
        outcome = outcome._replace(result=confirmed)
    return outcome._replace(scripts=scripts_of(theorem)) if task.options.keep_scripts else outcome
