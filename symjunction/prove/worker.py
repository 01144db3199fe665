"""What a worker does with one task.

The provers are imported late. The parent loads this module only to name its function, and most tasks need
only some of them.
"""

import time
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from symjunction.claims.claim import compile_claim
from symjunction.prove.sizes import describe
from symjunction.prove.task import Task
from symjunction.support.results import Result

if TYPE_CHECKING:
    from symjunction.prove.one_size import Outcome


class Reply(NamedTuple):
    result: Result
    scripts: tuple[tuple[str, str], ...] = ()  # each obligation's name and SMT-LIB text


def prepare() -> None:
    """Import what nearly every task needs."""
    import_module("symjunction.prove.given_size")


def decide_task(task: Task) -> Reply:
    """The verdict, provided that the lemmas in the result's `using` are proved."""
    prepare()
    start, options = time.monotonic(), task.options
    deadline = start + options.timeout
    result, proof = _decided(task, deadline)
    scripts: tuple[tuple[str, str], ...] = ()
    if task.claim.models:
        from symjunction.prove.quantified.totality_check import with_gaps

        result = with_gaps(task.claim, result, deadline)
    if proof and (options.keep_scripts or options.cross_check):
        from symjunction.export.cross_check import cross_checked, standalone

        if options.keep_scripts:
            scripts = tuple(
                (obligation.goal.name, standalone(obligation)) for obligation in proof.obligations
            )
        if options.cross_check:
            result = cross_checked(result, proof, deadline)
    return Reply(replace(result, seconds=time.monotonic() - start), scripts)


def for_every_size(task: Task, reply: Reply) -> Reply | None:
    """The reply for every size, if the one at the task's size came from a proof for every size."""
    from symjunction.prove.every_size import METHOD

    result = reply.result
    if result.verdict != "proved" or not result.method.startswith(METHOD):
        return None
    return reply._replace(result=replace(result, m=None, n=None, sizes=describe(compile_claim(task.claim))))


def _decided(task: Task, deadline: float) -> "Outcome":
    from symjunction.prove.every_size import decide_every
    from symjunction.prove.given_size import decide_given
    from symjunction.prove.one_size import Outcome

    compiled, m, n = compile_claim(task.claim), task.options.m, task.options.n
    if m and n and not compiled.stated_for(m, n):
        reason = f"stated only for {' and '.join(compiled.size_conditions)}"
        return Outcome(Result(task.claim.id, "skipped", m=m, n=n, sizes=f"{m}×{n}", reason=reason))
    # Such a claim's statement is only sufficient, so a point that breaks it refutes nothing.
    if compiled.quantified:
        from symjunction.prove.quantified.verdict import decide_quantified

        return decide_quantified(task, deadline)
    return decide_given(task, m, n, deadline) if m and n else decide_every(task, deadline)
